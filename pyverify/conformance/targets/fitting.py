"""Turns the functions that a child process found into adapters."""

from pyverify.conformance.roles import ROLES
from pyverify.conformance.targets.channel import Message
from pyverify.conformance.targets.dialects import Dialect
from pyverify.conformance.targets.libraries import Library
from pyverify.conformance.targets.signatures import Parameter, Unfit, expression_for, require_names
from pyverify.conformance.targets.source import Adapter
from pyverify.conformance.targets.spellings import Timing
from pyverify.conformance.targets.target import Function, as_one_line


def fitted(
    library: Library, greeting: Message, setup: str, variable: str, dialect: Dialect
) -> tuple[list[Adapter], list[str]]:
    """Also those that cannot be called fairly, each with the reason."""
    adapters, unfit = [], []
    for name, found in greeting["functions"].items():
        role, listed = library.roles[name], found["parameters"]
        signature = None if listed is None else [Parameter(*entry) for entry in listed]
        try:
            if library.is_searched:
                require_names(role, signature)
            expression = expression_for(f"{variable}.{name}", role, signature, dialect)
        except Unfit as reason:
            unfit.append(as_one_line(f"{name}, as {reason}"))
            continue
        timings = (
            Timing(p.name, p.default_type, p.annotation, found["doc"])
            for p in signature or ()
            if p.is_named("when") and "when" in ROLES[role].typical
        )
        function = Function(name, role, library.conventions, library.accuracies.get(name, 0.0))
        adapters.append(
            Adapter(function, setup, expression, found["takes_arrays"], next(timings, None))
        )
    return adapters, unfit

"""A target that is called by source text. Its child runs the text that the reproducer shows."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass

from pyverify.conformance.calls import DATED, Call
from pyverify.conformance.roles import ROLES
from pyverify.conformance.targets.channel import Message
from pyverify.conformance.targets.conversation import Conversation, calls_in_turn, zone_of
from pyverify.conformance.targets.dialects import GIVEN, PYTHON, Dialect
from pyverify.conformance.targets.spellings import AN_ARRAY, Timing, offered_spellings
from pyverify.conformance.targets.target import Function, TargetError
from pyverify.conformance.verdicts import UNFIT, Reply

Expression = Callable[[Call], str | None]
"""Gives None where the function has no way to take the call."""

_ARRAYS = ("array", "kept array")


@dataclass(frozen=True)
class Adapter:
    function: Function
    setup: str
    expression: Expression
    takes_arrays: bool = True
    timing: Timing | None = None
    """Its parameter for `when`."""


def template(text: str, dialect: Dialect) -> Expression:
    """From text with the role's arguments in braces."""

    def expression(call: Call) -> str | None:
        is_fit = call.manner.kind not in ("defaults", "spelling", "guess")
        return text.format_map(dialect.operands(call)) if is_fit else None

    return expression


class SourceTarget(Conversation):
    dialect: Dialect
    _refusals: Sequence[str]

    def _adopt(self, adapters: Iterable[Adapter], module: str, names: Iterable[str]) -> None:
        self._adapters = {adapter.function: adapter for adapter in adapters}
        self.functions = list(self._adapters)
        self.language = self.dialect.name
        self._spellings: dict[Function, set[str]] | None = None
        if not self.functions:
            self.close()
            found = "; ".join(self.not_checked) or f"it has no function named {', '.join(names)}"
            raise TargetError(
                f"{module} has nothing to check: {found}. Name a function as {module}:NAME with its"
                " --role, or write a module that wraps it under one of the usual names."
            )

    def _setup(self, adapter: Adapter, call: Call) -> str:
        is_dated = self.dialect is PYTHON and not set(DATED).isdisjoint(ROLES[call.role].typical)
        dates = "from datetime import date, timedelta\n" * is_dated
        return dates + "import numpy\n" * (call.manner.kind in _ARRAYS) + adapter.setup

    def _try(self, adapter: Adapter, call: Call) -> Reply:
        request = self._source(adapter, call)
        return self._exchange(adapter.function, request) if request else UNFIT

    def _source(self, adapter: Adapter, call: Call) -> Message | None:
        expression = adapter.expression(call)
        if expression is None or (call.manner.kind in _ARRAYS and not adapter.takes_arrays):
            return None
        return {
            "setup": self._setup(adapter, call),
            "given": self.dialect.given(call),
            "expression": expression,
            "refusals": self._refusals,
        }

    def _request(self, function: Function, call: Call) -> Message | None:
        kind, detail = call.manner
        if kind == "spelling" or (kind, detail) == ("array", "when"):
            if self._spellings is None:
                timings = {f: a.timing for f, a in self._adapters.items() if a.timing}
                self._spellings, self.remarks = offered_spellings(
                    timings, lambda function, call: self._try(self._adapters[function], call)
                )
            spelling = repr(detail) if kind == "spelling" else AN_ARRAY
            if spelling not in self._spellings.get(function, ()):
                return None
        return self._source(self._adapters[function], call)

    def reproducer(self, function: Function, call: Call) -> str:
        adapter, dialect = self._adapters[function], self.dialect
        lines = [dialect.zone.format(zone)] if (zone := zone_of(call)) else []
        lines.append(self._setup(adapter, call))
        given = dialect.given(call)
        lines += [dialect.assignment.format(GIVEN, given)] if given else []
        lines += [dialect.printing.format(adapter.expression(each)) for each in calls_in_turn(call)]
        return "\n".join(lines + [dialect.printing.format(GIVEN)] * bool(given))

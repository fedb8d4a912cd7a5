"""The oracles' verdict on one call, for a test of your own."""

import inspect
from collections.abc import Callable, Iterable
from datetime import date
from numbers import Integral
from typing import Any

from pyverify.conformance.calls import DATED, SERIES, Call
from pyverify.conformance.judging import judge
from pyverify.conformance.roles import ROLES, checked_call, checked_conventions, exact_answer
from pyverify.conformance.targets import child
from pyverify.conformance.targets.conversation import reply_in
from pyverify.conformance.targets.libraries import ALWAYS_REFUSALS, role_of
from pyverify.conformance.targets.signatures import Parameter, expression_for
from pyverify.conformance.tolerance import checked_tolerance
from pyverify.conformance.verdicts import DEFAULT_TOLERANCE

_DEFAULTS = {"fv": 0, "when": 0}


def _plain(name: str, value: Any) -> Any:
    if name in DATED:
        return value.isoformat() if isinstance(value, date) else value
    if name == "when":
        return {"end": 0, "begin": 1, False: 0, True: 1}.get(value, value)
    if isinstance(value, str):
        return value
    return int(value) if isinstance(value, Integral) else float(value)


def _call(role: str, arguments: tuple[Any, ...]) -> Call:
    names = ROLES[role].arguments
    if len(arguments) > len(names):
        raise ValueError(f"{role} takes the arguments {', '.join(names)}")
    given: dict[str, Any] = {name: value for name, value in _DEFAULTS.items() if name in names}
    for name, value in zip(names, arguments, strict=False):
        try:
            given[name] = (
                [_plain(name, v) for v in value] if name in SERIES else _plain(name, value)
            )
        except (TypeError, OverflowError) as error:
            raise ValueError(f"{name}={value!r} does not fit {role}: {error}") from None
    return checked_call(role, given)


def assert_conforms(
    function: Callable[..., Any],
    *arguments: Any,
    role: str | None = None,
    tolerance: float = DEFAULT_TOLERANCE,
    conventions: Iterable[str] = (),
    refusals: Iterable[type[Exception]] = (),
) -> None:
    """Call `function` in this process, and raise AssertionError if its answer is at fault.

    The arguments come in the order of the role, which is the function's name by default. Numbers
    are rounded to doubles first, and the answer is judged for those.
    """
    __tracebackhide__ = True
    name = getattr(function, "__name__", "function")
    call = _call(role_of(name, role), arguments)
    allowed, declared = checked_tolerance(tolerance), checked_conventions(conventions)
    listed = child.parameters_of(function)
    signature = None if listed is None else [Parameter(*entry[:3]) for entry in listed]
    expression = expression_for("function", call.role, signature)(call)
    if expression is None:
        raise ValueError(f"{name}{inspect.signature(function)} has no parameter for fv or when")
    scope: dict[str, Any] = {"function": function}
    exec("from datetime import date, timedelta", scope)
    cause = None
    try:
        message = child.answer(eval(expression, scope))
    except Exception as error:
        cause = error
        message = child.failure(error, [*ALWAYS_REFUSALS, *(kind.__name__ for kind in refusals)])
    reply = reply_in(message)
    verdict = judge(call, reply, allowed, declared).verdict
    if verdict.is_fault:
        raise AssertionError(
            f"{verdict}: {name}{expression.removeprefix('function')} gives {reply};"
            f" the exact answer is {exact_answer(call, declared)}"
        ) from cause

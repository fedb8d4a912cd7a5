"""Python source for a call. The child runs the very text that the reproducer shows."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import date
from itertools import groupby, pairwise
from typing import Any

from pyverify.conformance.calls import DATED, ROLES, Call
from pyverify.conformance.targets.target import Function

Expression = Callable[[Call], str | None]
"""Gives None where the function has no way to take the call."""

_SHORTEST_RUN = 6


@dataclass(frozen=True)
class Adapter:
    function: Function
    setup: str
    expression: Expression

    @property
    def imports(self) -> str:
        is_dated = any(name in DATED for name in ROLES[self.function.role])
        return "from datetime import date, timedelta\n" * is_dated + self.setup


def _date(day: date) -> str:
    return f"date({day.year}, {day.month}, {day.day})"


def _dates(texts: list[str]) -> str:
    days = list(map(date.fromisoformat, texts))
    gaps = {(later - earlier).days for earlier, later in pairwise(days)}
    if len(days) >= _SHORTEST_RUN and len(gaps) == 1:
        return f"[{_date(days[0])} + timedelta({gaps.pop()} * k) for k in range({len(days)})]"
    return f"[{', '.join(map(_date, days))}]"


def _numbers(numbers: list[float]) -> str:
    entries = []
    for text, run in groupby(map(repr, numbers)):
        length = len(list(run))
        entries += [f"*[{text}] * {length}"] if length >= _SHORTEST_RUN else [text] * length
    return f"[{', '.join(entries)}]"


def literal(name: str, value: Any) -> str:
    if name in DATED:
        return _dates(value) if isinstance(value, list) else _date(date.fromisoformat(value))
    return _numbers(value) if isinstance(value, list) else repr(value)


def template(text: str) -> Expression:
    """From text with the role's arguments in braces."""
    return lambda call: text.format_map({n: literal(n, v) for n, v in call.arguments.items()})

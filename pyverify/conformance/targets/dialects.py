"""How Python and JavaScript write a call's arguments, and a program around the call."""

import json
import math
from collections.abc import Callable
from datetime import date
from itertools import groupby, pairwise
from typing import Any, NamedTuple

from pyverify.conformance.calls import DATED, Call
from pyverify.conformance.manners import array_of, passed_arguments

_SHORTEST_RUN = 6
GIVEN = "given"
"""The variable for an argument that must stay as it is."""


class Dialect(NamedTuple):
    """The strings are formats."""

    name: str
    constant: Callable[[Any], str]
    day: Callable[[date], str]
    even_dates: Callable[[date, int, int], str]
    """From the first, the gap in days, and their number."""
    nan: str
    run: str
    polynomial: str
    left_out: str | None
    """What stands for a skipped argument; None if later ones go by keyword."""
    assignment: str
    printing: str
    zone: str

    def _dates(self, texts: list[str]) -> str:
        days = list(map(date.fromisoformat, texts))
        gaps = {(later - earlier).days for earlier, later in pairwise(days)}
        if len(days) >= _SHORTEST_RUN and len(gaps) == 1:
            return self.even_dates(days[0], gaps.pop(), len(days))
        return f"[{', '.join(map(self.day, days))}]"

    def literal(self, name: str, value: Any) -> str:
        if name in DATED:
            is_list = isinstance(value, list)
            return self._dates(value) if is_list else self.day(date.fromisoformat(value))
        if not isinstance(value, list):
            return self.nan if math.isnan(value) else repr(value)
        entries = []
        for text, run in groupby(self.literal("", entry) for entry in value):
            length = len(list(run))
            entries += (
                [self.run.format(text, length)] if length >= _SHORTEST_RUN else [text] * length
            )
        return (self.polynomial if name == "polynomial" else "{}").format(f"[{', '.join(entries)}]")

    def _special(self, call: Call) -> str:
        kind, name = call.manner
        if kind == "kept":
            return self.literal(name, call.arguments[name])
        return f"numpy.array({self.literal(name, array_of(call))})"

    def given(self, call: Call) -> str | None:
        return self._special(call) if call.manner.kind in ("kept", "kept array") else None

    def operands(self, call: Call) -> dict[str, str]:
        texts = {name: self.literal(name, value) for name, value in passed_arguments(call).items()}
        if call.manner.kind in ("kept", "kept array", "array"):
            texts[call.manner.detail] = (
                self._special(call) if call.manner.kind == "array" else GIVEN
            )
        return texts


def _python_date(day: date) -> str:
    return f"date({day.year}, {day.month}, {day.day})"


PYTHON = Dialect(
    name="python",
    constant=repr,
    day=_python_date,
    even_dates=lambda first, gap, count: (
        f"[{_python_date(first)} + timedelta({gap} * k) for k in range({count})]"
    ),
    nan="float('nan')",
    run="*[{}] * {}",
    polynomial="lambda x: sum(c * x**k for k, c in enumerate({}[::-1]))",
    left_out=None,
    assignment="{} = {}",
    printing="print({})",
    zone="import os, time\nos.environ['TZ'] = '{}'\ntime.tzset()",
)

# Dates are local midnights, as a user would write them. Months count from 0.
JAVASCRIPT = Dialect(
    name="javascript",
    constant=json.dumps,
    day=lambda day: f"new Date({day.year}, {day.month - 1}, {day.day})",
    even_dates=lambda first, gap, count: (
        f"Array.from({{ length: {count} }}, (_, k) =>"
        f" new Date({first.year}, {first.month - 1}, {first.day} + {gap} * k))"
    ),
    nan="NaN",
    run="...Array({1}).fill({0})",
    polynomial="(x) => {}.reduce((sum, c) => sum * x + c, 0)",
    left_out="undefined",
    assignment="const {} = {};",
    printing="console.log({});",
    zone='process.env.TZ = "{}";',
)

"""Simpler neighbours of a call. They shrink pinned inputs too, which Hypothesis cannot."""

from collections.abc import Iterator
from contextlib import suppress
from typing import Any

from pyverify.conformance.calls import DATED, SERIES, Call, checked_call


def _rounded(value: Any, digits: int) -> Any:
    if isinstance(value, list):
        return [_rounded(entry, digits) for entry in value]
    return type(value)(float(f"{value:.{digits}g}"))


def _changes(given: dict[str, Any]) -> Iterator[dict[str, Any]]:
    series = {name: value for name, value in given.items() if name in SERIES}
    length = max(map(len, series.values()), default=0)
    cuts = [(length // 2, length), (1, length // 2)] if length > 4 else []
    for start, stop in cuts + [(j, j + 1) for j in range(length)[:-9:-1]]:
        yield {name: value[:start] + value[stop:] for name, value in series.items()}
    if "nper" in given:
        yield {name: (given[name] + 1) // 2 for name in ("per", "nper") if name in given}
    numbers = {name: value for name, value in given.items() if name not in DATED}
    for digits in (1, 2, 3, 6):
        yield {name: _rounded(value, digits) for name, value in numbers.items()}
    for name, value in numbers.items():
        yield {name: _rounded(value, 1)}


def simpler_calls(call: Call) -> Iterator[Call]:
    for change in _changes(call.arguments):
        with suppress(ValueError, OverflowError):
            candidate = checked_call(call.role, call.arguments | change)
            if candidate.size[:2] < call.size[:2]:
                yield candidate

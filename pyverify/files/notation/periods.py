"""Whole periods as people write them: 3, Year 3, FY2021, 2021/22 or 2024E."""

import re
from decimal import Decimal
from functools import lru_cache

from pyverify.files.errors import BadCell
from pyverify.files.notation.cells import Cell, folded
from pyverify.files.notation.dates import compact_month
from pyverify.files.notation.locales import months_named
from pyverify.files.notation.words import unit_named

MAX_PERIOD = 10**8
YEARS = range(1900, 2200)
_LABELLED = re.compile(r"([^\W\d_]*)[ =_.']{0,3}?(-?[0-9]{1,12})(?:[.,]0{1,2})?\.? ?([^\W\d_]*)")
_SPAN = re.compile(r"(?:fy ?)?(\d{4}|(?<=fy)\d\d|(?<=fy )\d\d) ?[-/\u2013] ?(\d{4}|\d\d)")
_ACTUAL_OR_FORECAST = ("a", "e", "f", "p", "b")


def _year(digits: str) -> int:
    return int(digits) + (0 if len(digits) != 2 else 1900 if int(digits) >= 69 else 2000)


@lru_cache(maxsize=2**14)
def _period(text: str) -> tuple[int, str] | None:
    text = folded(text[:40])
    if (span := _SPAN.fullmatch(text)) and (int(span[2]) - int(span[1])) % 100 == 1:
        return _year(span[1]), "year"
    if not (found := _LABELLED.fullmatch(text)):
        return None
    before, digits, after = found.groups()
    if before in ("fy", "cy") and after in ("", *_ACTUAL_OR_FORECAST):
        return _year(digits), "year"
    if after in _ACTUAL_OR_FORECAST and not before and int(digits) in YEARS:
        return int(digits), "year"
    units = [unit_named(word) for word in (before, after) if word]
    return None if None in units else (int(digits), max(map(str, units), default=""))


def period_in(cell: Cell) -> int | None:
    if isinstance(cell, Decimal):
        return int(cell) if abs(cell.adjusted()) < 12 and cell == cell.to_integral_value() else None
    found = _period(str(cell))
    return found[0] if found else None


def unit_of(cell: Cell) -> str:
    """Such as "month" for Month 3, and nothing for a bare number."""
    found = _period(cell) if isinstance(cell, str) else None
    return found[1] if found and found[1] != "period" else ""


def read_period(cell: Cell, *, counts_months: bool = False) -> int:
    """With `counts_months`, 202201 follows 202112."""
    period = compact_month(cell) if counts_months else period_in(cell)
    if period is None:
        raise BadCell(
            "is no month like 202412" if counts_months else "is no whole number of periods"
        )
    if abs(period) > MAX_PERIOD:
        raise BadCell(f"is beyond the limit of {MAX_PERIOD:,} periods")
    return period


def month_in(cell: Cell) -> int | None:
    """From 1 to 12, for a column of months or quarters beside one of years."""
    text = folded(str(cell)).rstrip(".")
    if quarter := re.fullmatch(r"q([1-4])", text):
        return 3 * int(quarter[1]) - 2
    if (number := period_in(cell)) is not None:
        return number if 1 <= number <= 12 else None
    months = set(months_named(text).values()) if text.isalpha() else set()
    return months.pop() if len(months) == 1 else None

"""Dates and periods as people write them. The time of day and its zone are ignored."""

import re
from collections.abc import Collection
from datetime import date
from decimal import Decimal
from functools import lru_cache
from typing import NamedTuple

from pyverify.files.errors import BadCell, Unsettled
from pyverify.files.grid import Cell
from pyverify.files.headers import PERIOD_WORDS, folded
from pyverify.files.options import CHOICES
from pyverify.files.styles import settle

MAX_PERIOD = 10**8
_ORDERS = CHOICES["date_order"]
_LONGEST_GAP = 30
_MONTH_NAMES = (
    "january januar janner janvier janv jan",
    "february februar fevrier fevr fev feb",
    "march marz maerz mars mrz mar",
    "april avril avr apr",
    "may mai",
    "june juni juin jun",
    "july juli juillet juil jul",
    "august aout aou aug",
    "september septembre sept sep",
    "october oktober octobre okt oct",
    "november novembre nov",
    "december dezember decembre dez dec",
)
_MONTHS = {name: str(n) for n, names in enumerate(_MONTH_NAMES, 1) for name in names.split()}
_MONTH = f"({'|'.join(_MONTHS)})"
_DAY, _YEAR, _GAP = r"(\d\d?)(?:st|nd|rd|th|er)?", r"(\d{4}|\d\d)", r"[-/., ]{0,3}"
_ZONE = r" ?(?:[ap]m|z|utc|gmt)? ?(?:[+-]\d\d(?::?\d\d)?)?"
_CLOCK = rf"(?:(?:t|,? +)\d\d?(?::\d\d){{1,2}}(?:[.,]\d+)?{_ZONE})?"
_FIXED_FORMS = [
    (re.compile(pattern + _CLOCK, re.ASCII), order)
    for pattern, order in (
        (r"(\d{4})[-/.](\d\d?)[-/.](\d\d?)", "ymd"),
        (rf"{_DAY}{_GAP}{_MONTH}{_GAP}{_YEAR}", "dmy"),
        (rf"{_MONTH}{_GAP}{_DAY}[-/., ]{{1,3}}{_YEAR}", "mdy"),
        (rf"(\d{{4}}){_GAP}{_MONTH}{_GAP}(\d\d?)", "ymd"),
    )
]
_COMPACT = re.compile(r"((?:19|2[01])\d\d)(\d\d)(\d\d)", re.ASCII)
_OPEN_FORM = re.compile(rf"(\d\d?)([-/.]) ?(\d\d?)\2 ?{_YEAR}{_CLOCK}", re.ASCII)
_HINT_OF_A_DATE = re.compile(
    rf"\d{{1,4}}[^\d\s]\d\d?[^\d\s]\d|\d{{4}}[-/ ]?q\d|q\d[-/ ]\d|\d{{4}}[-/]\d\d?$|\d\d?/\d+$"
    rf"|(\d\d?{_GAP})?{_MONTH}{_GAP}\d"
)
_PERIOD = re.compile(
    rf"((?:{'|'.join(PERIOD_WORDS)})[ =_]{{0,3}})?(-?[0-9]{{1,12}})(?:[.,]0{{1,2}})?"
)


class _Written(NamedTuple):
    year: str
    month: int
    day: int


class DateStyle(NamedTuple):
    order: str
    first_year: int | None
    """Of the hundred years in which two-digit years lie. None if there are none."""


def _in_order(parts: tuple[str, ...], order: str) -> _Written:
    year, month, day = (parts[order.index(letter)] for letter in "ymd")
    return _Written(year, int(_MONTHS.get(month, month)), int(day))


@lru_cache(maxsize=2**16)
def _forms(text: str) -> dict[str, _Written]:
    """The text under each order of day, month and year. It need not be in the calendar."""
    text = folded(text[:80])
    for pattern, order in _FIXED_FORMS:
        if found := pattern.fullmatch(text):
            return dict.fromkeys(_ORDERS, _in_order(found.groups(), order))
    if found := _OPEN_FORM.fullmatch(text):
        orders = _ORDERS if len(found[1]) == len(found[4]) else _ORDERS[:2]
        return {order: _in_order(found.group(1, 3, 4), order) for order in orders}
    return {}


def _as_date(written: _Written, first_year: int) -> date | None:
    year = int(written.year)
    if len(written.year) == 2:
        year = first_year + (year - first_year) % 100
    try:
        return date(year, written.month, written.day)
    except ValueError:
        return None


def compact_date(cell: Cell) -> date | None:
    """20241231 is also a number, so it is a date only where one is expected."""
    found = _COMPACT.fullmatch(str(cell))
    return _as_date(_in_order(found.groups(), "ymd"), 0) if found else None


def is_date(cell: Cell) -> bool:
    return bool(_forms(cell)) if isinstance(cell, str) else isinstance(cell, date)


def hints_at_a_date(cell: Cell) -> bool:
    """Such a cell must not pass for a remark."""
    return is_date(cell) or (isinstance(cell, str) and bool(_HINT_OF_A_DATE.match(folded(cell))))


def _settle_order(texts: list[str]) -> str:
    readings = {}
    for text in texts:
        valid = {order: form for order, form in _forms(text).items() if _as_date(form, 2000)}
        if len(set(_forms(text).values())) > 1 and "-" not in text[:3]:
            valid.pop("ymd", None)  # a two-digit year comes first only with dashes
        readings[text] = valid
    dotted = [readings[text] for text in texts if re.match(r"\d\d?\.", text)]
    if dotted and all("dmy" in each for each in dotted if each):
        for each in dotted:
            each.update(dict.fromkeys(_ORDERS, each["dmy"]) if each else {})
        if all(len(set(each.values())) < 2 and "dmy" in each for each in readings.values() if each):
            return "dmy"
    return settle(
        readings,
        _ORDERS,
        lambda orders: (
            "can be read in more than one order, and the column does not settle which;"
            f" give {' or '.join(f'--date-order {order}' for order in orders)}"
        ),
    )


def _settle_first_year(texts: list[str], order: str) -> int | None:
    """The years must form one run, without a long gap."""
    forms = ((text, _forms(text).get(order)) for text in texts)
    cells = {int(form.year): text for text, form in forms if form and len(form.year) == 2}
    if not cells:
        return None
    years = sorted(cells)
    before = [years[-1] - 100, *years]
    starts = [year for year, last in zip(years, before, strict=False) if year - last > _LONGEST_GAP]
    if len(starts) != 1:
        raise Unsettled(
            cells[years[-1]],
            "has a two-digit year, and the column does not settle its century; name the earliest"
            " year with --first-year",
        )
    return starts[0] + (1900 if starts[0] >= 69 else 2000)


def settle_dates(cells: Collection[Cell], order: str | None, first_year: int | None) -> DateStyle:
    texts = [cell for cell in cells if isinstance(cell, str)]
    real = [cell for cell in cells if isinstance(cell, date)]
    open_text = next((text for text in texts if _OPEN_FORM.fullmatch(text)), None)
    if real and open_text and not order and all(day.day <= 12 for day in real):
        raise Unsettled(
            open_text,
            "is text among real dates, so the spreadsheet may have swapped day and month in those;"
            " check them, and then give --date-order",
        )
    order = order or _settle_order(texts)
    return DateStyle(order, first_year or _settle_first_year(texts, order))


def century_notes(style: DateStyle, given: int | None) -> list[str]:
    note = f"Two-digit years count from {style.first_year}; --first-year changes that."
    return [note] if style.first_year and not given else []


def read_date(cell: Cell, style: DateStyle) -> date:
    if isinstance(cell, date):
        return cell
    forms = _forms(cell) if isinstance(cell, str) else {}
    written = forms.get(style.order)
    if day := _as_date(written, style.first_year or 0) if written else compact_date(cell):
        return day
    if any(_as_date(each, 2000) for each in forms.values()):
        raise BadCell(f"does not fit the column's order, {style.order}; see --date-order")
    if forms:
        raise BadCell("is not in the calendar")
    if period_in(cell) is not None:
        raise BadCell("is a number and no date; format the column as dates, or give --period")
    raise BadCell("is no date; write it like 2024-12-31, or give --periodic to ignore the column")


def period_in(cell: Cell) -> int | None:
    if isinstance(cell, Decimal):
        return int(cell) if abs(cell.adjusted()) < 12 and cell == cell.to_integral_value() else None
    found = _PERIOD.fullmatch(folded(str(cell)))
    return int(found[2]) if found else None


def read_period(cell: Cell) -> int:
    if (period := period_in(cell)) is None:
        raise BadCell("is no whole number of periods; give --periodic to ignore the column")
    if abs(period) > MAX_PERIOD:
        raise BadCell(f"is beyond the limit of {MAX_PERIOD:,} periods")
    return period

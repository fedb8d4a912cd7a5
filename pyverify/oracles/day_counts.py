"""The years from one date to another, by each convention's definition."""

from calendar import isleap, monthrange
from collections.abc import Callable
from datetime import date
from fractions import Fraction


def _years_since_year_0(day: date) -> Fraction:
    return day.year + Fraction((day - date(day.year, 1, 1)).days, 365 + isleap(day.year))


def _thirty(start: date, end: date, first_day: int, last_day: int) -> Fraction:
    months = 12 * (end.year - start.year) + end.month - start.month
    return Fraction(30 * months + last_day - first_day, 360)


def _ends_february(day: date) -> bool:
    return day.month == 2 and day.day == monthrange(day.year, 2)[1]


def _thirty_us(start: date, end: date) -> Fraction:
    first_day, last_day = min(start.day, 30), end.day
    if _ends_february(start):
        first_day, last_day = 30, 30 if _ends_february(end) else last_day
    return _thirty(start, end, first_day, min(last_day, 30) if first_day == 30 else last_day)


YEARS_BETWEEN: dict[str, Callable[[date, date], Fraction]] = {
    "act/365f": lambda start, end: Fraction((end - start).days, 365),
    "act/360": lambda start, end: Fraction((end - start).days, 360),
    "act/act isda": lambda start, end: _years_since_year_0(end) - _years_since_year_0(start),
    "30/360 us": _thirty_us,
    "30e/360": lambda start, end: _thirty(start, end, min(start.day, 30), min(end.day, 30)),
}

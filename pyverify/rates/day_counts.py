"""Day counts. Each turns a date into a whole number of ticks, so that times stay exact."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from pyverify.kernels.inputs import shown
from pyverify.kernels.solver import Ticks
from pyverify.rates.dates import LAST_DAY, MISSING, outside_calendar


class DayCount(NamedTuple):
    ticks_per_year: int
    ticks: Callable[[Ticks, Ticks], Ticks]
    """From the days, and for each the day on which its period starts. Only differences count."""
    reads_start: bool = False


def _actual(days: Ticks, start: Ticks) -> Ticks:
    return days


def _first_day(periods: Ticks, unit: str) -> Ticks:
    return periods.view(f"datetime64[{unit}]").astype("datetime64[D]").view(np.int64)


def _period(days: Ticks, unit: str) -> Ticks:
    return days.view("datetime64[D]").astype(f"datetime64[{unit}]").view(np.int64)


def _actual_actual_isda(days: Ticks, start: Ticks) -> Ticks:
    years = _period(days, "Y")
    new_year = _first_day(years, "Y")
    ticks_per_day = 365 * 366 // (_first_day(years + 1, "Y") - new_year)
    return 365 * 366 * years + (days - new_year) * ticks_per_day


def _month_and_day(days: Ticks) -> tuple[Ticks, Ticks]:
    months = _period(days, "M")
    return months, days - _first_day(months, "M") + 1


def _thirty_e(days: Ticks, start: Ticks) -> Ticks:
    months, day = _month_and_day(days)
    return 30 * months + np.minimum(day, 30)


def _ends_february(days: Ticks, months: Ticks) -> NDArray[np.bool_]:
    return np.logical_and(months % 12 == 1, days + 1 == _first_day(months + 1, "M"))


def _thirty_us(days: Ticks, start: Ticks) -> Ticks:
    (start_months, start_day), (months, day) = _month_and_day(start), _month_and_day(days)
    from_february = _ends_february(start, start_months)
    start_day = np.where(from_february, 30, np.minimum(start_day, 30))
    day = np.where(from_february & _ends_february(days, months), 30, day)
    day = np.where(start_day == 30, np.minimum(day, 30), day)
    return 30 * (months - start_months) + day - start_day


DAY_COUNTS = {
    "act/365f": DayCount(365, _actual),
    "act/360": DayCount(360, _actual),
    "act/act isda": DayCount(365 * 366, _actual_actual_isda),
    "30/360 us": DayCount(360, _thirty_us, reads_start=True),
    "30e/360": DayCount(360, _thirty_e),
}


def _spelling(name: str) -> str:
    return "".join(filter(str.isalnum, name.lower())).replace("actual", "act").replace("fixed", "f")


_BY_SPELLING = {_spelling(name): rule for name, rule in DAY_COUNTS.items()}


def day_count_named(name: str) -> DayCount:
    rule = _BY_SPELLING.get(_spelling(name)) if isinstance(name, str) else None
    if rule is None:
        raise ValueError(
            f"day_count={shown(name)} is not known; choose from {', '.join(map(repr, DAY_COUNTS))}"
        )
    return rule


def ticks_of_streams(rule: DayCount, days: Ticks, amounts: NDArray[Any], offsets: Ticks) -> Ticks:
    """Ticks for streams that lie end to end. A date outside the calendar stays MISSING.

    A stream's time starts with its first payment that is not 0, so padding changes nothing.
    """
    if rule.ticks is _actual:
        return days
    unusable = outside_calendar(days)
    start = days = np.where(unusable, 0, days)
    if rule.reads_start:
        lengths = np.diff(offsets)
        firsts = (offsets[:-1] - offsets[0])[lengths > 0]
        earliest = np.minimum.reduceat(np.where(amounts != 0, days, LAST_DAY), firsts)
        start = np.repeat(earliest, lengths[lengths > 0])
    return np.where(unusable, MISSING, rule.ticks(days, start))

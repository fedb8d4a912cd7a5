"""Day counts. Each turns a date into a whole number of ticks, so that times stay exact."""

from collections.abc import Callable, Mapping
from numbers import Number
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from pyverify.kernels.inputs import one_of
from pyverify.kernels.solver import Ticks
from pyverify.rates.dates import LAST_DAY, MISSING, outside_calendar, within_calendar


class DayCount(NamedTuple):
    name: str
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


def _tabulated(function: Callable[[Ticks], Ticks]) -> Callable[[Ticks], Ticks]:
    """NumPy's calendar is slow, and a batch has far more dates than distinct days."""

    def look_up(days: Ticks) -> Ticks:
        if days.size < 64 or np.ptp(days) > days.size:
            return function(days)
        first = int(days.min())
        return function(np.arange(first, int(days.max()) + 1))[days - first]

    return look_up


@_tabulated
def _actual_actual_isda(days: Ticks) -> Ticks:
    years = _period(days, "Y")
    new_year = _first_day(years, "Y")
    ticks_per_day = 365 * 366 // (_first_day(years + 1, "Y") - new_year)
    ticks: Ticks = 365 * 366 * years + (days - new_year) * ticks_per_day
    return ticks


@_tabulated
def _day_of_month(days: Ticks) -> Ticks:
    return days - _first_day(_period(days, "M"), "M") + 1


@_tabulated
def _thirty_e(days: Ticks) -> Ticks:
    return 30 * _period(days, "M") + np.minimum(_day_of_month(days), 30)


@_tabulated
def _short_of_thirty(days: Ticks) -> Ticks:
    """1 or 2 on the last day of February, and 0 on any other."""
    day = _day_of_month(days)
    return np.where((day < 30) & (_day_of_month(days + 1) == 1), 30 - day, 0)


def _thirty_us(days: Ticks, start: Ticks) -> Ticks:
    """30E/360, with two changes that depend on the start."""
    ticks = _thirty_e(days) - _thirty_e(start)
    # From the end of February, every end of February counts as the 30th.
    start_shortfall = _short_of_thirty(start)
    ticks += np.where(start_shortfall > 0, _short_of_thirty(days), 0) - start_shortfall
    # A 31st counts as the 30th only if the start does.
    ticks += (_day_of_month(days) == 31) & (_day_of_month(start) + start_shortfall < 30)
    return ticks


_RULES = (
    DayCount("act/365f", 365, _actual),
    DayCount("act/360", 360, _actual),
    DayCount("act/act isda", 365 * 366, lambda days, start: _actual_actual_isda(days)),
    DayCount("30/360 us", 360, _thirty_us, reads_start=True),
    DayCount("30e/360", 360, lambda days, start: _thirty_e(days)),
)
DAY_COUNTS = {rule.name: rule for rule in _RULES}
PERIODS = DayCount("periods", 1, _actual)
"""For a batch whose dates stand for whole periods."""


def _spelling(name: str) -> str:
    return "".join(filter(str.isalnum, name.lower())).replace("actual", "act").replace("fixed", "f")


def day_count_named(name: str, known: Mapping[str, DayCount] = DAY_COUNTS) -> DayCount:
    if isinstance(name, str) and name not in known:
        name = next((each for each in known if _spelling(each) == _spelling(name)), name)
    return known[one_of("day_count", name, known)]


def _is_paid(amounts: NDArray[Any]) -> NDArray[np.bool_]:
    """Comparing a signalling NaN would raise, and pandas' NA is neither true nor false."""
    if amounts.dtype != object:
        return np.asarray(amounts != 0)
    return np.array([not isinstance(each, Number) or bool(each) for each in amounts.tolist()], bool)


def ticks_of_streams(rule: DayCount, days: Ticks, amounts: NDArray[Any], offsets: Ticks) -> Ticks:
    """Ticks for streams that lie end to end. A date outside the calendar stays MISSING.

    A stream's time starts with its first payment that is not 0, so padding changes nothing.
    """
    if rule is PERIODS or (rule.ticks is _actual and within_calendar(days)):
        return days
    unusable = outside_calendar(days)
    start = days = np.where(unusable, 0, days)
    if rule.reads_start:
        lengths = np.diff(offsets)
        firsts = (offsets[:-1] - offsets[0])[lengths > 0]
        earliest = np.minimum.reduceat(np.where(_is_paid(amounts), days, LAST_DAY), firsts)
        start = np.repeat(earliest, lengths[lengths > 0])
    return np.where(unusable, MISSING, rule.ticks(days, start))

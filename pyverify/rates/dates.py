"""Dates in any of their usual forms, as days since 1970-01-01. The time of day is ignored."""

import re
from datetime import date, datetime
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pyverify.kernels.inputs import as_objects, is_masked, shown
from pyverify.kernels.solver import Ticks

MISSING = int(np.iinfo(np.int64).min)  # NumPy's NaT
_EPOCH = date(1970, 1, 1).toordinal()
FIRST_DAY, LAST_DAY = date.min.toordinal() - _EPOCH, date.max.toordinal() - _EPOCH


def _has_a_zone(dates: Any) -> bool:
    """Arrow and polars would give NumPy such dates in UTC, and not the local ones."""
    kinds = (getattr(dates, name, "") for name in ("type", "dtype", "dtypes", "schema"))
    return bool(re.search(r"\btz=|time_zone='", " ".join(map(str, kinds))))


def date_array(dates: Any) -> NDArray[Any]:
    """`dates` as an array of datetime64 or of objects, not yet read. Arrays are not copied."""
    if isinstance(dates, np.ndarray) and is_masked(dates):
        raise ValueError("dates has masked entries; fill or drop them first")
    if not isinstance(dates, list | tuple | np.ndarray) and _has_a_zone(dates):
        dates = as_objects(dates)
    if not isinstance(dates, list | tuple):
        return np.asarray(dates)
    if dates and hasattr(dates[0], "__len__") and not isinstance(dates[0], str | bytes):
        rows = [to_days(date_array(row)) for row in dates]
        if len({row.shape for row in rows}) > 1:
            raise ValueError("dates has rows of different lengths, and amounts has not")
        return np.array(rows).view("datetime64[D]")
    return np.fromiter(dates, dtype=object, count=len(dates))


def _parse(name: str, text: str) -> date:
    text = text.strip()
    try:
        return date.fromisoformat(text) if len(text) <= 10 else datetime.fromisoformat(text)
    except ValueError:
        raise ValueError(
            f"{name} holds {shown(text)}, which is no ISO date; write dates like '2024-12-31'"
        ) from None


def _day(value: Any, name: str = "dates") -> int:
    if isinstance(value, str):
        value = _parse(name, value)
    if isinstance(value, date):  # pandas' NaT is one too, and differs from itself
        return value.toordinal() - _EPOCH if value == value else MISSING
    if isinstance(value, np.datetime64):
        return int(value.astype("datetime64[D]").astype(np.int64))
    if value is None or (isinstance(value, float) and value != value) or repr(value) == "<NA>":
        return MISSING
    raise TypeError(
        f"{name} holds {shown(value)}; pass date, datetime or datetime64 values, or ISO strings"
    )


def day_of(name: str, value: Any) -> int:
    """A single date, which must be there."""
    day = _day(value, name)
    if not FIRST_DAY <= day <= LAST_DAY:
        raise ValueError(f"{name}={shown(value)} is missing, or outside the years 1 to 9999")
    return day


def to_days(dates: NDArray[Any]) -> Ticks:
    """A result of `date_array` in days, with MISSING for a missing date."""
    if dates.dtype.kind == "M":
        return dates.astype("datetime64[D]", copy=False).view(np.int64)
    if dates.dtype.kind == "m":
        raise TypeError("dates holds durations; add them to a start date")
    days = np.fromiter(map(_day, dates.ravel().tolist()), dtype=np.int64, count=dates.size)
    return days.reshape(dates.shape)


def outside_calendar(days: Ticks) -> NDArray[np.bool_]:
    return (days < FIRST_DAY) | (days > LAST_DAY)


def within_calendar(days: Ticks) -> bool:
    """Whether all are."""
    return bool(days.min(initial=0) >= FIRST_DAY and days.max(initial=0) <= LAST_DAY)


def days_of_stream(dates: Any, payments: int) -> Ticks:
    """The dates of a single stream, which must all be there."""
    array = date_array(dates)
    if array.ndim != 1:
        raise ValueError(f"dates={shown(dates)} must be a flat sequence, with a date per amount")
    days = to_days(array)
    if len(days) != payments:
        raise ValueError(f"dates has {len(days)} entries and amounts has {payments}")
    if (unusable := np.flatnonzero(outside_calendar(days))).size:
        raise ValueError(f"dates[{unusable[0]}] is missing, or outside the years 1 to 9999")
    return days

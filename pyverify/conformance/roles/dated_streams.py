"""xnpv and xirr: dated amounts, under act/365f."""

from calendar import monthrange
from collections.abc import Iterable, Iterator
from datetime import date, timedelta
from itertools import accumulate
from random import Random
from typing import Any

from flint import fmpq

from pyverify.conformance.answers import Truth, rates_of
from pyverify.conformance.calls import Call
from pyverify.conformance.roles.money import PINNED_RATES, SIDE, SIZE, YEARLY_RATE, Size
from pyverify.conformance.roles.role import Classes, Pinned, Role, between, named, one_of
from pyverify.conformance.roles.streams import (
    PINNED_STREAMS,
    PROJECT,
    RETURNS,
    SHAPE,
    TYPICAL,
    balanced,
    discounted,
    shaped,
)
from pyverify.oracles.rounding import exact

_DAYS_A_YEAR = 365
_MONTHS = {"monthly": 1, "quarterly": 3, "yearly": 12}
_CLASSES = {
    "rate": YEARLY_RATE,
    "returns": Classes(RETURNS | {"dozens": between(12, 30)}, {"hundreds": between(101, 130)}),
    "shape": SHAPE,
    "side": SIDE,
    "amounts": SIZE,
    "first date": Classes(
        {
            "recent": lambda random: date(2015, 1, 1) + timedelta(random.randint(0, 4000)),
            "month end": one_of(date(2023, 1, 31), date(2021, 8, 31), date(2019, 12, 31)),
            "leap day": one_of(date(2020, 2, 29), date(2024, 2, 29), date(2000, 2, 29)),
            "before 1970": one_of(date(1969, 12, 20), date(1965, 6, 15), date(1958, 3, 10)),
            "just before 2000": one_of(date(1999, 12, 20), date(2000, 2, 25)),
            "around 2038": one_of(date(2037, 12, 20), date(2045, 5, 15)),
        }
    ),
    "spacing": named(*_MONTHS, "irregular", "days apart"),
    "order": named("by date", "later ones unsorted", "latest first", "two on one day", "one twice"),
}


def months_after(day: date, months: int) -> date:
    year, month = divmod(12 * day.year + day.month - 1 + months, 12)
    return date(year, month + 1, min(day.day, monthrange(year, month + 1)[1]))


def _dates_after(gaps: Iterable[int], start: date = date(2021, 3, 1)) -> list[str]:
    return [str(start + timedelta(days)) for days in accumulate(gaps, initial=0)]


def _days(dates: list[str]) -> list[int]:
    return [date.fromisoformat(text).toordinal() for text in dates]


def _years(dates: list[str]) -> list[float]:
    return [day / _DAYS_A_YEAR for day in _days(dates)]


def _xnpv(rate: float, dates: list[str], amounts: list[Any]) -> Iterator[Truth]:
    """Some value at the earliest date and some at the first. Spreadsheets ask for both signs."""
    days = _days(dates)
    one_sided = not min(amounts, default=0) < 0 < max(amounts, default=0)
    for origin in dict.fromkeys([min(days), days[0]] if days else [0]):
        times = [fmpq(day - origin, _DAYS_A_YEAR) for day in days]
        yield discounted(rate, times, amounts, may_refuse=one_sided)


def _xirr(dates: list[str], amounts: list[Any]) -> Iterator[Truth]:
    days = _days(dates)
    first = min(days, default=0)
    terms = [(day - first, exact(c)) for day, c in zip(days, amounts, strict=True)]
    yield rates_of(terms, _DAYS_A_YEAR)


def _objection(*arguments: Any) -> str | None:
    *_, dates, amounts = arguments
    return None if len(dates) == len(amounts) else "dates and amounts must have the same length"


def _flow(
    random: Random,
    rate: float,
    returns: int,
    shape: str,
    side: int,
    size: Size,
    start: date,
    spacing: str,
    order: str,
) -> tuple[list[str], list[float]]:
    amounts = shaped(random, returns, shape, size)
    if spacing in _MONTHS:
        dates = [str(months_after(start, k * _MONTHS[spacing])) for k in range(len(amounts))]
    else:
        longest = 500 if spacing == "irregular" else 14
        dates = _dates_after([random.randint(1, longest) for _ in amounts[1:]], start)
    if order in ("two on one day", "one twice"):
        twice = random.randrange(order == "one twice", len(dates))
        dates.insert(twice + 1, dates[twice])
        share = 1 if order == "one twice" else 0.25
        amounts.insert(twice + 1, amounts[twice] and size.rounded(amounts[twice] * share))
    if shape not in SHAPE.hard:
        amounts = balanced(amounts, _years(dates), rate)
    places = list(range(len(dates)))
    if order == "later ones unsorted":
        places[1:] = places[:0:-1]
    elif order == "latest first":
        places.reverse()
    return [dates[j] for j in places], [amounts[j] and -side * amounts[j] for j in places]


_UNEVEN = _dates_after([17, 200, 366, 91])


def _pinned_flows() -> Iterator[tuple[str, list[Any]]]:
    for family, streams in PINNED_STREAMS.items():
        dated = [(_dates_after([365] * len(s))[: len(s)], s) for s in streams if len(s) < 50]
        dated += [(_dates_after([30] * (len(s) - 1)), s) for s in streams if len(s) >= 50]
        yield family, dated
    yield "uneven", [(_UNEVEN, PROJECT), (_dates_after([1]), [-100, 100.01])]
    yield "unsorted", [(_UNEVEN[::-1], PROJECT[::-1]), ([_UNEVEN[0], *_UNEVEN[:0:-1]], PROJECT)]
    yield (
        "equal-dates",
        [
            (_dates_after([0, 300, 0, 400]), PROJECT),
            (_dates_after([0]), [-100, 110]),
            (_dates_after([0]), [-100, 90]),
            (_dates_after([0, 365]), [-100, 100, 5]),
        ],
    )
    yield "very-long", [(_dates_after([3] * 1101), [-30000, *[10] * 1100, 25000])]
    yield "century", [(_dates_after([3652] * 10), [-100, *[40] * 10])]


def _pinned_xnpv() -> Pinned:
    for family, flows in _pinned_flows():
        yield family, [(0.1, *flow) for flow in flows]
    for family, rates in PINNED_RATES.items():
        yield f"at-{family}", [(rate, _UNEVEN, PROJECT) for rate in rates]


def _with_rate(call: Call, rate: float) -> Call:
    return call.but(amounts=balanced(call.series, _years(call.arguments["dates"]), rate))


_FLOW = {"dates": ["2021-01-15", "2021-07-15", "2022-07-15", "2023-01-15"], "amounts": TYPICAL}

ROLES = (
    Role(
        "xnpv",
        {"rate": 0.05, **_FLOW},
        _xnpv,
        _pinned_xnpv,
        _CLASSES,
        lambda random, rate, *flow: (rate, *_flow(random, 0.08, *flow)),
        objection=_objection,
        arrays=("rate",),
    ),
    Role(
        "xirr",
        _FLOW,
        _xirr,
        _pinned_flows,
        _CLASSES,
        _flow,
        objection=_objection,
        with_rate=_with_rate,
        takes_a_guess=True,
    ),
)

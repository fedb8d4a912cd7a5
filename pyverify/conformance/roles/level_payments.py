"""fv, pv, pmt, ipmt and ppmt: the closed forms of a level payment."""

import math
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from functools import partial
from random import Random
from typing import Any

from flint import arb, fmpq

from pyverify.conformance.answers import NoValue, Truth, Value, value_of
from pyverify.conformance.roles.money import (
    PINNED_RATES,
    SCALES,
    SIZE,
    YEARLY_RATE,
    Size,
    per_period,
)
from pyverify.conformance.roles.role import Classes, Pinned, Role, named, one_of
from pyverify.oracles import spreadsheet
from pyverify.oracles.rounding import exact

WHEN = Classes({"end": one_of(0), "beginning": one_of(1)})
# The number of periods, and how many of them make a year.
TERMS = {
    "one period": one_of((1, 1)),
    "short": lambda random: (random.randint(2, 12), 1),
    "fractional": lambda random: (random.randint(0, 9) + random.choice((0.25, 0.5, 0.75)), 1),
    "some years of months": lambda random: (random.randint(13, 120), 12),
    "decades of months": lambda random: (60 * random.randint(3, 8), 12),
    "decades of days": lambda random: (365 * random.randint(10, 30), 365),
}
_SIGNS = {"zero": 0, "positive": 1, "negative": -1}
# A loan that pays only interest has an fv of minus its pv.
_RATIOS = {"the same as the other": 1, "minus the other": -1}
_PERIOD = named("first", "second", "inner", "last", hard=("before the first", "after the last"))


def closed_form(
    function: Callable[..., arb], *given: Any, added: fmpq | int = 0, may_refuse: bool = False
) -> Truth:
    """The last argument is `when`."""
    arguments = [*map(exact, given[:-1]), given[-1]]
    value = spreadsheet.sharp_value(function, arguments)
    if value is None:
        return NoValue("there is no solution")
    sensitivity = spreadsheet.sensitivity(function, arguments) + added
    return value_of(value, sensitivity, may_refuse=may_refuse)


def _whole(function: Callable[..., arb], rate: float, nper: float, *rest: Any) -> list[Truth]:
    return [closed_form(function, rate, nper, *rest, may_refuse=nper != int(nper))]


def _part(
    function: Callable[..., arb], rate: float, per: int, nper: float, *rest: Any
) -> Iterator[Truth]:
    """Either part may be had by subtracting the other, so noise in the whole is no fault."""
    outside = NoValue("the period lies outside the term")
    if per < 1:
        yield outside
        return
    loan = [*map(exact, (rate, nper, *rest[:-1])), rest[-1]]
    whole = abs(spreadsheet.sharp_value(spreadsheet.pmt, loan) or fmpq(0))
    is_odd = nper != int(nper) or per > nper
    truth = closed_form(function, rate, per, nper, *rest, added=whole, may_refuse=is_odd)
    yield truth
    # After the term, some libraries continue the schedule, and some say that nothing is due.
    if per > nper and isinstance(truth, Value):
        yield from (replace(truth, value=arb(0)), outside)


def pinned_loans(arguments: Callable[[float, int, float, int], Iterable[Iterable[Any]]]) -> Pinned:
    """`arguments` gives the calls for a rate, a term, a scale and `when`."""
    for when, suffix in enumerate(("", "-in-advance")):
        for family, rates in PINNED_RATES.items():
            yield family + suffix, [a for rate in rates for a in arguments(rate, 10, 1, when)]
    yield "long", [a for rate in (0.005, 1e-12, 0.1) for a in arguments(rate, 360, 1, 0)]
    yield "scaled", [a for scale in SCALES[::2] for a in arguments(0.05, 10, scale, 0)]


def _pinned_amounts(*pairs: tuple[float, float]) -> Pinned:
    return pinned_loans(
        lambda rate, nper, scale, when: [
            (rate, nper, first * scale, second and second * scale, when) for first, second in pairs
        ]
    )


def _pinned_parts() -> Pinned:
    yield from pinned_loans(
        lambda rate, nper, scale, when: [
            (rate, per, nper, 100 * scale, 0, when) for per in (1, 2, nper)
        ]
    )
    yield "outside-the-term", [(0.01, per, 12, 1000, 0, 0) for per in (0, -1, 13, 20)]


def _build(
    random: Random,
    rate: float,
    term: tuple[float, int],
    first: str,
    second: str,
    when: int,
    size: Size,
    period: str | None = None,
) -> list[Any]:
    nper, periods_a_year = term
    last = max(1, math.floor(nper))
    pers = {
        None: [],
        "first": [1],
        "second": [2],
        "inner": [random.randint(3, max(3, last - 1))],
        "last": [last],
        "before the first": [0],
        "after the last": [last + 2],
    }[period]
    amounts = [_SIGNS.get(sign, 0) * size.amount(random) or 0 for sign in (first, second)]
    if second in _RATIOS:
        amounts[1] = _RATIOS[second] * amounts[0]
    return [per_period(rate, periods_a_year), *pers, nper, *amounts, when]


def _role(name: str, amounts: dict[str, int], pinned: Callable[[], Pinned]) -> Role:
    is_part = name in ("ipmt", "ppmt")
    typical = {"rate": 0.05, **({"per": 3} if is_part else {}), "nper": 10, **amounts, "when": 0}
    classes = {
        "rate": YEARLY_RATE,
        "nper": Classes(TERMS),
        **dict(zip(amounts, (named(*_SIGNS), named(*_SIGNS, *_RATIOS)), strict=True)),
        "when": WHEN,
        "amounts": SIZE,
    }
    return Role(
        name,
        typical,
        partial(_part if is_part else _whole, getattr(spreadsheet, name)),
        pinned,
        classes | ({"per": _PERIOD} if is_part else {}),
        _build,
        defaults=dict.fromkeys(tuple(typical)[-2:], 0),
        arrays=tuple(typical),
    )


ROLES = (
    _role("fv", {"pmt": -100, "pv": 0}, partial(_pinned_amounts, (-1.25, 0), (-100, 2500))),
    _role("pv", {"pmt": -100, "fv": 0}, partial(_pinned_amounts, (-100, 0))),
    _role("pmt", {"pv": 1000, "fv": 0}, partial(_pinned_amounts, (200000, 0), (1000, -250))),
    _role("ipmt", {"pv": 1000, "fv": 0}, _pinned_parts),
    _role("ppmt", {"pv": 1000, "fv": 0}, _pinned_parts),
)

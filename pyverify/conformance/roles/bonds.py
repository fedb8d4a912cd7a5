"""bond_yield: the yield of a bond with fixed coupons, under 30/360."""

import math
from collections.abc import Iterator
from datetime import date
from random import Random
from typing import Any

from flint import fmpq

from pyverify.conformance.answers import Truth, rates_of
from pyverify.conformance.calls import Call
from pyverify.conformance.roles.dated_streams import months_after
from pyverify.conformance.roles.money import YEARLY_RATE
from pyverify.conformance.roles.role import Classes, Pinned, Role, between, named, one_of
from pyverify.oracles.rounding import exact

# maturity, coupon_rate, price, redemption, frequency
_BONDS: dict[str, list[Any]] = {
    "ordinary": [("2031-03-15", 0.05, 96.5, 100, m) for m in (1, 2, 4)],
    "on-a-coupon-date": [("2031-01-10", 0.04, 100, 100, 2), ("2022-01-10", 0.04, 97, 102, 1)],
    "zero-rate": [("2031-01-10", 0.02, 120, 100, 2), ("2026-06-01", 0, 100, 100, 1)],
    "tiny-rate": [("2031-01-10", 0.02, 119.999999, 100, 2)],
    "negative-rate": [("2026-06-01", 0.001, 104, 100, 1)],
    "near-minus-one": [("2022-06-01", 0.01, 10000, 100, 1)],
    "huge-rate": [("2024-06-01", 0.08, 12, 100, 2), ("2022-06-01", 0.08, 0.05, 100, 2)],
    "last-period": [("2021-03-15", 0.05, 99.5, 100, 2), ("2021-01-11", 0.05, 99.99, 100, 2)],
    "long": [("2121-03-15", 0.03, 71, 100, 4)],
}
_YIELDS = {name: YEARLY_RATE.usual[name] for name in ("zero", "low", "usual", "negative")}
_CLASSES = {
    "yield": Classes(_YIELDS | {"high": between(20, 40, over=100)}, YEARLY_RATE.hard),
    "settlement": Classes(
        {
            "recent": lambda random: date(2021, random.randint(1, 12), random.randint(1, 27)),
            "month end": one_of(date(2022, 6, 30), date(2023, 11, 30)),
            "before a leap day": one_of(date(2024, 2, 20), date(2020, 2, 27)),
            "before 1970": one_of(date(1969, 12, 15), date(1962, 4, 2)),
        }
    ),
    "coupons left": Classes({"one": one_of(1), "a few": between(2, 8), "dozens": between(12, 50)}),
    "accrued": named("none", "some"),
    "coupon_rate": Classes(
        {"zero": one_of(0), "low": between(1, 16, over=800), "high": between(4, 12, over=100)}
    ),
    "redemption": Classes({"par": one_of(100), "other": one_of(95, 102.5, 110)}),
    "frequency": Classes({"yearly": one_of(1), "half-yearly": one_of(2), "quarterly": one_of(4)}),
}


def _payments(
    settlement: str, maturity: str, coupon_rate: float, redemption: float, m: int
) -> list[tuple[int, fmpq]]:
    """By the day: the accrued interest, each coupon and the redemption."""
    now, end = date.fromisoformat(settlement), date.fromisoformat(maturity)
    days_left = 360 * (end.year - now.year) + 30 * (end.month - now.month) + end.day - now.day
    period, coupon = 360 // m, 100 * exact(coupon_rate) / m
    coupons = [(days, coupon) for days in range(days_left, 0, -period)]
    accrued = coupon * (period - coupons[-1][0]) / period
    return [(0, -accrued), *coupons, (days_left, exact(redemption))]


def _bond_yield(
    settlement: str, maturity: str, coupon_rate: float, price: float, redemption: float, m: int
) -> Iterator[Truth]:
    """In the last period, some compound and some use simple interest."""
    terms = [(0, -exact(price)), *_payments(settlement, maturity, coupon_rate, redemption, m)]
    yield rates_of(terms, 360 // m, m)
    if (days_left := terms[-1][0]) <= 360 // m:
        yield rates_of(terms, days_left, fmpq(360, days_left))


def _objection(
    settlement: str, maturity: str, coupon_rate: float, price: float, *rest: Any
) -> str | None:
    if settlement >= maturity or price <= 0:
        return "settlement must come before maturity, and price must be above 0"
    if maturity[-2:] > "27" or settlement[-2:] > ("27" if settlement[5:7] == "02" else "30"):
        return "the 30/360 rules differ at the end of a month, so use earlier days"
    return None


def _with_rate(call: Call, rate: float) -> Call:
    settlement, maturity, coupon_rate, _, redemption, m = call.arguments.values()
    force = math.log1p(rate / m) * m / 360
    payments = _payments(settlement, maturity, coupon_rate, redemption, m)
    price = math.fsum(float(c) * math.exp(-force * days) for days, c in payments)
    return call.but(price=max(0.01, float(f"{price:.6g}")))


def _build(
    random: Random,
    rate: float,
    settlement: date,
    coupons: int,
    accrued: str,
    coupon_rate: float,
    redemption: float,
    m: int,
) -> list[Any]:
    early = random.randint(1, 12 // m - 1) if accrued == "some" else 0
    day = min(settlement.day, 27) if accrued == "none" else random.randint(1, 27)
    maturity = months_after(settlement.replace(day=day), coupons * 12 // m - early)
    bond = BOND_YIELD.call([str(settlement), str(maturity), coupon_rate, 100, redemption, m])
    return list(_with_rate(bond, rate).arguments.values())


def _pinned() -> Pinned:
    return ((family, [("2021-01-10", *b) for b in bonds]) for family, bonds in _BONDS.items())


BOND_YIELD = Role(
    "bond_yield",
    {
        "settlement": "2021-01-15",
        "maturity": "2031-01-15",
        "coupon_rate": 0.05,
        "price": 96,
        "redemption": 100,
        "frequency": 1,
    },
    _bond_yield,
    _pinned,
    _CLASSES,
    _build,
    objection=_objection,
    with_rate=_with_rate,
    defaults={"redemption": 100},
)
ROLES = (BOND_YIELD,)

"""npv, irr and mirr: one amount a period."""

import math
from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import partial
from random import Random
from typing import Any

from flint import arb, fmpq

from pyverify.conformance.answers import Anything, NoValue, Truth, rates_of, value_of
from pyverify.conformance.calls import Call
from pyverify.conformance.roles.money import (
    PINNED_RATES,
    SCALES,
    SIDE,
    SIZE,
    YEARLY_RATE,
    Size,
    like,
    per_period,
)
from pyverify.conformance.roles.role import Classes, Pinned, Role, between, named, one_of
from pyverify.oracles import spreadsheet
from pyverify.oracles.polynomials import with_roots
from pyverify.oracles.rounding import exact

NPV_FROM_ONE = "npv-from-one"
PLEIER: list[float] = [100, 20, -73, -77]
PROJECT: list[float] = [-100, 39, 59, 55, 20]
TYPICAL = [-1000, 300, 400, 500]
PINNED_STREAMS: dict[str, list[list[float]]] = {
    "pleier": [PLEIER, [-c for c in PLEIER]],
    "ordinary": [[-100, 110], PROJECT, [-1000, *[130] * 10], [5000, -1800.5, -1800.5, -1800.5]],
    "several-rates": [
        [-100, 230, -132],
        [-100, 245, -142.5],
        [-100, 160, -55],
        [-1000, 3600, -4310, 1716],
        [-1600, 10000, -10000],
        [-1000, *[300] * 8, -1200],
    ],
    "no-rate": [[1, 2, 3], [-1, 1, -1], [1, 2, 0], [-100, 230, -133], [-5], [0, 0, 0], []],
    "tangent": [[-100, 220, -121], [-1, 2, -1], [-1, 3, -3, 1], [-8, 36, -54, 27]],
    "near-minus-one": [[-100, 5], [-1e6, 1], [-1e4, 0, 0, 1], [-1e6, 1, 1, 1], [-1e9, 10, 0.001]],
    "negative-rate": [[-100, 50, 40], [-1000, *[20] * 10]],
    "huge-rate": [[-1, 50], [-1, 30, 30, 30], [-1, 0, 0, 1e9], [-0.01, 100, 100, 100, 100]],
    "zero-rate": [[-100, 100], [-100, 25, 25, 25, 25], [-360, *[10] * 36]],
    "tiny-rate": [[-1e8, 5e7, 5e7 + 1], [-1e9, *[1e8] * 9, 1e8 + 0.01]],
    "long": [[-200000, *[1073.64] * 360], [-1000, *[0] * 199, 5000], [-5000, *[10] * 240]],
    "end-zeros": [[0, *PROJECT], [*PROJECT, 0], [0, 0, -100, 110, 0, 0], [0, 100, 0, -90, 0]],
    "scaled": [[scale * c for c in PROJECT] for scale in SCALES],
    # A small last cost adds a rate near -100 %, and a small first receipt one of thousands of %.
    "absurd-rate": [[-100, 220, -1], [-1000, 900, 1500, 2500, 3000, -1], [5, -1000, 600, 600]],
}

RETURNS = {"one": one_of(1), "a few": between(2, 8), "dozens": between(12, 60)}
SHAPE = named(
    *("level", "uneven", "with gaps", "staged outlays", "a later outlay", "a closing cost"),
    "one sign",
    hard=("any signs", "several rates"),
)
_STREAM = {
    "returns": Classes(RETURNS | {"hundreds": between(101, 250)}),
    "shape": SHAPE,
    "side": SIDE,
    "amounts": SIZE,
    "ends": Classes(
        {"no zeros": one_of((0, 0)), "zero first": one_of((1, 0)), "zero last": one_of((0, 1))}
    ),
}


def shaped(random: Random, returns: int, shape: str, size: Size) -> list[float]:
    """The first amount is an outlay, which `balanced` may yet set."""
    level = size.amount(random)
    later = [level if shape == "level" else size.amount(random) for _ in range(returns)]
    outlay = -size.amount(random, 0.3)
    if shape == "with gaps":
        later = [0, *(c if random.random() < 0.5 else 0 for c in later[1:]), level]
    elif shape == "staged outlays":
        later.insert(0, outlay)
    elif shape == "a later outlay":
        later[(returns + 1) // 2 : (returns + 1) // 2] = outlay, level
    elif shape == "a closing cost":
        later.append(-size.amount(random, random.choice((0.002, 0.02, 0.3))))
    elif shape == "one sign":
        later = [-c for c in later]
    elif shape == "any signs":
        later = [c * random.choice((1, -1, 0)) for c in later[:7]]
    elif shape == "several rates":
        factors = [Fraction(random.randint(1, 40), 10) for _ in range(random.randint(2, 3))]
        return [float(c * 1000) * size.scale for c in with_roots([Fraction(-1)], factors)]
    return [-size.amount(random, returns), *later]


def balanced(amounts: list[float], times: Sequence[float], rate: float) -> list[float]:
    """With the earliest amount that is not 0 changed, so that they nearly have that rate."""
    if not min(amounts, default=0) < 0 < max(amounts, default=0):
        return amounts
    start, first = min((t, j) for j, t in enumerate(times) if amounts[j])
    worth = math.fsum(
        c * math.exp(min(200, (start - t) * math.log1p(rate)))
        for j, (t, c) in enumerate(zip(times, amounts, strict=True))
        if j != first
    )
    return [*amounts[:first], like(-worth, amounts), *amounts[first + 1 :]]


def _stream(
    random: Random, rate: float, returns: int, shape: str, side: int, size: Size, ends: Any
) -> list[float]:
    amounts = shaped(random, returns, shape, size)
    if shape not in SHAPE.hard:
        amounts = balanced(amounts, range(len(amounts)), _periodic(rate, returns))
    return [0] * ends[0] + [c and -side * c for c in amounts] + [0] * ends[1]


def _periodic(rate: float, returns: int) -> float:
    return per_period(rate, 12 if returns >= 12 else 1)


def discounted(rate: float, times: list[fmpq], amounts: list[Any], may_refuse: bool) -> Truth:
    force = arb(rate).log1p()
    terms = [(t, c * (-force * t).exp()) for t, c in zip(times, amounts, strict=True)]
    leverage = abs(force) + abs(rate / (1 + arb(rate)))
    size = sum((abs(term) * (1 + abs(t) * leverage) for t, term in terms), arb(0))
    steps = max(len(amounts), int(max(map(abs, times), default=0)))
    return value_of(sum((term for _, term in terms), arb(0)), size, steps, may_refuse=may_refuse)


def _npv(rate: float, values: list[Any], first_time: int = 0) -> Iterator[Truth]:
    times = [fmpq(first_time + t) for t in range(len(values))]
    yield discounted(rate, times, values, may_refuse=not values)


def _mirr(values: list[Any], finance_rate: float, reinvest_rate: float) -> Iterator[Truth]:
    if not any(amount < 0 for amount in values):
        yield NoValue("nothing is paid in")
    elif not any(amount > 0 for amount in values):
        yield Anything("nothing comes back: some say -100 %, and some refuse")
    else:
        rate = spreadsheet.mirr(arb(finance_rate), arb(reinvest_rate), *map(arb, values))
        leverage = sum(abs(r / (1 + arb(r))) for r in (finance_rate, reinvest_rate))
        yield value_of(rate, 1 + (1 + rate) * (2 + leverage + abs(rate.log1p())), len(values))


def _pinned(arguments: Any, *usual_rates: float) -> Pinned:
    """`arguments` puts a stream and its rates in the role's order."""
    for family, streams in PINNED_STREAMS.items():
        yield family, [arguments(stream, *usual_rates) for stream in streams]
    # Solving by eigenvalues takes seconds beyond a thousand amounts, which is slow but no fault.
    daily = [-30000, *[10] * (3650 if usual_rates else 600), 25000]
    yield "very-long", [arguments(daily, *[1e-4] * len(usual_rates))]
    for family, rates in PINNED_RATES.items() if usual_rates else ():
        yield f"at-{family}", [arguments(PROJECT, *[rate] * len(usual_rates)) for rate in rates]


def _with_rate(call: Call, rate: float) -> Call:
    return call.but(values=balanced(call.series, range(len(call.series)), rate))


def _build_mirr(random: Random, finance: float, reinvest: float, *stream: Any) -> list[Any]:
    rates = (_periodic(rate, stream[0]) for rate in (finance, reinvest))
    return [_stream(random, 0.08, *stream), *rates]


ROLES = (
    Role(
        "npv",
        {"rate": 0.05, "values": TYPICAL},
        _npv,
        partial(_pinned, lambda values, rate: (rate, values), 0.1),
        {"rate": YEARLY_RATE, **_STREAM},
        lambda random, rate, *stream: (_periodic(rate, stream[0]), _stream(random, 0.08, *stream)),
        arrays=("rate", "values"),
        by_convention={NPV_FROM_ONE: partial(_npv, first_time=1)},
    ),
    Role(
        "irr",
        {"values": TYPICAL},
        lambda values: [rates_of(list(enumerate(map(exact, values))))],
        partial(_pinned, lambda values: [values]),
        {"rate": YEARLY_RATE, **_STREAM},
        lambda *drawn: [_stream(*drawn)],
        with_rate=_with_rate,
        arrays=("values",),
        takes_a_guess=True,
    ),
    Role(
        "mirr",
        {"values": TYPICAL, "finance_rate": 0.05, "reinvest_rate": 0.08},
        _mirr,
        partial(_pinned, lambda *arguments: arguments, 0.1, 0.12),
        {"finance_rate": YEARLY_RATE, "reinvest_rate": YEARLY_RATE, **_STREAM},
        _build_mirr,
        arrays=("values", "finance_rate", "reinvest_rate"),
    ),
)

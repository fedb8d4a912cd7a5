"""Hypothesis strategies for the calls of each role. They shrink towards short, round inputs."""

from collections.abc import Callable
from fractions import Fraction
from functools import cache
from typing import Any

from hypothesis import strategies as st

from pyverify import strategies
from pyverify.conformance.calls import Call, call
from pyverify.conformance.vectors import dates_after
from pyverify.oracles.polynomials import with_roots
from pyverify.sampling import explore, sample

_CASES = 40

_amounts = st.integers(1, 1000) | st.integers(1, 10**7).map(lambda cents: cents / 100)
_signed = st.builds(lambda amount, side: amount * side, _amounts, st.sampled_from((1, -1, 0)))
_scales = st.sampled_from((0,) * 6 + (6, -6, 12, -12)).map(lambda power: 10**power)
_terms = st.integers(1, 12) | st.integers(1, 60) | st.integers(1, 480)
_when = st.integers(0, 1)
_rates = st.one_of(
    st.integers(1, 30).map(lambda percent: percent / 100),
    st.integers(-500, 2500).map(lambda points: points / 10_000),
    st.integers(4, 18).map(lambda power: 10.0**-power),
    st.sampled_from((0, 0.0, 1.0, -0.5, -0.9, -0.99, 10.0, 50.0)),
)


def _scaled(amounts: list[Any], scale: float) -> list[Any]:
    return [amount * (scale if scale == 1 else float(scale)) for amount in amounts]


@st.composite
def _with_chosen_rates(draw: st.DrawFn) -> list[Any]:
    tenths = draw(st.lists(st.integers(11, 40) | st.integers(1, 12), min_size=1, max_size=3))
    return [
        -int(c) * 10 ** (len(tenths) - j)
        for j, c in enumerate(with_roots([Fraction(1)], list(map(Fraction, tenths))))
    ]


@st.composite
def _level_stream(draw: st.DrawFn) -> list[Any]:
    return [-10 * draw(_amounts), *[draw(_amounts)] * draw(st.integers(1, 130))]


_shapes = st.one_of(
    st.lists(_signed, min_size=2, max_size=7),
    st.builds(lambda a, b: [-a, *b], _amounts, st.lists(_amounts, min_size=1, max_size=8)),
    _with_chosen_rates(),
    strategies.vk_streams(max_degree=8).map(lambda found: list(map(float, found.amounts))),
    _level_stream(),
)
_padding = st.sampled_from(([], [], [], [], [0], [0, 0]))
_streams = st.builds(
    lambda shape, scale, before, after: before + _scaled(shape, scale) + after,
    *(_shapes, _scales, _padding, _padding),
)


@st.composite
def _dated(draw: st.DrawFn) -> tuple[list[str], list[Any]]:
    amounts = draw(_streams)
    gap = st.sampled_from((365, 30, 0)) | st.integers(1, 800)
    gaps = draw(st.lists(gap, min_size=1, max_size=4))
    dates = dates_after((gaps * len(amounts))[: len(amounts) - 1])
    turn = draw(st.sampled_from((0, 0, 0, 1)))
    return dates[turn:] + dates[:turn], amounts[turn:] + amounts[:turn]


@st.composite
def _level(draw: st.DrawFn, role: str) -> Call:
    when, scale = draw(_when), draw(_scales)
    first, second = _scaled([draw(_amounts), draw(st.just(0) | _signed)], scale)
    if role in ("nper", "rate"):
        lead = draw(_rates if role == "nper" else _terms)
        return call(role, lead, -first, draw(st.integers(1, 100)) * first, second, when)
    rate, nper = draw(_rates), draw(_terms)
    per = [draw(st.integers(1, nper))] if role in ("ipmt", "ppmt") else []
    return call(role, rate, *per, nper, first, second, when)


@st.composite
def _polynomial(draw: st.DrawFn, role: str) -> Call:
    clustered = draw(strategies.clustered_streams(max_degree=12))
    coefficients, x = list(map(float, clustered.amounts)), float(clustered.factor)
    if not draw(st.booleans()):
        coefficients, x = draw(_streams), draw(st.integers(-200, 200)) / 100
    return call(role, coefficients, x, *([draw(st.integers(1, 4))] * (role == "derivative")))


@st.composite
def _iteration(draw: st.DrawFn, role: str) -> Call:
    """Halley's method has no global theorem, so it starts near the solution."""
    payments = list(map(float, draw(strategies.payment_plans(max_degree=20))))
    rate = draw(st.integers(-10, 30)) / 100
    later = sum(c / (1 + rate) ** t for t, c in enumerate(payments) if t)
    payments[0] = min(payments[0], round(later, 2))
    miss = draw(st.integers(-10, 10))
    guess = rate + miss / 500 if role == "halley" else round((1 + miss / 100) / (1 + rate), 3)
    return call(role, payments, payments[0] + later, guess)


@st.composite
def _bond(draw: st.DrawFn) -> Call:
    months = draw(st.integers(1, 24) | st.integers(1, 480))
    maturity = f"{2021 + months // 12}-{months % 12 + 1:02}-{draw(st.integers(1, 27)):02}"
    coupon_rate, price = draw(st.integers(0, 120)) / 1000, 100 + draw(st.integers(-360, 240)) / 4
    frequency = draw(st.sampled_from((1, 2, 4)))
    return call("bond_yield", "2021-01-10", maturity, coupon_rate, price, 100, frequency)


def _strategy(role: str) -> st.SearchStrategy[Call]:
    by_role = {
        "irr": st.builds(call, st.just(role), _streams),
        "npv": st.builds(call, st.just(role), _rates, _streams),
        "mirr": st.builds(call, st.just(role), _streams, _rates, _rates),
        "xirr": _dated().map(lambda flow: call(role, *flow)),
        "xnpv": st.builds(lambda rate, flow: call(role, rate, *flow), _rates, _dated()),
        "bond_yield": _bond(),
        **dict.fromkeys(("polyval", "derivative"), _polynomial(role)),
        **dict.fromkeys(("newton", "halley"), _iteration(role)),
    }
    return by_role.get(role, _level(role))


@cache
def sampled_calls(role: str, seed: int, effort: int) -> tuple[Call, ...]:
    """The same for every target."""
    return tuple(sample(_strategy(role), cases=_CASES * effort, seed=f"{seed} {role}"))


def shrink(role: str, seed: int, effort: int, shows: Callable[[Call], bool], budget: int) -> None:
    """Go through the sampled calls until one `shows` a fault, and then try simpler ones."""
    cases, key = _CASES * effort, f"{seed} {role}"
    explore(_strategy(role), lambda c: not shows(c), cases=cases, seed=key, shrinks=budget)

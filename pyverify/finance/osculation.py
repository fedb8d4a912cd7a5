"""A rate from one support rate, to third order, after Schöbe (1955)."""

import math
from collections.abc import Callable
from fractions import Fraction
from typing import NamedTuple

from flint import arb

from pyverify.kernels.inputs import Real, Reals, exact_number, exact_numbers, shown
from pyverify.rates.exact.balls import as_float, ball, ball_power, sharp_ball
from pyverify.rates.flow_input import exact_times

_NO_ESTIMATE = "no estimate exists from this support; try one that is nearer to the rate"

# Weights of the values at 0, 1, 2 and 3 steps from the support, and their divisor, for the first
# three derivatives. Those on the other side are the same, with the sign turned for an odd order.
_SEVEN_POINTS = (((0, 45, -9, 1), 60), ((-245, 270, -27, 2), 180), ((0, -13, 8, -1), 8))
_FIVE_POINT_SLOPE = ((0, 8, -1, 0), 12)
_SLOPES_MUST_AGREE_TO = Fraction(1, 10**6)


class Osculation(NamedTuple):
    rate: float
    error: float
    """Estimates `rate` less the true rate. It is no bound, and NaN without a third derivative."""


def _by_differences(
    function: Callable[[float], Real], support: Fraction, step: Fraction
) -> list[Fraction]:
    points = {k: float(support + k * step) for k in range(-3, 4)}
    values = {k: exact_number(f"function({at})", function(at)) for k, at in points.items()}

    def derivative(order: int, weights: tuple[int, ...], divisor: int) -> Fraction:
        total = sum(w * (values[k] + (-1) ** order * values[-k]) for k, w in enumerate(weights))
        return Fraction(total) / (divisor * step**order)

    found = [derivative(order, *rule) for order, rule in enumerate(_SEVEN_POINTS, 1)]
    if abs(found[0] - derivative(1, *_FIVE_POINT_SLOPE)) > _SLOPES_MUST_AGREE_TO * abs(found[0]):
        raise ValueError(
            f"function is not smooth over steps of {float(step)} around the support;"
            " pass a smaller step, or its derivatives"
        )
    return [values[0], *found]


def osculating_inverse(
    function: Callable[[float], Real] | Reals, target: Real, support: Real, *, step: Real = 2**-13
) -> Osculation:
    """Estimates the rate at which a function has the value `target`, from its shape at `support`.

    Pass the function's value and its first two or three derivatives there. Or pass the function,
    which is then differentiated from its values at seven rates that lie `step` apart.
    """
    start = exact_number("support", support)
    if callable(function):
        shape = _by_differences(function, start, exact_number("step", step, above=0))
    else:
        shape = exact_numbers("function", function)
    if len(shape) not in (3, 4):
        raise ValueError(f"function={shown(function)} must hold a value and 2 or 3 derivatives")
    value, slope, curvature, *third = shape
    if not slope:
        raise ValueError(f"the function's slope is 0 at support={shown(support)}")
    gap, bend = exact_number("target", target) - value, curvature / (2 * slope)
    if not bend * gap + slope:
        raise ValueError(_NO_ESTIMATE)
    shift = gap / (bend * gap + slope)
    error = (
        as_float(lambda: ball((third[0] / (6 * slope) - bend**2) * shift**3)) if third else math.nan
    )
    return Osculation(as_float(lambda: ball(start + shift)), error)


def _quotient(parts: Callable[[], tuple[arb, arb]]) -> float:
    if sharp_ball(lambda: parts()[1]).is_zero():
        raise ValueError(_NO_ESTIMATE)
    return as_float(lambda: arb.__truediv__(*parts()))


def zwinggi_rate(
    payments: Reals, present_value: Real, support: Real, *, times: Reals | None = None
) -> float:
    """Zwinggi's estimate of the yield of payments at `times`, or else at 0, 1, 2..."""
    amounts, cost = (
        exact_numbers("payments", payments),
        exact_number("present_value", present_value),
    )
    stream = list(zip(amounts, exact_times(times, len(amounts)), strict=True))
    growth = 1 + exact_number("support", support, above=-1)

    def parts() -> tuple[arb, arb]:
        values = [(ball(a) * ball_power(ball(growth), -t), ball(t)) for a, t in stream]
        gap = ball(cost) - sum(value for value, _ in values)
        m1 = sum(value * t for value, t in values)
        m2 = sum(value * t * (t - 1) for value, t in values)
        # The rate is growth / (1 + epsilon) - 1, for epsilon = 2 gap m1 / below.
        below = gap * m2 + 2 * m1 * m1
        return ball(growth - 1) * below - 2 * gap * m1, below + 2 * gap * m1

    return _quotient(parts)


def meidell_rate(payments: Reals, present_value: Real, support: Real) -> float:
    """Meidell's form of the same estimate, from the redemptions of a loan at the rate `support`."""
    now, *later = exact_numbers("payments", payments)
    cost, rate = (
        exact_number("present_value", present_value) - now,
        exact_number("support", support, above=-1),
    )
    if not rate:
        raise ValueError("support=0 is outside Meidell's formula; use zwinggi_rate")

    def parts() -> tuple[arb, arb]:
        v, debt, s0, s1 = ball(1 / (1 + rate)), arb(0), arb(0), arb(0)
        for t, payment in reversed(list(enumerate(later, 1))):
            before = (debt + ball(payment)) * v
            redeemed = (before - debt) * v**t
            debt, s0, s1 = before, s0 + redeemed, s1 + t * redeemed * v
        # The rate is support (1 + 1 / N), for N = above / below.
        below = (debt - ball(cost)) * (debt - s0)
        above = (ball(cost) - s0) * (debt - s0) + ball(rate) * s1 * (debt - ball(cost))
        return ball(rate) * (above + below), above

    return _quotient(parts)

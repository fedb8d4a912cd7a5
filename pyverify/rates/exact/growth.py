"""What 1 grows to under each interest model, in balls."""

import math
from fractions import Fraction

from flint import arb

from pyverify.rates.exact.balls import ball, to_fraction
from pyverify.rates.models import Model


def _periods(model: Model) -> arb:
    """Interest in advance is compound interest with the sign of the frequency turned."""
    return ball(-model.frequency if model.compounding == "advance" else model.frequency)


def force(model: Model, rate: arb) -> arb:
    """The force of interest. For a mixed model, that of its whole periods."""
    if model.compounding == "continuous":
        return rate
    return _periods(model) * (rate / _periods(model)).log1p()


def growth(model: Model, rate: arb, time: Fraction) -> arb:
    if model.compounding == "simple":
        return 1 + rate * ball(time)
    if model.compounding == "mixed":
        whole = math.floor(time * model.frequency) / model.frequency
        return (force(model, rate) * ball(whole)).exp() * (1 + rate * ball(time - whole))
    return (force(model, rate) * ball(time)).exp()


def rate_for(model: Model, factor: arb, time: Fraction) -> arb:
    """The rate that grows 1 to `factor`. Under a mixed model, the time must be whole periods."""
    if model.compounding == "simple":
        return (factor - 1) / ball(time)
    if model.compounding == "continuous":
        return factor.log() / ball(time)
    return _periods(model) * (factor.log() / ball(time) / _periods(model)).expm1()


def time_for(model: Model, rate: arb, factor: arb) -> arb:
    if model.compounding == "simple":
        return (factor - 1) / rate
    time = factor.log() / force(model, rate)
    if model.compounding != "mixed" or not time.is_finite():
        return time
    # Growth is continuous, so at the very end of a period either count of them will do.
    whole = math.floor(to_fraction(time) * model.frequency) / model.frequency
    return ball(whole) + (factor / growth(model, rate, whole) - 1) / rate

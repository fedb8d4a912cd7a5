"""A rate that carries its convention."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np
from flint import arb

from pyverify.kernels.formulas import common_shape
from pyverify.kernels.inputs import (
    Floats,
    Real,
    Reals,
    exact_number,
    exact_numbers,
    real_array,
    shown,
    whole_number,
)
from pyverify.rates.exact import growth as formulas
from pyverify.rates.exact.balls import (
    as_float,
    ball,
    sharp_ball,
    sharp_balls,
    to_float,
    to_fraction,
)
from pyverify.rates.flow_input import exact_times
from pyverify.rates.models import Model
from pyverify.rates.solver import solve

_FACTOR_BITS = 128


@dataclass(frozen=True)
class InterestRate:
    """`rate` per unit of time, credited `frequency` times in each. With m for the frequency and z
    for the rate, 1 grows in time t to:

    - "compound": (1 + z/m)^(mt), an effective rate for m = 1 and a nominal one otherwise;
    - "simple": 1 + zt;
    - "mixed": compound for the whole periods in t, and simple for the rest;
    - "continuous": e^(zt), which an infinite frequency also gives;
    - "advance": (1 - z/m)^(-mt), with interest paid at the start of each period.

    Each result is less than an ulp from the exact one.
    """

    rate: Real
    compounding: str = "compound"
    frequency: Real = 1

    def __post_init__(self) -> None:
        low, high = self._model.rate_range
        if not low < self._exact < high:
            limit = f"above {low}" if self._exact <= low else f"below {high}"
            raise ValueError(f"rate={shown(self.rate)} must be {limit}, or a period leaves nothing")

    @cached_property
    def _model(self) -> Model:
        return Model.named(self.compounding, self.frequency)

    @cached_property
    def _exact(self) -> Fraction:
        return exact_number("rate", self.rate)

    @property
    def force(self) -> float:
        """The equivalent continuous rate."""
        return as_float(lambda: force_ball(self))

    def _factor(self, time: Real, power: int) -> float:
        exact = exact_number("time", time)
        return as_float(lambda: growth_ball(self, exact) ** power)

    def growth(self, time: Reals = 1) -> Any:
        """What 1 at time 0 is worth at `time`, which may be an array."""
        return elementwise(lambda time: self._factor(time, 1), time=time)

    def discount(self, time: Reals = 1) -> Any:
        """What 1 at `time` is worth at time 0."""
        return elementwise(lambda time: self._factor(time, -1), time=time)

    def present_value(self, amounts: Reals, times: Reals | None = None) -> float:
        """The value at time 0 of amounts at `times`, or at the times 0, 1, 2..."""
        exact = exact_numbers("amounts", amounts)
        due_at = exact_times(times, len(exact))
        return as_float(lambda: value_ball(self, exact, due_at))

    def to(self, compounding: str, frequency: Real = 1, *, time: Real = 1) -> "InterestRate":
        """The rate of another convention that gives the same growth over `time`.

        The time matters only if one of the two is simple or mixed.
        """
        target, span = Model.named(compounding, frequency), exact_number("time", time, above=0)
        if compounding == "mixed" and (span * target.frequency).denominator > 1:
            rate = self._mixed_rate(frequency, span)
        else:
            rate = as_float(lambda: formulas.rate_for(target, growth_ball(self, span), span))
        if not target.rate_range[0] < rate < target.rate_range[1]:
            raise ValueError(
                f"the equivalent of rate={shown(self.rate)} rounds to {rate}, out of range"
            )
        return InterestRate(rate, compounding, frequency)

    def _mixed_rate(self, frequency: Real, time: Fraction) -> float:
        """It has no closed form. The factor needs its digits both next to 0 and next to 1."""
        gain = sharp_ball(lambda: growth_ball(self, time) - 1, _FACTOR_BITS)
        factor = sharp_ball(lambda: growth_ball(self, time), _FACTOR_BITS)
        amounts = [Fraction(-1), 1 + to_fraction(gain) if gain > -0.5 else to_fraction(factor)]
        found = solve(amounts, times=[Fraction(0), time], compounding="mixed", frequency=frequency)
        if not found.roots:
            raise ValueError(
                f"no mixed rate gives that growth by time={float(time)}, or it spans too many"
                " periods"
            )
        return found.rate

    def time_to_multiply(self, factor: Real = 2) -> float:
        """The time in which a capital becomes `factor` times as large."""
        exact = exact_number("factor", factor, above=0)
        if exact == 1:
            return 0.0
        if (exact - 1) * self._exact <= 0:
            raise ValueError(f"rate={shown(self.rate)} never multiplies by factor={shown(factor)}")
        return as_float(lambda: formulas.time_for(self._model, ball(self._exact), ball(exact)))

    def interest_by_order(self, periods: int) -> Floats:
        """What 1 grows to in whole periods, in parts: 1, its interest, interest on that..."""
        count = whole_number("periods", periods, minimum=0)
        if self._model.compounding not in ("compound", "mixed"):
            raise ValueError(f"{self._model.compounding} interest has no periods to earn orders in")
        rate = self._exact / self._model.frequency
        parts = sharp_balls(
            lambda: [arb.bin_uiui(count, k) * ball(rate) ** k for k in range(count + 1)]
        )
        return np.array(list(map(to_float, parts)))


def growth_ball(rate: InterestRate, time: Fraction) -> arb:
    if rate.compounding == "simple" and 1 + rate._exact * time <= 0:
        raise ValueError(
            f"simple interest at rate={shown(rate.rate)} leaves nothing at time {float(time)}"
        )
    return formulas.growth(rate._model, ball(rate._exact), time)


def force_ball(rate: InterestRate) -> arb:
    if not rate._model.has_constant_force:
        raise ValueError(
            f"{rate.compounding} interest has no constant force; convert it with .to(), or value"
            " each payment with .present_value()"
        )
    return formulas.force(rate._model, ball(rate._exact))


def value_ball(rate: InterestRate, amounts: list[Fraction], times: Iterable[Fraction | int]) -> arb:
    payments = zip(amounts, map(Fraction, times), strict=True)
    return sum((ball(amount) / growth_ball(rate, time) for amount, time in payments), arb(0))


def elementwise(function: Callable[..., float], **arguments: Any) -> Any:
    """A float for numbers and InterestRates, and an array if there are arrays."""
    arrays = {
        name: np.array(value) if isinstance(value, InterestRate) else real_array(name, value)
        for name, value in arguments.items()
    }
    shape = common_shape(arrays)
    columns = [np.broadcast_to(array, shape).ravel().tolist() for array in arrays.values()]
    results = list(map(function, *columns))
    return np.reshape(results, shape) if shape else results[0]


def as_interest_rate(rate: InterestRate | Real) -> InterestRate:
    """A plain number is an effective rate."""
    return rate if isinstance(rate, InterestRate) else InterestRate(rate)

"""How far an answer may lie from the truth."""

from typing import NamedTuple

from flint import arb, fmpq

from pyverify.conformance.truths import Rates, Value
from pyverify.oracles.rounding import UNIT, exact

_UNDERFLOW = fmpq(1, 10**290)


class Tolerance(NamedTuple):
    relative: float

    def noise(self, steps: int) -> fmpq:
        """A relative change in the inputs that is no fault. It covers a stable method's errors."""
        return max(exact(self.relative) / 1000, (20 + 2 * steps) * UNIT)

    def for_value(self, truth: Value) -> arb:
        noise = self.noise(truth.steps) * truth.sensitivity
        return self.relative * abs(truth.value) + noise + _UNDERFLOW

    def for_rate(self, rate: arb) -> arb:
        return self.relative * abs(rate).max(1)

    def admits(self, truth: Value | Rates, answer: float) -> bool:
        """A comparison that balls cannot decide goes to the target."""
        if isinstance(truth, Value):
            return not abs(answer - truth.value) > self.for_value(truth)
        near = any(not abs(answer - rate) > self.for_rate(rate) for rate in truth.rates)
        return near or truth.fits(arb(answer), self.noise(truth.steps))


ROUGHLY = Tolerance(1e-3)
"""An answer within this is inaccurate rather than wrong."""


def checked_tolerance(relative: float) -> Tolerance:
    if not 1e-15 <= relative <= 0.1:
        raise ValueError(f"tolerance={relative} must lie between 1e-15 and 0.1")
    return Tolerance(relative)

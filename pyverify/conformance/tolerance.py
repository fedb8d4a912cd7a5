"""How far an answer may lie from the truth."""

from typing import NamedTuple

from flint import arb, fmpq

from pyverify.oracles.rounding import UNIT, exact


class Tolerance(NamedTuple):
    relative: float
    absolute: float = 0.0

    def noise(self, steps: int) -> fmpq:
        """A relative change in the inputs that is no fault. It covers a stable method's errors."""
        return max(exact(self.relative) / 1000, (20 + 2 * steps) * UNIT)

    def around(self, size: arb) -> arb:
        return self.relative * size + self.absolute

    def roughly(self) -> "Tolerance":
        """An answer within this is inaccurate rather than wrong."""
        return Tolerance(1e-3, self.absolute)


def checked_tolerance(relative: float, absolute: float = 0.0) -> Tolerance:
    if not 1e-15 <= relative <= 0.1:
        raise ValueError(f"tolerance={relative} must lie between 1e-15 and 0.1")
    if not 0 <= absolute <= 1:
        raise ValueError(f"absolute tolerance={absolute} must lie between 0 and 1")
    return Tolerance(relative, absolute)

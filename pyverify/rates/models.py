"""The interest models, by name. `exact/growth.py` holds their formulas."""

import math
from fractions import Fraction
from typing import Any, NamedTuple

from pyverify.kernels.inputs import exact_number, is_infinite, one_of, shown

COMPOUNDINGS = ("compound", "simple", "mixed", "continuous", "advance")


class Model(NamedTuple):
    compounding: str = "compound"
    frequency: Fraction = Fraction(1)
    """Interest periods per unit of time."""

    @classmethod
    def named(cls, compounding: str, frequency: Any) -> "Model":
        one_of("compounding", compounding, COMPOUNDINGS)
        if type(frequency) is int and frequency == 1:
            return cls(compounding)
        periods = times_per_unit(frequency)
        if periods is None and compounding != "simple":
            return cls("continuous")
        if periods is None or (periods != 1 and compounding in ("simple", "continuous")):
            raise ValueError(
                f"frequency={shown(frequency)} has no meaning for {compounding} interest"
            )
        return cls(compounding, periods)

    @property
    def has_constant_force(self) -> bool:
        """Whether growth depends only on the length of a span, not on where it starts."""
        return self.compounding not in ("simple", "mixed")

    @property
    def rate_range(self) -> tuple[Fraction | float, Fraction | float]:
        """The rates lie strictly between these. Each period then leaves more than nothing."""
        if self.compounding == "advance":
            return -math.inf, self.frequency
        return -math.inf if self.compounding == "continuous" else -self.frequency, math.inf


EFFECTIVE = Model()


def times_per_unit(frequency: Any) -> Fraction | None:
    """None for an infinite frequency."""
    if is_infinite("frequency", frequency):
        return None
    return exact_number("frequency", frequency, above=0)

"""Classes and pinned values that the roles of finance share."""

from random import Random
from typing import NamedTuple

from pyverify.conformance.roles.role import Classes, between, one_of

SCALES = (1e-150, 1e-11, 1e-6, 1e9, 1e12, 1e15, 1e150)
PINNED_RATES: dict[str, tuple[float, ...]] = {
    "ordinary": (0.005, 0.1),
    "zero-rate": (0, 0.0),
    "tiny-rate": (1e-8, 1e-12, 1e-17, -1e-12),
    "negative-rate": (-0.02,),
    "near-minus-one": (-0.95, -0.999),
    "huge-rate": (0.5, 25.0),
}

YEARLY_RATE = Classes(
    {
        "zero": one_of(0, 0.0),
        "low": between(5, 20, over=1000),
        "usual": between(12, 72, over=400),
        "high": between(25, 150, over=100),
        "100 %": one_of(1, 1.0),
        "negative": between(-30, -5, over=1000),
        "heavy loss": between(-48, -15, over=100),
    },
    {
        "tiny": lambda random: random.choice((1, 1, -1)) * 10.0 ** -random.randint(6, 18),
        "near -100 %": one_of(-0.9, -0.99),
        "huge": one_of(10.0, 50.0),
    },
)
SIDE = Classes({"paid first": one_of(-1), "received first": one_of(1)})


def per_period(rate: float, periods_a_year: int) -> float:
    """A hard rate stays as it is, so that it stays hard."""
    is_divided = periods_a_year > 1 and -0.9 < rate < 10 and abs(rate) > 1e-4
    return float(f"{rate / periods_a_year:.3g}") if is_divided else rate


class Size(NamedTuple):
    scale: float
    decimals: int

    def amount(self, random: Random, times: float = 1) -> float:
        """A positive one."""
        return self.rounded(random.uniform(0.2, 2) * times * self.scale)

    def rounded(self, amount: float) -> float:
        """What would round to 0, or is too large to have cents, keeps six digits."""
        if not 10.0**-self.decimals <= abs(amount) < 1e12:
            return float(f"{amount:.6g}")
        return round(amount, self.decimals) if self.decimals else round(amount)


SIZE = Classes(
    {
        "whole": one_of(Size(1000, 0)),
        "with cents": one_of(Size(500, 2), Size(20_000, 2)),
        "small": one_of(Size(1, 2)),
        "millions": one_of(Size(3e6, 0), Size(1e7, 2)),
    },
    {"minute": one_of(Size(1e-6, 0), Size(1e-12, 0)), "vast": one_of(Size(1e13, 0), Size(1e18, 0))},
)


def like(amount: float, others: list[float]) -> float:
    """Whole if the others are, and else in cents."""
    return Size(1, 0 if all(other == int(other) for other in others) else 2).rounded(amount)

"""Bleicher's (1888) quantities, by adding up the payments. The names are his.

Interest is given by the growth over one step, and every time is a whole number of steps.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction
from typing import Generic, TypeAlias

from pyverify.oracles.numbers import Powered

Time: TypeAlias = Fraction | int


@dataclass(frozen=True)
class Interest(Generic[Powered]):
    growth: Powered
    steps_per_year: int

    def F(self, time: Time = 1) -> Powered:
        steps = Fraction(time) * self.steps_per_year
        if steps.denominator > 1:
            raise ValueError(f"{time} is not a whole number of steps")
        return self.growth ** int(steps)

    def D(self, time: Time = 1) -> Powered:
        return self.F(-time)

    def j(self, r: int = 1) -> Powered:
        return (self.F(Fraction(1, r)) - 1) * r

    def d(self, r: int = 1) -> Powered:
        return self.j(r) * self.D(Fraction(1, r))

    def value(self, amounts: Iterable[Powered | int], gap: Time = 1, *, due: bool) -> Powered:
        """The present value of a payment every `gap`."""
        discount, value = self.D(gap), self.growth * 0
        for amount in reversed(list(amounts)):
            value = value * discount + amount
        return value if due else value * discount

    def V(self, t: int, r: int = 1) -> Powered:
        return self.value([1] * (t * r), Fraction(1, r), due=True) / r

    def N(self, t: int, r: int = 1) -> Powered:
        return self.value([1] * (t * r), Fraction(1, r), due=False) / r

    def C(self, t: int, r: int = 1) -> Powered:
        return self.V(t, r) * self.F(t)

    def c(self, t: int, r: int = 1) -> Powered:
        return self.N(t, r) * self.F(t)

    def Pi(self, p: Time = 1) -> Powered:
        """The capital whose interest for a time p is 1."""
        return (self.F(p) - 1) ** -1

    def Pd(self, p: Time = 1) -> Powered:
        return self.Pi(p) + 1

    def balances(self, debt: Powered, payments: Iterable[Powered], r: int = 1) -> list[Powered]:
        """What is owed at first, and after each of r payments a year."""
        owed = [debt]
        for payment in payments:
            owed.append(owed[-1] * self.F(Fraction(1, r)) - payment)
        return owed

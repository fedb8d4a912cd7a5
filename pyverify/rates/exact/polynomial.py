"""A stream as a sparse polynomial with integer coefficients."""

import math
from collections.abc import Iterable
from fractions import Fraction
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

from flint import arb, arb_poly, fmpz_poly

from pyverify.rates.exact.work import Work
from pyverify.rates.flows import ExactFlow

_COST_OF_A_SPARSE_TERM = 12
MAX_DENSE_DEGREE = 140_000
"""Beyond it, gcds and square-free factors take too long."""


class Bracket(NamedTuple):
    """Exact ends with one simple root between them. f has the sign `first_sign` at `low`."""

    low: arb
    high: arb
    first_sign: int


class Polynomial:
    """The sum of coefficient * x^exponent, over rising exponents."""

    def __init__(self, terms: Iterable[tuple[int, int]]) -> None:
        self.terms = [(exponent, coefficient) for exponent, coefficient in terms if coefficient]
        self._rows: dict[int, Polynomial] = {}
        self._balls: tuple[int, arb_poly] | None = None

    @classmethod
    def of_flow(cls, flow: ExactFlow) -> tuple["Polynomial", Fraction]:
        """The present value, where x discounts over the longest step that fits; and that step."""
        terms = cls(zip(flow.ticks, flow.amounts, strict=True)).terms
        origin = terms[0][0] if terms else 0
        step = math.gcd(*(tick - origin for tick, _ in terms)) or 1
        polynomial = cls(((tick - origin) // step, amount) for tick, amount in terms)
        return polynomial, Fraction(step, flow.ticks_per_year)

    @classmethod
    def of_dense(cls, dense: fmpz_poly) -> "Polynomial":
        return cls(enumerate(map(int, dense.coeffs())))

    @property
    def degree(self) -> int:
        return self.terms[-1][0] if self.terms else 0

    @cached_property
    def dense(self) -> fmpz_poly:
        coefficients = [0] * (self.degree + 1)
        for exponent, coefficient in self.terms:
            coefficients[exponent] = coefficient
        return fmpz_poly(coefficients)

    @cached_property
    def absolute(self) -> "Polynomial":
        return Polynomial((exponent, abs(coefficient)) for exponent, coefficient in self.terms)

    @property
    def first_sign(self) -> int:
        return 1 if self.terms[0][1] > 0 else -1

    @cached_property
    def sign_at_one(self) -> int:
        total = sum(coefficient for _, coefficient in self.terms)
        return (total > 0) - (total < 0)

    @cached_property
    def sign_changes(self) -> int:
        return sum((a > 0) != (b > 0) for (_, a), (_, b) in pairwise(self.terms))

    def reversed(self) -> "Polynomial":
        """Has the reciprocal roots."""
        degree = self.degree
        return Polynomial((degree - exponent, c) for exponent, c in reversed(self.terms))

    def row(self, order: int) -> "Polynomial":
        """Its value at x is the coefficient of y^order in f(x (1 + y))."""
        if order and order not in self._rows:
            self._rows[order] = Polynomial((k, c * math.comb(k, order)) for k, c in self.terms)
        return self._rows[order] if order else self

    def at(self, x: arb, work: Work) -> arb:
        sparse_cost = _COST_OF_A_SPARSE_TERM * len(self.terms)
        work.spend(min(self.degree, sparse_cost))
        if self.degree <= sparse_cost:
            if self._balls is None or self._balls[0] != work.precision:
                self._balls = work.precision, arb_poly(self.dense)
            return arb(self._balls[1](x))
        total, above = arb(0), self.degree
        powers: dict[int, arb] = {}
        for exponent, coefficient in reversed(self.terms):
            if (gap := above - exponent) not in powers:
                powers[gap] = x**gap
            total, above = total * powers[gap] + coefficient, exponent
        return total * x**above


def sign_of(ball: arb) -> int:
    """0 if the ball holds 0."""
    return 1 if ball > 0 else -1 if ball < 0 else 0

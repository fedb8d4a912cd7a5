"""Rounds the rate of a bracketed root correctly, by comparing it with points between doubles."""

import struct
from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from functools import cache

from flint import arb, fmpz

from pyverify.rates.exact.balls import (
    as_decimal,
    ball,
    ball_power,
    decimal_bits,
    to_float,
    to_fraction,
)
from pyverify.rates.exact.isolation import sign_in_bracket
from pyverify.rates.exact.polynomial import Bracket, Polynomial, sign_of
from pyverify.rates.exact.reduction import Reduced
from pyverify.rates.exact.work import Work

_INFINITY = 0x7FF << 52  # its place in the order of the doubles
_MAX_NEWTON_STEPS = 300


def _place(value: float) -> int:
    size: int = struct.unpack("<q", struct.pack("<d", abs(value)))[0]
    return -size if value < 0 else size


def _double(place: int) -> float:
    size: float = struct.unpack("<d", struct.pack("<q", abs(place)))[0]
    return -size if place < 0 else size


def _boundary_above(place: int) -> Fraction:
    """Where rounding changes from this double to the next."""
    if place < 0:
        return -_boundary_above(-place - 1)
    above = Fraction(2**1024) if place + 1 == _INFINITY else Fraction(_double(place + 1))
    return (Fraction(_double(place)) + above) / 2


def nearest_double(compare: Callable[[Fraction], int], estimate: float) -> float:
    """For a number, given the sign of its difference from any rational."""

    @cache
    def beyond(place: int) -> int:
        if not -_INFINITY <= place < _INFINITY:
            return 1 if place < 0 else -1
        return compare(_boundary_above(place))

    high = min(_place(estimate), _INFINITY)
    low, stride = high - 1, 1
    while beyond(low) <= 0:
        low, high, stride = low - stride, low, 2 * stride
    while beyond(high) > 0:
        low, high, stride = high, high + stride, 2 * stride
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (middle, high) if beyond(middle) > 0 else (low, middle)
    return _double(high + high % 2 if beyond(high) == 0 else high)


def _has_rational_root(terms: list[tuple[int, int]], root: Fraction) -> bool:
    """For a root below 1. At a rational root, all of Horner's sums are whole numbers."""
    total, above = 0, terms[-1][0]
    for exponent, coefficient in reversed(terms):
        if total:
            gap = above - exponent
            if gap * (root.denominator.bit_length() - 1) > total.bit_length():
                return False
            total, rest = divmod(total, root.denominator**gap)
            if rest:
                return False
            total *= root.numerator**gap
        total, above = total + coefficient, exponent
    return total == 0


def vanishes_at_power(f: Polynomial, base: Fraction, power: Fraction) -> bool:
    """Whether f(base^power) = 0 exactly, for 0 < base < 1 and power > 0."""
    index = power.denominator
    for prime, times in fmpz(index).factor():
        for _ in range(times):
            parts = (int(fmpz(part).root(int(prime))) for part in base.as_integer_ratio())
            if (root := Fraction(*parts)) ** int(prime) != base:
                break
            base, index = root, index // int(prime)
    # Now y^index - base is irreducible, so 1, y, ..., y^(index - 1) are independent.
    classes = defaultdict(list)
    for exponent, coefficient in f.terms:
        whole, rest = divmod(exponent * power.numerator, index)
        classes[rest].append((whole, coefficient))
    return all(_has_rational_root(terms, base) for terms in classes.values())


@dataclass
class BracketedRate:
    """The root of the reduced f in the bracket is q^(-side * step)."""

    reduced: Reduced
    bracket: Bracket
    side: int
    """The sign of the rate."""
    work: Work

    def compare(self, rate: Fraction) -> int:
        """The sign of the exact rate less this one."""
        f, step, quote = self.reduced
        if rate * self.side <= 0:
            return self.side
        base = None
        if quote:
            q = quote.factor(rate)
            if q is None or q <= 0:
                return -self.side
            base = q**-self.side
        while True:
            # A power of e is transcendental, so it is no root, and the loop ends.
            x = ball_power(ball(base), step) if base else ball(-abs(rate) * step).exp()
            if sign := sign_in_bracket(f, self.bracket, x, self.work):
                return -self.side * sign
            inside = self.bracket.low < x < self.bracket.high
            if base and inside and vanishes_at_power(f, base, step):
                return 0
            self.work.double_precision()

    def _estimate(self) -> arb:
        """Newton's method with bisection. It only saves comparisons, and proves nothing."""
        (f, step_of_time, quote), work = self.reduced, self.work
        low, high, first_sign = self.bracket
        x, last, before_last = high, arb(2), arb(2)
        digits = arb(2) ** -70 * ball(step_of_time).min(1).mid()
        for _ in range(_MAX_NEWTON_STEPS):
            value = f.at(x, work)
            step = -value / f.row(1).at(x, work).mid()
            if abs(step) < digits * abs(1 - x - x * step):
                break
            if not sign_of(value) or abs(step) < arb(2) ** (16 - work.precision):
                work.double_precision()
                continue
            low, high = (x, high) if sign_of(value) == first_sign else (low, x)
            following = (x + x * step).mid()
            if not (low < following < high and abs(step) < before_last / 2):
                following = (low * high).sqrt().mid()
            x, last, before_last = following, abs(following / x - 1).mid(), last
        log_of_q = x.log() * -self.side / ball(step_of_time)
        return quote.rate(log_of_q) if quote else log_of_q

    def rounded(self) -> tuple[float, float]:
        """The doubles nearest to the rate and to 1 + rate."""
        estimate = self._estimate()
        return (
            nearest_double(self.compare, to_float(estimate)),
            nearest_double(lambda q: self.compare(q - 1), to_float(1 + estimate)),
        )

    def decimal(self) -> Decimal:
        """The rate to the digits of the current context, by bisection."""
        size = abs(to_fraction(self._estimate())) or Fraction(1)
        low, high, stretch = size, size, 1 + Fraction(1, 2**60)

        def is_further_than(size: Fraction) -> bool:
            return self.compare(self.side * size) == self.side

        while not is_further_than(low) or is_further_than(high):
            low, high, stretch = low / stretch, high * stretch, 2 * stretch - 1
        while (high - low) * 2 ** (decimal_bits() + 30) > low:
            middle = (low + high) / 2
            low, high = (middle, high) if is_further_than(middle) else (low, middle)
        return as_decimal(lambda: ball(self.side * high))

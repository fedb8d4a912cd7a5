"""Rounds the rate of a bracketed root correctly, by comparing it with points between doubles."""

import struct
from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from functools import cache

from flint import arb, fmpq, fmpz

from pyverify.rates.exact.isolation import sign_in_bracket
from pyverify.rates.exact.polynomial import Bracket, Polynomial, sign_of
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
    above = Fraction(2**1024) if place + 1 == _INFINITY else Fraction(_double(place + 1))
    return (Fraction(_double(place)) + above) / 2


def nearest_double(compare: Callable[[Fraction], int], estimate: float) -> float:
    """For a number above -1, given the sign of its difference from any rational."""

    @cache
    def beyond(place: int) -> int:
        if place < _place(-1.0) or place >= _INFINITY:
            return 1 if place < 0 else -1
        return compare(_boundary_above(place))

    low, high, stride = _place(estimate) - 1, _place(estimate), 1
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


def ball_power(base: arb, power: Fraction) -> arb:
    return base ** arb(fmpq(power.numerator, power.denominator))


@dataclass
class BracketedRate:
    """The root of f in the bracket is (1 + rate)^(-side * step)."""

    f: Polynomial
    bracket: Bracket
    step: Fraction
    side: int
    """The sign of the rate."""
    work: Work

    def compare(self, growth: Fraction) -> int:
        """The sign of 1 + rate - growth."""
        if growth <= 0:
            return 1
        base = growth**-self.side
        if base >= 1:
            return self.side
        while True:
            x = ball_power(arb(fmpq(base.numerator, base.denominator)), self.step)
            if sign := sign_in_bracket(self.f, self.bracket, x, self.work):
                return -self.side * sign
            inside = self.bracket.low < x < self.bracket.high
            if inside and vanishes_at_power(self.f, base, self.step):
                return 0
            self.work.double_precision()

    def _estimate(self) -> arb:
        """Newton's method with bisection. It only saves comparisons, and proves nothing."""
        f, work = self.f, self.work
        low, high, first_sign = self.bracket
        x, last, before_last = high, arb(2), arb(2)
        digits = arb(2) ** -70 * min(1.0, float(self.step))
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
        return x

    def rounded(self) -> tuple[float, float]:
        """The doubles nearest to the rate and to 1 + rate."""
        force = self._estimate().log() * -self.side * self.step.denominator / self.step.numerator
        rate = nearest_double(lambda r: self.compare(1 + r), to_float(force.expm1()))
        return rate, nearest_double(self.compare, to_float(force.exp()))


def to_float(ball: arb) -> float:
    return float(ball.mid())

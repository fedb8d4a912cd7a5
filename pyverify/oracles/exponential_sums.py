"""The real roots of f(u) = Σ c exp(-t u), a present value at the force of interest u.

By Rolle's theorem, the roots of the derivative of f(u) exp(s u) cut the line into pieces that hold
one root of f at most. With s at a sign change of the c, that derivative has one sign change fewer.
Callers set FLINT's precision to BITS.
"""

from collections import defaultdict
from collections.abc import Iterable
from itertools import pairwise

from flint import arb, fmpq

from pyverify.oracles.numbers import sign

BITS = 192
_TOUCH = fmpq(1, 2**150)
"""Balls cannot tell a tangent from a near miss. Below this share of its terms, a value is 0."""


class ExponentialSum:
    def __init__(self, terms: Iterable[tuple[int, fmpq]], ticks_per_unit: int, blur: fmpq = _TOUCH):
        """A term is (t in ticks, c). `value` holds for all c within a relative `blur` of these."""
        self.ticks_per_unit = ticks_per_unit
        net: dict[int, fmpq] = defaultdict(fmpq)
        gross: dict[int, fmpq] = defaultdict(fmpq)
        for tick, amount in terms:
            net[tick] += amount
            gross[tick] += abs(amount)
        self.terms = [(tick, net[tick]) for tick in sorted(net) if net[tick]]
        self._balls = [(t, arb(net[t]) + arb(0, gross[t] * blur)) for t in sorted(net)[::-1]]

    def value(self, u: arb) -> arb:
        discount, value, later = (-u / self.ticks_per_unit).exp(), arb(0), None
        for tick, amount in self._balls:
            if later is not None:
                value *= discount if later - tick == 1 else discount ** (later - tick)
            value, later = value + amount, tick
        return value * discount ** (later or 0)

    def sign(self, u: arb) -> int:
        """0 unless it is certain."""
        return sign(self.value(u))

    def derivative(self, shift: int = 0) -> "ExponentialSum":
        """That of f(u) exp(shift u), over exp(shift u). The shift is in ticks."""
        slopes = ((t, c * fmpq(shift - t, self.ticks_per_unit)) for t, c in self.terms)
        return ExponentialSum(slopes, self.ticks_per_unit)

    def roots(self) -> list[tuple[arb, bool]]:
        """Each root in ascending order, and whether f is flat there."""
        changes = [t for (t, a), (_, b) in pairwise(self.terms) if sign(a) != sign(b)]
        if not changes:
            return []
        turns = [u for u, _ in self.derivative(changes[0]).roots()]
        # Further out, the first or the last term outweighs all others.
        size = sum(abs(c) for _, c in self.terms)
        low, high = (
            ((2 * arb(size / abs(self.terms[end][1]))).log() * side * self.ticks_per_unit).mid()
            for end, side in ((-1, -1), (0, 1))
        )
        cuts = [(u, self.sign(u)) for u in (low, *(u for u in turns if low < u < high), high)]
        found = []
        for (left, left_sign), (right, right_sign) in pairwise(cuts):
            if left_sign * right_sign < 0:
                found.append((self._root_between(left, right), False))
            elif not right_sign:
                found.append((right, True))
        return found

    def _root_between(self, low: arb, high: arb) -> arb:
        """By Ridders' method, which at least halves the bracket in each round."""
        ends = [(u, self.value(u)) for u in (low, high)]
        while True:
            (low, at_low), (high, at_high) = ends
            middle = arb(0) if low < 0 < high else ((low + high) / 2).mid()
            at_middle = self.value(middle)
            if not sign(at_middle) or not low < middle < high:
                return middle
            points = [*ends, (middle, at_middle)]
            scale = (at_middle.mid() ** 2 - at_low.mid() * at_high.mid()).sqrt()
            guess = (middle + (middle - low) * sign(at_low) * at_middle.mid() / scale).mid()
            if low < guess < high:
                points.append((guess, self.value(guess)))
                if not sign(points[-1][1]):
                    return guess
            points.sort(key=lambda point: point[0])
            ends = next([a, b] for a, b in pairwise(points) if sign(a[1]) != sign(b[1]))

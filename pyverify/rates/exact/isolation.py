"""Brackets the roots in 0 < x < 1, by pieces on which a polynomial has no root or is monotone.

It succeeds only if those roots, and any at 1, are simple. Otherwise the work runs out.
"""

import math
from fractions import Fraction
from typing import Literal

import numpy as np
from flint import arb

from pyverify.rates.exact.descartes import MAX_DEGREE, isolate_by_descartes
from pyverify.rates.exact.polynomial import Bracket, Polynomial, sign_of
from pyverify.rates.exact.work import Work

_FIRST_ORDER, _HIGH_ORDER, _MAX_ORDER = 8, 16, 256
_ONE = arb(1)


class _Search:
    def __init__(self, f: Polynomial, work: Work) -> None:
        self.f, self.work = f, work
        self.order = min(_FIRST_ORDER, f.degree + 1)
        self._sizes = np.array([math.log(abs(coefficient)) for _, coefficient in f.terms])
        self._exponents = np.array([exponent for exponent, _ in f.terms], dtype=float)

    def outweighs(self, term: int, x: arb) -> bool:
        """Whether one term exceeds all the others together."""
        exponent, coefficient = self.f.terms[term]
        return bool(2 * abs(coefficient) * x**exponent > self.f.absolute.at(x, self.work))

    def root_free_radius(self) -> arb:
        x = _ONE / 2
        while not self.outweighs(0, x):
            x *= x
        return x

    def leap(self, low: arb, width: arb) -> tuple[arb, int] | None:
        """Skips the range in which one term rules, which may span many powers of ten.

        The others' share is convex in log x, so it is enough to look at both ends.
        """
        term = int(np.argmax(self._sizes + self._exponents * float(low.log())))
        reached, factor = None, 1 + 2 * width
        if self.outweighs(term, low):
            while (high := (low * factor).mid()) < 1 and self.outweighs(term, high):
                reached, factor = high, factor * factor
        return None if reached is None else (reached, 1 if self.f.terms[term][1] > 0 else -1)

    def judge(self, low: arb, high: arb) -> Literal[-1, 0, 1] | None:
        """f's sign if it has no root in the piece, 0 if it is monotone there, else None."""
        f, work, order = self.f, self.work, self.order
        middle = ((low + high) / 2).mid()
        h = (high - middle).max(middle - low) / middle
        ends = [f.row(i).at(middle, work) for i in range(order)]
        rest = f.absolute.row(order).at(high, work) * h ** (order - 1)
        shares = [ends[i].abs_upper() * h ** (i - 1) for i in range(1, order)]
        room = abs(ends[0]) - h * sum(shares, arb(0))
        slope_room = abs(ends[1]) - sum((i * s for i, s in enumerate(shares[1:], 2)), arb(0))
        if room > rest * h:
            return 1 if ends[0] > 0 else -1
        if slope_room > order * rest:
            return 0
        if max(end.rel_accuracy_bits() for end in ends[:2]) < 8:
            work.double_precision()
        elif (room > 0 or slope_room > 0) and h * f.degree * 8 < 1:
            # Only the rest stood in the way, in a piece that is narrow already: roots cluster.
            self.order = min(2 * order, _MAX_ORDER, f.degree + 1)
        return None


def isolate(f: Polynomial, work: Work) -> list[Bracket]:
    """In ascending order."""
    sign = f.first_sign
    if f.sign_changes <= 1 and f.sign_at_one != -sign:
        return []
    search = _Search(f, work)
    known_up_to = low = start = search.root_free_radius()
    if f.sign_changes == 1:
        return [Bracket(low, _ONE, sign)]

    found, width = [], _ONE
    while low < 1:
        if search.order > _HIGH_ORDER and f.degree <= MAX_DEGREE:
            # So much cancels that whole schemes in integers are the cheaper way.
            return isolate_by_descartes(f, Fraction(2) ** int(start.man_exp()[1]), work)
        if width < arb(2) ** (32 - work.precision):
            work.double_precision()
        if (1 - low) * f.degree > 1.5 and (leap := search.leap(low, width)):
            high, verdict = leap
        else:
            high = min(_ONE, (low + low * width).mid())
            if (judged := search.judge(low, high)) is None:
                width = ((high - low) / low * 0.375).mid()
                continue
            verdict, width = judged, min(_ONE, (width * 1.25).mid())
        # Between two root-free pieces lie only monotone ones, and so one root at most.
        if verdict == -sign:
            found.append(Bracket(known_up_to, low, sign))
        if verdict:
            sign, known_up_to = verdict, high
        low = high
    if f.sign_at_one == -sign:
        found.append(Bracket(known_up_to, _ONE, sign))
    return found


def sign_in_bracket(f: Polynomial, bracket: Bracket, x: arb, work: Work) -> int:
    """1 if the bracket's root lies above all of the ball x, -1 if below, 0 if x is too wide."""
    if x < bracket.low or x > bracket.high:
        return 1 if x < bracket.low else -1
    return sign_of(f.at(x, work)) * bracket.first_sign

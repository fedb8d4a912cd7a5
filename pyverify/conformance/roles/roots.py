"""roots, all those of a polynomial; and bracket, one between two points."""

import cmath
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from itertools import combinations
from random import Random
from typing import Any

from flint import acb, arb, fmpq

from pyverify.conformance.answers import (
    WELL_CONDITIONED,
    Anything,
    NoValue,
    Truth,
    digits,
    finite,
)
from pyverify.conformance.roles.money import SCALES
from pyverify.conformance.roles.polynomials import CLUSTERS, COEFFICIENT_SIZE
from pyverify.conformance.roles.role import Classes, Pinned, Role, between, named, one_of
from pyverify.conformance.roles.streams import PLEIER
from pyverify.conformance.tolerance import Tolerance
from pyverify.conformance.verdicts import Judgement, Reply, Verdict
from pyverify.oracles.complex_roots import certified_roots, firm_disc
from pyverify.oracles.numbers import sign
from pyverify.oracles.polynomials import derivative_at, multiply, power_sum, with_roots
from pyverify.oracles.rounding import exact

_MOST_DEGREE = 60


def _written(z: acb, count: int) -> str:
    real, imaginary = (digits(part, count, abs(z) / 10**40) for part in (z.real, z.imag))
    return real if imaginary == "0" else f"{real}{'' if '-' in imaginary[0] else '+'}{imaginary}j"


@dataclass
class _Polynomial(Truth):
    coefficients: list[fmpq]
    """The first is not 0."""

    seeks_a_root = True

    @cached_property
    def all_roots(self) -> list[tuple[acb, int]]:
        return certified_roots(self.coefficients)

    def _size_at(self, x: arb) -> arb:
        return power_sum([arb(abs(c)) for c in self.coefficients], x)

    def _condition(self, root: acb) -> float | None:
        slope = derivative_at([acb(c) for c in self.coefficients], 1, root)
        return finite(self._size_at(abs(root)) / abs(slope) / abs(root).max(1))

    def _is_plain(self, root: acb) -> bool:
        condition = self._condition(root)
        return condition is not None and condition <= WELL_CONDITIONED and abs(root) < 1000


@dataclass
class AllRoots(_Polynomial):
    """Eigenvalue methods are stable only against the largest coefficient, so noise is a share of
    that one."""

    @property
    def is_everyday(self) -> bool:  # type: ignore[override]
        roots = [root for root, _ in self.all_roots]
        are_apart = all(abs(a - b) > 0.01 for a, b in combinations(roots, 2))
        return are_apart and all(map(self._is_plain, roots))

    def exists(self, tolerance: Tolerance) -> bool:
        return True

    def _discs(self, tolerance: Tolerance) -> Iterator[tuple[acb, arb, int]]:
        """Around each root, a radius within which an answer must have so many roots."""
        blur = tolerance.noise(len(self.coefficients)) * max(map(abs, self.coefficients))
        for root, _ in self.all_roots:
            allowed = tolerance.around(abs(root).max(1))
            if disc := firm_disc(self.coefficients, root, blur, allowed):
                yield root, disc[0] + allowed, disc[1]

    def _admits(self, answers: list[acb], tolerance: Tolerance) -> bool:
        return all(
            sum(not abs(z - root) > radius for z in answers) >= count
            for root, radius, count in self._discs(tolerance)
        )

    def _errors(self, answers: list[acb]) -> Iterator[tuple[float, acb]]:
        """Of each root, against the nearest answer that no other has taken."""
        free = list(answers)
        for root in (root for root, times in self.all_roots for _ in range(times)):
            errors = [float(abs(z - root) / abs(root).max(1)) for z in free]
            del free[errors.index(min(errors))]
            yield min(errors), root

    def judge(self, reply: Reply, tolerance: Tolerance) -> Judgement | None:
        answers = [acb(z) for z in reply.complex_numbers or reply.numbers if cmath.isfinite(z)]
        if not answers:
            return None
        if len(answers) != len(self.coefficients) - 1:
            is_short = len(answers) < len(self.coefficients) - 1
            return Judgement(Verdict.MISSED_ROOT if is_short else Verdict.PHANTOM_ROOT)
        error, root = max(self._errors(answers), key=lambda pair: pair[0])
        if self._admits(answers, tolerance):
            return Judgement(Verdict.CORRECT, "", error, self._condition(root))
        verdict = Verdict.INACCURATE if error <= tolerance.roughly().relative else Verdict.WRONG
        return Judgement(verdict, "", error, self._condition(root))

    def permitted(self, tolerance: Tolerance) -> list[dict[str, Any]]:
        return [
            {"value": _written(root, 30), "within": digits(radius, 3), "at_least": count}
            for root, radius, count in self._discs(tolerance)
        ]

    def __str__(self) -> str:
        return ", ".join(_written(root, 17) for root, times in self.all_roots for _ in range(times))


@dataclass
class Bracketed(_Polynomial):
    low: float
    high: float

    @cached_property
    def roots(self) -> list[arb]:
        real = (z.real for z, _ in self.all_roots if z.imag == 0)
        return [x for x in real if not x < self.low and not x > self.high]

    @property
    def is_everyday(self) -> bool:  # type: ignore[override]
        return all(self._is_plain(acb(root)) for root in self.roots)

    def _sign_at(self, x: float, tolerance: Tolerance) -> int:
        """0 where noise in the coefficients could change it."""
        blur = tolerance.noise(len(self.coefficients)) * self._size_at(abs(arb(x)))
        return sign(power_sum([arb(c) for c in self.coefficients], arb(x)) + arb(0, blur.upper()))

    def exists(self, tolerance: Tolerance) -> bool:
        return self._sign_at(self.low, tolerance) * self._sign_at(self.high, tolerance) < 0

    def _admits(self, answer: float, tolerance: Tolerance) -> bool:
        """Whether a root, or a point that noise makes one, lies within the tolerance."""
        reach = tolerance.around(arb(abs(answer)).max(1))
        if any(not abs(answer - root) > reach for root in self.roots):
            return True
        points = (answer - float(reach), answer, answer + float(reach))
        is_near = not answer + reach < self.low and not answer - reach > self.high
        inside = (min(max(x, self.low), self.high) for x in points)
        return is_near and not all(self._sign_at(x, tolerance) for x in inside)

    def judge_number(self, answer: float, tolerance: Tolerance) -> Judgement:
        is_right = self._admits(answer, tolerance)
        if not self.roots:
            return Judgement(Verdict.CORRECT if is_right else Verdict.PHANTOM_ROOT)
        root = min(self.roots, key=lambda root: abs(answer - root).mid())
        measures = finite(abs(answer - root) / abs(root).max(1)), self._condition(acb(root))
        if is_right:
            return Judgement(Verdict.CORRECT, "", *measures)
        is_near = self._admits(answer, tolerance.roughly())
        return Judgement(Verdict.INACCURATE if is_near else Verdict.WRONG, "", *measures)

    def permitted(self, tolerance: Tolerance) -> list[dict[str, str]]:
        answers = []
        for root in self.roots:
            reach = tolerance.around(abs(root).max(1))
            while any(self._admits(float(root + 2 * side * reach), tolerance) for side in (-1, 1)):
                reach *= 2
            answers.append({"value": digits(root, 30), "within": digits(reach, 3)})
        return answers

    def __str__(self) -> str:
        return " or ".join(digits(x, 17) for x in self.roots) or "none: no root lies in the bracket"


def _trimmed(coefficients: list[Any]) -> list[fmpq]:
    first = next((j for j, c in enumerate(coefficients) if c), len(coefficients))
    return [exact(c) for c in coefficients[first:]]


def _roots(coefficients: list[Any]) -> Iterator[Truth]:
    """Some libraries ask that the first coefficient is not 0."""
    trimmed = _trimmed(coefficients)
    if len(trimmed) > 1:
        yield AllRoots(trimmed, may_refuse=not coefficients[0])
    else:
        yield NoValue("a constant has no root", True) if trimmed else Anything("every number fits")


def _bracket(polynomial: list[Any], low: float, high: float) -> Iterator[Truth]:
    trimmed = _trimmed(polynomial)
    yield Bracketed(trimmed, low, high) if trimmed else Anything("every number fits")


def _objection(coefficients: list[Any], low: float = 0, high: float = 1) -> str | None:
    if len(coefficients) > _MOST_DEGREE + 1:
        return f"the degree must not exceed {_MOST_DEGREE}"
    return None if low < high else "low must lie below high"


def _multiplied_out(roots: list[Fraction], pairs: int, scale: float, random: Random) -> list[Any]:
    """With so many pairs of complex roots as well."""
    product = with_roots([Fraction(1)], roots)
    for real in random.sample(range(-6, 7), pairs):
        half = Fraction(real, 2)
        product = multiply(product, [Fraction(1), -2 * half, half**2 + random.randint(1, 4)])
    return [
        (int(c) if c.denominator == 1 and abs(c) < 2**53 else float(c)) * scale for c in product
    ]


def _build_roots(random: Random, degree: int, kind: str, scale: float, ends: str) -> list[Any]:
    pairs = {"complex": min(13, (degree + 1) // 2), "mixed": max(1, degree // 4)}.get(kind, 0)
    count = max(kind == "mixed", degree - 2 * pairs)
    places = random.sample([k for k in range(-count - 3, count + 4) if k], count)
    roots = [Fraction(k, 1 if kind == "whole" else 4) for k in places]
    if kind in ("repeated", "clustered"):
        gap = Fraction(kind == "clustered", 2 ** random.randint(10, 26))
        roots += [roots[0] + k * gap for k in range(1, random.randint(2, 4))]
    elif kind == "far apart":
        roots = [root * Fraction(10) ** random.randint(-5, 5) for root in roots]
    found = _multiplied_out(roots, pairs, scale, random)
    return [[0] * (ends == "zero first") + found + [0] * (ends == "a root at 0")]


def _build_bracket(
    random: Random, root: float, pairs: int, inside: str, width: float, slope: int, scale: float
) -> list[Any]:
    centre, step = Fraction(root).limit_denominator(1000), Fraction(width).limit_denominator(1000)
    roots = {
        "one root": [centre],
        "three roots": [centre - step / 5, centre, centre + step / 2],
        "a root at an end": [centre + step],
        "no root": [centre + 3 * step],
        "a triple root": [centre] * 3,
        "a double root": [centre] * 2,
    }[inside]
    polynomial = _multiplied_out(roots, pairs, slope * scale, random)
    return [polynomial, float(centre - step * 3 / 4), float(centre + step)]


_WILKINSON = [float(c) for c in with_roots([Fraction(1)], list(map(Fraction, range(1, 16))))]


def _pinned_roots() -> Pinned:
    families: dict[str, list[list[Any]]] = {
        "ordinary": [[2, -3], [1, -3, 2], [1, 0, 1], PLEIER, [1, 0, 0, 0, 0, -1]],
        "multiple": [[1, -2, 1], *CLUSTERS[:2], [1, 0, 2, 0, 1]],
        "wilkinson": [_WILKINSON],
        "cancellation": [[1, -1e8, 1], [1, 1e4, 1e-4]],
        "end-zeros": [[0, 1, -3, 2], [1, -3, 2, 0, 0]],
        "constant": [[7], [0]],
        "scaled": [[scale * c for c in PLEIER] for scale in SCALES],
    }
    return ((family, [[c] for c in found]) for family, found in families.items())


def _pinned_brackets() -> Pinned:
    yield "ordinary", [([1, 0, -2], 0, 2), (PLEIER, 0.5, 1.5), ([1, 0, -2, -5], 2, 3)]
    yield "no-root", [([1, 0, 1], -1, 1)]
    yield "flat", [(CLUSTERS[0], 0, 3), ([1, *[0] * 9], -1, 2)]
    yield "wide", [([1, 0, -2], 0, 1e6)]
    yield "scaled", [([scale * c for c in PLEIER], 0.5, 1.5) for scale in SCALES]


ROLES = (
    Role(
        "roots",
        {"coefficients": [1, -6, 11, -6]},
        _roots,
        _pinned_roots,
        {
            "degree": Classes(
                {"1": one_of(1), "2": one_of(2), "3 or 4": between(3, 4), "5 to 8": between(5, 8)},
                {"dozens": between(12, 24)},
            ),
            "roots": named(
                *("whole", "fractional", "complex", "mixed"),
                hard=("repeated", "clustered", "far apart"),
            ),
            "coefficients": COEFFICIENT_SIZE,
            "ends": named("no zeros", "a root at 0", "zero first"),
        },
        _build_roots,
        objection=_objection,
    ),
    Role(
        "bracket",
        {"polynomial": [1, 0, -2, -5], "low": 2, "high": 3},
        _bracket,
        _pinned_brackets,
        {
            "root": Classes(
                {
                    "zero": one_of(0),
                    "positive": between(1, 300, over=100),
                    "negative": between(-300, -1, over=100),
                    "hundreds": between(100, 900),
                }
            ),
            "curve": Classes({"simple": one_of(0), "bent": between(1, 2)}),
            "inside": named(
                *("one root", "three roots", "a root at an end", "no root"),
                hard=("a triple root", "a double root"),
            ),
            "bracket": Classes({"narrow": one_of(0.25, 0.5), "wide": between(4, 100)}),
            "slope": Classes({"rising": one_of(1), "falling": one_of(-1)}),
            "coefficients": COEFFICIENT_SIZE,
        },
        _build_bracket,
        objection=_objection,
    ),
)

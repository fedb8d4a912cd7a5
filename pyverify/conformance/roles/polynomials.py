"""polyval and derivative. Coefficients come highest power first."""

from collections.abc import Iterator
from fractions import Fraction
from math import comb
from random import Random
from typing import Any

from flint import arb

from pyverify.conformance.answers import Truth, value_of
from pyverify.conformance.roles.money import SCALES
from pyverify.conformance.roles.role import Classes, Pinned, Role, between, named, one_of
from pyverify.conformance.roles.streams import PLEIER
from pyverify.oracles.polynomials import differentiate, power_sum, with_roots
from pyverify.oracles.rounding import exact

CLUSTERS = [[comb(n, k) * (-1) ** k for k in range(n + 1)] for n in (3, 8, 20)]
_POINTS: dict[str, list[Any]] = {
    "pleier": [(PLEIER, x) for x in (1.1, 0, -1.5, 1.2)],
    "tangent": [(c, x) for c in CLUSTERS for x in (1.0, 1.0001, 1.01, 1.1, 1.5)],
    "long": [([-200000, *[1073.64] * 600], x) for x in (1.005, 0.5, -1.0)],
    "end-zeros": [([0, 0, 1.5, -2, 0], 1.1), ([0], 2.5), ([7], 2.5)],
    "scaled": [([scale * c for c in PLEIER], 1.05) for scale in SCALES],
    "far-point": [(PLEIER, x) for x in (1e-20, 1e20)],
}
COEFFICIENT_SIZE = Classes(
    {"whole": one_of(1), "fractional": one_of(0.125, 0.37), "thousands": one_of(1000, 2500.5)},
    {"minute": one_of(1e-6, 1e-12), "vast": one_of(1e12, 1e18)},
)
_CLASSES = {
    "degree": Classes(
        {"0": one_of(0), "1": one_of(1), "2 to 6": between(2, 6), "dozens": between(12, 40)},
        {"hundreds": between(101, 200)},
    ),
    "shape": named("dense", "sparse", "zero first", "zero last", hard=["clustered roots at x"]),
    "coefficients": COEFFICIENT_SIZE,
    "x": Classes(
        {
            "zero": one_of(0, 0.0),
            "whole": one_of(1, 2, 3),
            "negative": between(-200, -10, over=100),
            "below 1": between(5, 95, over=100),
            "above 1": between(101, 200, over=100),
        }
    ),
}
_ORDER = Classes({"0": one_of(0), "1": one_of(1), "2": one_of(2), "higher": between(3, 5)})


def _derivative(coefficients: list[Any], x: float, order: int = 0) -> Iterator[Truth]:
    terms = differentiate([exact(c) for c in coefficients or [0]], order)
    size = power_sum([arb(abs(c)) for c in terms], abs(arb(x)))
    value = power_sum([arb(c) for c in terms], arb(x))
    yield value_of(value, size, len(coefficients), may_refuse=order >= len(coefficients))


def _build(random: Random, degree: int, shape: str, scale: float, x: float, *order: int) -> Any:
    whole = [Fraction(random.choice((1, -1)) * random.randint(1, 20)) for _ in range(degree + 1)]
    if shape == "sparse":
        whole[1:-1] = [c * (random.random() < 0.3) for c in whole[1:-1]]
    elif shape == "clustered roots at x":
        gap = random.choice((0, Fraction(1, 2**10), Fraction(1, 2**26)))
        whole = with_roots(whole, [Fraction(x) + k * gap for k in range(random.randint(2, 6))])
    scaled = [
        (int(c) if c.denominator == 1 and abs(c) < 2**53 else float(c)) * scale for c in whole
    ]
    # Whole numbers alone would ask NumPy for 64-bit integers, and so for their overflow.
    x = x if len(scaled) <= 7 else float(x)
    return [0] * (shape == "zero first") + scaled + [0] * (shape == "zero last"), x, *order


def _pinned_derivatives() -> Pinned:
    for family, points in _POINTS.items():
        yield family, [(*point, order) for point in points for order in (1, 3)]


_TYPICAL = {"coefficients": [2, -3, 4, 5], "x": 1.5}

ROLES = (
    Role("polyval", _TYPICAL, _derivative, _POINTS.items, _CLASSES, _build, arrays=("x",)),
    Role(
        "derivative",
        {**_TYPICAL, "order": 1},
        _derivative,
        _pinned_derivatives,
        {**_CLASSES, "order": _ORDER},
        _build,
        arrays=("x",),
    ),
)

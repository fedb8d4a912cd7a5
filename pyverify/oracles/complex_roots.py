"""The complex roots of a polynomial, and how far noise in its coefficients can move them.

Coefficients come highest power first. Callers set FLINT's precision.
"""

from collections.abc import Sequence
from typing import Any

from flint import acb, acb_poly, arb, arb_poly, fmpq, fmpq_poly


def certified_roots(coefficients: Sequence[fmpq]) -> list[tuple[acb, int]]:
    """A ball around each root, with its multiplicity. A real root has an imaginary part of 0."""
    found: Any = fmpq_poly(list(coefficients)[::-1]).numer().complex_roots()
    return list(found)


def firm_disc(
    coefficients: Sequence[fmpq], centre: acb, blur: fmpq, least: arb
) -> tuple[arb, int] | None:
    """A radius of `least` or more, and the number of roots that lie within it of the centre,
    however each coefficient is moved by up to `blur`. None if no such disc is found.

    By Rouché's theorem there are k roots inside a circle on which the k-th term of the Taylor
    series outweighs the other terms and the noise together.
    """
    shifted = acb_poly([acb(c) for c in coefficients][::-1])(acb_poly([centre, 1]))
    sizes = [abs(term) for term in shifted.coeffs()]
    noise, radius = arb_poly([arb(blur)] * len(coefficients)), least.mid()
    while radius < 4 * (1 + abs(centre)):
        terms = [size * radius**k for k, size in enumerate(sizes)]
        k = max(range(len(terms)), key=lambda k: terms[k].mid())
        if 2 * terms[k] > sum(terms, noise(abs(centre) + radius)):
            return radius, k
        radius *= 2
    return None

"""Hypothesis strategies that construct streams with known properties. Numbers are Fractions.

The degree of a stream is its length less one. Nothing here filters, so no degree is rare.
"""

import math
from fractions import Fraction
from random import Random
from typing import NamedTuple

from hypothesis import strategies as st

from pyverify.oracles.pleier import stream_with_balances
from pyverify.oracles.polynomials import with_roots

__all__ = [
    "RootedStream",
    "SolvedStream",
    "clustered_streams",
    "factors",
    "payment_plans",
    "rooted_streams",
    "streams",
    "streams_with_known_rates",
    "vk_streams",
]

Stream = tuple[Fraction, ...]

# (largest numerator, denominator): cents, small whole numbers, and doubles that use every bit
_AMOUNT_GRIDS = ((10**8, 100), (9, 1), (2**53 - 1, 2**40))
_DRAWN_AMOUNTS = 9
_LONG = 64


class RootedStream(NamedTuple):
    amounts: Stream
    factor: Fraction
    """A root q of the final value, where q is 1 + rate."""
    other_roots: Stream = ()
    """Further roots that the construction put in. There may be more."""


class SolvedStream(NamedTuple):
    amounts: Stream
    factors: Stream
    """1 + rate for every rate above -100 %, repeated by multiplicity."""


def _degrees(min_degree: int, max_degree: int, lowest: int = 1) -> st.SearchStrategy[int]:
    if not lowest <= min_degree <= max_degree:
        raise ValueError(
            f"min_degree={min_degree} and max_degree={max_degree} must be in order,"
            f" and {lowest} or more"
        )
    return st.integers(min_degree, max_degree)


@st.composite
def _amounts(draw: st.DrawFn, count: int, *, signed: bool) -> list[Fraction]:
    """The first is positive, and any other may be 0."""
    largest, denominator = draw(st.sampled_from(_AMOUNT_GRIDS))
    lowest = -largest if signed else 0
    share_of_zeros = draw(st.sampled_from((0.0, 0.2, 0.9)))
    numerators = [draw(st.integers(1, largest))]
    others = (
        st.integers(lowest, largest) | st.just(0)
        if share_of_zeros
        else st.integers(lowest, largest)
    )
    numerators += [draw(others) for _ in range(min(count, _DRAWN_AMOUNTS) - 1)]
    if count > _DRAWN_AMOUNTS:
        # Hundreds of draws would outgrow a Hypothesis example, and one seed shrinks faster.
        random = Random(draw(st.integers(0, 2**32)))
        numerators += [
            0 if random.random() < share_of_zeros else random.randint(lowest, largest)
            for _ in range(count - _DRAWN_AMOUNTS)
        ]
    return [Fraction(numerator, denominator) for numerator in numerators]


@st.composite
def _mirrored(draw: st.DrawFn, amounts: list[Fraction]) -> Stream:
    side = draw(st.sampled_from((1, -1)))
    return tuple(side * amount for amount in amounts)


@st.composite
def factors(draw: st.DrawFn, *, degree: int = 1, doubles: bool = False) -> Fraction:
    """Positive growth or discount factors, mostly near 1, for a stream of that degree.

    Long streams get factors from 1/2 to 3/2 with few digits, so that their powers stay within the
    range of doubles and are quick to compute exactly. With `doubles`, each is exactly a double.
    """
    grids = (64, 10) if degree > _LONG else (64, 100, 2**52)
    denominator = draw(st.sampled_from([g for g in grids if g % 5 or not doubles]))
    half = denominator // 2
    # Centred off 1, so that the simplest example still involves rounding.
    near_one = 1 + Fraction(draw(st.integers(-half - 3, half - 3)) + 3, denominator)
    doublings = (0, 0, 0, 3, -6) if degree <= _LONG else (0,)
    return near_one * Fraction(2) ** draw(st.sampled_from(doublings))


@st.composite
def streams(draw: st.DrawFn, *, min_degree: int = 1, max_degree: int = 600) -> Stream:
    """Amounts of any sign, the first of which is not 0."""
    degree = draw(_degrees(min_degree, max_degree))
    return draw(_mirrored(draw(_amounts(degree + 1, signed=True))))


@st.composite
def _cluster(draw: st.DrawFn, centre: Fraction, most: int) -> Stream:
    """Roots at and beyond `centre`: equal, or as close as neighbouring doubles."""
    gap = draw(
        st.sampled_from((Fraction(0), Fraction(1, 2**10), Fraction(1, 2**26), Fraction(1, 2**52)))
    )
    return tuple(centre * (1 + k * gap) for k in range(draw(st.integers(1, min(most, 6)))))


@st.composite
def _factor_of_sign(draw: st.DrawFn, degree: int, signs: tuple[int, ...]) -> Fraction:
    if not signs or not set(signs) <= {-1, 0, 1}:
        raise ValueError(f"factor_signs={signs} must list one or more of -1, 0 and 1")
    return draw(st.sampled_from(signs)) * draw(factors(degree=degree))


@st.composite
def rooted_streams(draw: st.DrawFn, *, min_degree: int = 1, max_degree: int = 600) -> RootedStream:
    """Streams with a known real root, at which the balances may have any signs."""
    degree = draw(_degrees(min_degree, max_degree))
    factor = draw(_factor_of_sign(degree, (1, -1, 0)))
    balances = [*draw(_amounts(degree, signed=True)), Fraction(0)]
    return RootedStream(draw(_mirrored(stream_with_balances(balances, factor))), factor)


@st.composite
def clustered_streams(
    draw: st.DrawFn, *, min_degree: int = 1, max_degree: int = 600
) -> RootedStream:
    """Streams with up to six equal or nearly equal roots, where evaluation is ill-conditioned."""
    degree = draw(_degrees(min_degree, max_degree))
    roots = draw(_cluster(draw(_factor_of_sign(degree, (1, -1))), degree))
    amounts = with_roots(draw(_amounts(degree + 1 - len(roots), signed=True)), roots)
    return RootedStream(draw(_mirrored(amounts)), roots[0], roots[1:])


@st.composite
def vk_streams(
    draw: st.DrawFn,
    *,
    min_degree: int = 1,
    max_degree: int = 600,
    factor_signs: tuple[int, ...] = (1,),
) -> RootedStream:
    """Loans and investments with a VK factor, whose sign is one of `factor_signs`.

    Balances may touch 0. Some streams have a cluster of negative roots as well.
    """
    degree = draw(_degrees(min_degree, max_degree))
    factor = draw(_factor_of_sign(degree, factor_signs))
    roots: Stream = ()
    if degree > 1 and draw(st.sampled_from((False, False, True))):
        roots = draw(_cluster(-abs(factor) or Fraction(-1), degree - 1))
    # The balances are the coefficients of a polynomial, and negative roots keep them >= 0.
    balances = [*with_roots(draw(_amounts(degree - len(roots), signed=False)), roots), Fraction(0)]
    return RootedStream(draw(_mirrored(stream_with_balances(balances, factor))), factor, roots)


@st.composite
def payment_plans(draw: st.DrawFn, *, min_degree: int = 2, max_degree: int = 600) -> Stream:
    """Payments >= 0 in time order, the last of them positive: uneven, level, or a single one."""
    degree = draw(_degrees(min_degree, max_degree))
    shape = draw(st.sampled_from(("uneven", "bond", "single")))
    if shape == "uneven":
        return tuple(reversed(draw(_amounts(degree + 1, signed=False))))
    last, coupon, first = draw(_amounts(3, signed=False))
    return (first, *[coupon if shape == "bond" else Fraction(0)] * (degree - 1), last)


@st.composite
def _hard_factors(draw: st.DrawFn) -> Stream:
    """One or more values of 1 + rate, of a kind on which solvers go wrong."""
    plain = Fraction(draw(st.integers(1, 40)), draw(st.sampled_from((7, 20, 8))))
    rate = Fraction(draw(st.integers(2**52, 2**53 - 2)), 2**56)
    ulp, far = Fraction(1, 2**56), Fraction(10) ** draw(st.integers(51, 80))
    kinds = (
        (plain,),
        (1 + plain / 64,),
        (Fraction(1),),
        (plain, plain),
        (plain, plain, plain),
        (Fraction(1), Fraction(1)),
        (plain, plain + Fraction(1, 2**20)),
        (1 + rate, 1 + rate + ulp),
        (1 + rate + ulp / 2,),  # halfway between two doubles
        ((1 + rate + ulp / 2).limit_denominator(2**51),),  # nearly so
        (1 + plain / 2**47,),
        (plain / 2**40,),
        (plain / far,),
        (plain * far,),
    )
    return draw(st.sampled_from(kinds))


@st.composite
def streams_with_known_rates(
    draw: st.DrawFn, *, min_degree: int = 1, max_degree: int = 600
) -> SolvedStream:
    """Streams whose rates are all known: multiple, neighbouring, 0, near -100 % or huge."""
    degree = draw(_degrees(min_degree, max_degree))
    groups = draw(st.lists(_hard_factors(), min_size=1, max_size=3))
    chosen = tuple(factor for group in groups for factor in group)[:degree]
    # Coefficients of one sign add no positive root.
    amounts = with_roots(draw(_amounts(degree + 1 - len(chosen), signed=False)), chosen)
    whole = math.prod(factor.denominator for factor in chosen)
    return SolvedStream(draw(_mirrored([whole * amount for amount in amounts])), chosen)

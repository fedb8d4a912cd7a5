"""A stream's present value, as a polynomial in the discount factor over one step."""

from collections import defaultdict
from fractions import Fraction
from math import lcm
from typing import NamedTuple

from flint import fmpq, fmpq_poly

from pyverify.certificates.document import Rejected, Stream
from pyverify.oracles.day_counts import YEARS_BETWEEN
from pyverify.oracles.root_bounds import SparsePolynomial

MAX_DENSE_DEGREE = 200_000


class PresentValue(NamedTuple):
    polynomial: SparsePolynomial | None
    """None if it is 0."""
    steps: int
    """In a year, or in a period. So 1 + rate is x^-steps."""


def times_of(stream: Stream) -> list[Fraction]:
    """Dates count from the first amount that is not 0."""
    given = stream.dates if stream.dates is not None else stream.periods
    if not stream.amounts or (given is not None and len(given) != len(stream.amounts)):
        raise Rejected("the input needs amounts, and a time for each")
    if stream.dates is None:
        return list(map(Fraction, stream.periods or range(len(stream.amounts))))
    if stream.day_count not in YEARS_BETWEEN or stream.periods is not None:
        raise Rejected("dates need a known day count, and no periods")
    paid = (day for day, amount in zip(stream.dates, stream.amounts, strict=True) if amount)
    start = min(paid, default=stream.dates[0])
    return [YEARS_BETWEEN[stream.day_count](start, day) for day in stream.dates]


def present_value(stream: Stream) -> PresentValue:
    net: dict[Fraction, fmpq] = defaultdict(fmpq)
    for time, amount in zip(times_of(stream), stream.amounts, strict=True):
        net[time] += fmpq(*amount.as_integer_ratio())
    times = [time for time in net if net[time]]
    if not times:
        return PresentValue(None, 1)
    steps = lcm(*((time - times[0]).denominator for time in times))
    return PresentValue(
        SparsePolynomial({int((t - times[0]) * steps): net[t] for t in times}), steps
    )


def dense(f: SparsePolynomial) -> fmpq_poly:
    if f.exponents[-1] > MAX_DENSE_DEGREE:
        raise Rejected(f"a polynomial above degree {MAX_DENSE_DEGREE:,} is not factored")
    terms = dict(zip(f.exponents, f.amounts, strict=True))
    return fmpq_poly([terms.get(k, 0) for k in range(f.exponents[-1] + 1)])

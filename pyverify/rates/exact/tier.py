"""Finds every rate of a stream that doubles could not settle."""

import math
from collections.abc import Callable
from contextlib import suppress
from decimal import Decimal
from typing import TypeVar

from pyverify.kernels import Status
from pyverify.rates.exact.isolation import isolate
from pyverify.rates.exact.nearest import BracketedRate
from pyverify.rates.exact.polynomial import MAX_DENSE_DEGREE, Polynomial
from pyverify.rates.exact.reduction import Reduced, reduce_flow
from pyverify.rates.exact.work import OutOfWork, limited_work
from pyverify.rates.flows import ExactFlow
from pyverify.rates.roots import Finding, Reason, Root, root_at

WORK_LIMIT = 150_000_000
_MAX_TERMS = 10_000
_MAX_TERMS_WITH_ONE_CHANGE = 1_000_000
_FACTORING_COST_PER_DEGREE = 100
_ROUNDING_COST_PER_TERM = 1000

Rounded = TypeVar("Rounded")


def _all_rates(
    reduced: Reduced, finish: Callable[[BracketedRate | None, int], Rounded]
) -> list[Rounded]:
    """`finish` takes each rate, or None for a rate of exactly 0, with its multiplicity."""

    def rates_of(factors: list[tuple[Polynomial, int]], units: int) -> list[Rounded]:
        roots = []
        with limited_work(units) as work:
            for factor, multiplicity in factors:
                if factor.sign_at_one == 0:
                    roots.append(finish(None, multiplicity))
                for side, half in ((1, factor), (-1, factor.reversed())):
                    for bracket in isolate(half, work):
                        rate = BracketedRate(reduced._replace(f=half), bracket, side, work)
                        roots.append(finish(rate, multiplicity))
        return roots

    f = reduced.f
    terms = len(f.terms)
    if f.sign_changes == 0:
        return []
    if terms > (_MAX_TERMS if f.sign_changes > 1 else _MAX_TERMS_WITH_ONE_CHANGE):
        raise OutOfWork
    if f.sign_changes == 1 or f.degree > MAX_DENSE_DEGREE:
        return rates_of([(f, 1)], WORK_LIMIT + _ROUNDING_COST_PER_TERM * terms)
    # Factoring is dear for a long, sparse stream, and only a multiple root needs it.
    if f.degree > 100 * terms:
        with suppress(OutOfWork):
            return rates_of([(f, 1)], _FACTORING_COST_PER_DEGREE * f.degree)
    factors = [(Polynomial.of_dense(p), times) for p, times in f.dense.factor_squarefree()[1]]
    return rates_of(factors, WORK_LIMIT)


def solve_exactly(flow: ExactFlow) -> Finding:
    floor = -1.0 if flow.model.rate_range[0] >= -1 else -math.inf

    def as_root(rate: BracketedRate | None, multiplicity: int) -> Root:
        numbers, side = (rate.rounded(), rate.side) if rate else ((0.0, 1.0), 0)
        return root_at(*numbers, side=side, multiplicity=multiplicity, floor=floor)

    if not any(flow.amounts):
        return Finding(Status.EVERY_RATE, Reason.NET_AMOUNTS)
    if min(flow.amounts) >= 0 or max(flow.amounts) <= 0:
        return Finding(Status.NONE, Reason.DESCARTES)
    try:
        reduced = reduce_flow(flow)
        if not reduced.f.terms:
            return Finding(Status.EVERY_RATE, Reason.KNOBLOCH)
        roots = _all_rates(reduced, as_root)
    except OutOfWork:
        return Finding(Status.UNDECIDED, Reason.WORK_LIMIT)
    roots.sort(key=lambda root: (root.rate, root.one_plus_rate, root.lower, root.upper))
    status = Status.MULTIPLE if len(roots) > 1 else Status.UNIQUE if roots else Status.NONE
    by_descartes = flow.model.has_constant_force and reduced.f.sign_changes == 1
    return Finding(status, Reason.DESCARTES if by_descartes else Reason.EXACT, tuple(roots))


def decimal_rates(flow: ExactFlow) -> list[Decimal] | None:
    """The rates in ascending order, to the digits of the current context. None if undecided."""
    with suppress(OutOfWork):
        reduced = reduce_flow(flow)
        return sorted(_all_rates(reduced, lambda rate, _: rate.decimal() if rate else Decimal(0)))
    return None

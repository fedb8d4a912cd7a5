"""Finds every rate of a stream that doubles could not settle."""

from contextlib import suppress
from fractions import Fraction

from pyverify.kernels import Status
from pyverify.rates.exact.isolation import isolate
from pyverify.rates.exact.nearest import BracketedRate
from pyverify.rates.exact.polynomial import MAX_DENSE_DEGREE, Polynomial
from pyverify.rates.exact.work import OutOfWork, limited_work
from pyverify.rates.flows import ExactFlow
from pyverify.rates.roots import Finding, Reason, Root, root_at

WORK_LIMIT = 150_000_000
_MAX_TERMS = 10_000
_MAX_TERMS_WITH_ONE_CHANGE = 1_000_000
_FACTORING_COST_PER_DEGREE = 100
_ROUNDING_COST_PER_TERM = 1000


def _rates_of(factors: list[tuple[Polynomial, int]], step: Fraction, units: int) -> list[Root]:
    roots = []
    with limited_work(units) as work:
        for factor, multiplicity in factors:
            if factor.sign_at_one == 0:
                roots.append(root_at(0.0, 1.0, side=0, multiplicity=multiplicity))
            for side, f in ((1, factor), (-1, factor.reversed())):
                for bracket in isolate(f, work):
                    rounded = BracketedRate(f, bracket, step, side, work).rounded()
                    roots.append(root_at(*rounded, side=side, multiplicity=multiplicity))
    return sorted(roots, key=lambda root: (root.rate, root.one_plus_rate, root.lower, root.upper))


def _all_rates(f: Polynomial, step: Fraction) -> list[Root]:
    terms = len(f.terms)
    if terms > (_MAX_TERMS if f.sign_changes > 1 else _MAX_TERMS_WITH_ONE_CHANGE):
        raise OutOfWork
    if f.sign_changes <= 1 or f.degree > MAX_DENSE_DEGREE:
        return _rates_of([(f, 1)], step, WORK_LIMIT + _ROUNDING_COST_PER_TERM * terms)
    # Factoring is dear for a long, sparse stream, and only a multiple root needs it.
    if f.degree > 100 * terms:
        with suppress(OutOfWork):
            return _rates_of([(f, 1)], step, _FACTORING_COST_PER_DEGREE * f.degree)
    factors = [(Polynomial.of_dense(p), times) for p, times in f.dense.factor_squarefree()[1]]
    return _rates_of(factors, step, WORK_LIMIT)


def solve_exactly(flow: ExactFlow) -> Finding:
    f, step = Polynomial.of_flow(flow)
    if not f.terms:
        return Finding(Status.EVERY_RATE, Reason.NET_AMOUNTS)
    if f.sign_changes == 0:
        return Finding(Status.NONE, Reason.DESCARTES)
    try:
        roots = _all_rates(f, step)
    except OutOfWork:
        return Finding(Status.UNDECIDED, Reason.WORK_LIMIT)
    status = Status.MULTIPLE if len(roots) > 1 else Status.UNIQUE if roots else Status.NONE
    return Finding(status, Reason.DESCARTES if f.sign_changes == 1 else Reason.EXACT, tuple(roots))

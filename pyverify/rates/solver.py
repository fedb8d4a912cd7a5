"""Takes one stream through the tiers: sign rules and subdivision in C, then exact arithmetic."""

from typing import Any

import numpy as np

from pyverify.kernels import Status
from pyverify.kernels.inputs import Floats, Reals, fits_doubles, real_vector, to_doubles
from pyverify.kernels.solver import Ticks, solve_doubles
from pyverify.rates.dates import days_of_stream
from pyverify.rates.day_counts import day_count_named, ticks_of_streams
from pyverify.rates.flows import ExactFlow, Flow
from pyverify.rates.roots import Finding, Reason, root_at
from pyverify.rates.solution import Solution

_INVALID = Finding(Status.INVALID, Reason.BAD_INPUT)


def _in_doubles(amounts: Floats, ticks: Ticks | None, ticks_per_year: int) -> Finding | None:
    status, reason, roots = solve_doubles(amounts, ticks, ticks_per_year)
    if status == Status.UNDECIDED:
        return None
    if status == Status.INVALID:
        return _INVALID
    return Finding(status, Reason(reason), tuple(root_at(r, q, side=r) for r, q in roots))


def find_rates(flow: Flow) -> Finding:
    if fits_doubles(flow.amounts):
        amounts = to_doubles("amounts", flow.amounts).head
        if finding := _in_doubles(amounts, flow.ticks, flow.ticks_per_year):
            return finding
    exact = ExactFlow.of(flow)
    if exact is None:
        return _INVALID
    # Scaled to whole numbers, amounts such as cents usually are doubles after all.
    doubles = None if fits_doubles(flow.amounts) else exact.as_doubles()
    if doubles and (finding := _in_doubles(*doubles, flow.ticks_per_year)):
        return finding
    from pyverify.rates.exact import solve_exactly

    return solve_exactly(exact)


def solve(amounts: Reals, dates: Any = None, *, day_count: str = "act/365f") -> Solution:
    """Every rate above -100 % at which the amounts are worth 0, with proof that none is missing.

    Without `dates` there is one amount a period, and the rates are per period. With them the rates
    are effective yearly ones; the dates may come in any order, and may repeat.
    """
    rule = day_count_named(day_count)
    # A copy, since the solution works out its balances only when asked.
    flow = Flow(real_vector("amounts", amounts).copy())
    if dates is not None:
        count = len(flow.amounts)
        days = days_of_stream(dates, count).copy()
        ticks = ticks_of_streams(rule, days, flow.amounts, np.array([0, count]))
        flow = Flow(flow.amounts, ticks, rule.ticks_per_year)
    return Solution(*find_rates(flow), flow)

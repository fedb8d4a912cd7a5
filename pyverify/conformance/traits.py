"""What makes an input hard. Findings are grouped by these."""

from functools import lru_cache

import flint

from pyverify.conformance.calls import RATES, Call
from pyverify.conformance.truths import NoValue, Rates, Value, truths_of
from pyverify.oracles.exponential_sums import BITS

ORDINARY = "ordinary input"
_MONEY = ("pmt", "pv", "fv", "present_value")


def has_irregular_dates(call: Call) -> bool:
    dates: list[str] = call.arguments.get("dates", [])
    return dates != sorted(set(dates))


@lru_cache(maxsize=1 << 14)
def traits_of(call: Call) -> tuple[str, ...]:
    given, series = call.arguments, call.series
    dates = given.get("dates", [])
    rates = [given[name] for name in RATES if name in given]
    with flint.ctx.workprec(BITS):
        truth = truths_of(call)[0]
        roots = [float(rate) for rate in truth.rates] if isinstance(truth, Rates) else []
        cancels = isinstance(truth, Value) and truth.sensitivity > 10**6 * abs(truth.value) > 0
    rates += roots
    amounts = [*series, *(given[name] for name in _MONEY if name in given)]
    largest = max(map(abs, amounts), default=1)
    holds = {
        "no amounts": [] in given.values(),
        "no solution": isinstance(truth, NoValue) or (isinstance(truth, Rates) and not roots),
        "a tangent rate": isinstance(truth, Rates) and truth.has_tangent,
        "several rates": len(roots) > 1,
        "a rate of 0": 0 in rates,
        "a tiny rate": any(0 < abs(rate) <= 1e-6 for rate in rates),
        "a rate near -100 %": any(rate <= -0.9 for rate in rates),
        "a negative rate": any(rate < 0 for rate in rates),
        "a rate of 1000 % or more": any(rate >= 10 for rate in rates),
        "a rate of 30 % or more": any(rate >= 0.3 for rate in rates),
        "payments at the beginning": given.get("when") == 1,
        "a long series": max(len(series), given.get("nper", 0)) >= 100,
        "zeros at the ends": bool(series) and 0 in (series[0], series[-1]),
        "unsorted dates": dates != sorted(dates),
        "equal dates": len(set(dates)) < len(dates),
        "very large amounts": largest >= 1e10,
        "very small amounts": 0 < largest <= 1e-3,
        "heavy cancellation": cancels and not any(abs(rate) <= 1e-6 for rate in rates),
    }
    return tuple(trait for trait, is_so in holds.items() if is_so) or (ORDINARY,)

"""The ways in which an input can depart from its role's typical one. Any may be a cause."""

from calendar import isleap
from datetime import date, timedelta
from functools import lru_cache

from pyverify.conformance.answers import NoValue, Rates, Value, in_balls
from pyverify.conformance.calls import DATED, RATES, Call
from pyverify.conformance.manners import kind_in_words
from pyverify.conformance.roles import truths_of
from pyverify.conformance.roles.roots import AllRoots, Bracketed

ORDINARY = "ordinary input"


def _of_the_answer(call: Call) -> dict[str, bool]:
    with in_balls():
        truth = truths_of(call)[0]
        found = [float(rate) for rate in truth.rates] if isinstance(truth, Rates) else []
        cancels = isinstance(truth, Value) and truth.sensitivity > 10**6 * abs(truth.value) > 0
        zeros = truth.all_roots if isinstance(truth, AllRoots | Bracketed) else []
        has_none = (isinstance(truth, Rates) and not found) or (
            isinstance(truth, Bracketed) and not truth.roots
        )
        is_tangent = isinstance(truth, Rates) and truth.has_tangent
    # Of several rates, the one nearest to 0 stands for the stream.
    rates = call.entries(*RATES) + sorted(found, key=abs)[:1]
    return {
        "no solution": has_none or (isinstance(truth, NoValue) and "per" not in call.arguments),
        "a tangent rate": is_tangent,
        "several rates": len(found) > 1,
        "a rate of 0": 0 in rates,
        "a tiny rate": any(0 < abs(rate) < 1e-5 for rate in rates),
        "a rate near -100 %": any(rate <= -0.9 for rate in rates),
        "a negative rate": any(rate < 0 for rate in rates),
        "a rate of 1000 % or more": any(rate >= 10 for rate in rates),
        "a rate of 30 % or more": any(rate >= 0.3 for rate in rates),
        "a rate below 2 %": any(0 < rate < 0.02 for rate in rates),
        "heavy cancellation": cancels and not any(abs(rate) < 1e-5 for rate in rates),
        "a multiple root": any(times > 1 for _, times in zeros),
        "complex roots": isinstance(truth, AllRoots) and any(z.imag != 0 for z, _ in zeros),
    }


def _of_the_contract(call: Call) -> dict[str, bool]:
    given = call.arguments
    nper, per = given.get("nper", 10), given.get("per", 3)
    return {
        "payments at the beginning": given.get("when") == 1,
        "no payment": given.get("pmt") == 0,
        "a positive pmt": given.get("pmt", 0) > 0,
        "a negative pv": given.get("pv", 0) < 0,
        "a pv of 0": given.get("pv") == 0 and call.role != "fv",
        "a pv other than 0": call.role == "fv" and given["pv"] != 0,
        "a final value": given.get("fv", 0) != 0,
        "a fractional term": nper != int(nper),
        "a term of one period or less": nper <= 1,
        "the first period": per == 1,
        "the second period": per == 2,
        "the last period": "per" in given and per == nper,
        "a period before the first": per < 1,
        "a period after the last": "per" in given and per > nper,
        "several coupons a year": given.get("frequency", 1) > 1,
        "no coupon": given.get("coupon_rate") == 0,
        "a redemption other than 100": given.get("redemption", 100) != 100,
        "accrued interest": given.get("settlement", "")[4:] != given.get("maturity", "")[4:],
        "an x of 0": given.get("x") == 0,
        "a negative x": given.get("x", 0) < 0,
        "an order other than 1": given.get("order", 1) != 1,
    }


def _of_the_amounts(call: Call) -> dict[str, bool]:
    series, flows = call.series, call.entries("values", "amounts")
    largest = max(map(abs, call.amounts), default=1)
    length = max([len(series), *call.entries("nper")])
    paid = [time for time, amount in enumerate(flows) if amount]
    return {
        "no amounts": [] in call.arguments.values(),
        "a long series": length >= 100,
        "a length of 20 or more": length >= 20,
        "zeros at the ends": bool(series)
        and 0 in (series[0], series[-1])
        and "payments" not in call.arguments,
        "zeros in between": bool(paid) and len(paid) <= paid[-1] - paid[0],
        "money received first": next(filter(None, flows), 0) > 0,
        "an outlay after the start": any(c < 0 for c in flows[1:]),
        "fractional amounts": any(c != int(c) for c in call.amounts),
        "amounts of 100,000 or more": largest >= 1e5,
        "amounts below 10": 0 < largest < 10
        and bool(call.entries("values", "amounts", "pmt", "pv")),
        "very large amounts": largest >= 1e10,
        "very small amounts": 0 < largest <= 1e-3,
    }


def _of_the_dates(call: Call) -> dict[str, bool]:
    dates, days = call.entries("dates"), sorted(map(date.fromisoformat, call.entries(*DATED)))
    years = range(days[0].year, days[-1].year + 1) if dates else ()
    return {
        "unsorted dates": dates != sorted(dates),
        "equal dates": len(set(dates)) < len(dates),
        "dates before 1970": any(day.year < 1970 for day in days),
        "dates after 2037": any(day.year > 2037 for day in days),
        "a month's end": any(day == date.max or (day + timedelta(1)).day == 1 for day in days),
        "a span of five years or more": len(years) > 5,
        "a leap day": any(isleap(y) and days[0] <= date(y, 2, 29) <= days[-1] for y in years),
    }


@lru_cache(maxsize=1 << 15)
def traits_of(call: Call) -> tuple[str, ...]:
    if manner := kind_in_words(call):
        return (*traits_of(call.plain), manner)
    holds = (
        _of_the_answer(call) | _of_the_contract(call) | _of_the_amounts(call) | _of_the_dates(call)
    )
    return tuple(trait for trait, is_so in holds.items() if is_so)

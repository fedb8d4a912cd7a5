import math
import warnings
from decimal import Decimal
from fractions import Fraction

import pytest

import pyverify
from tests.support import hard_cases


def stream(case, number=Decimal):
    amounts = case["args"].get("values") or case["args"]["amounts"]
    return [number(amount) for amount in amounts], case["args"].get("dates")


@hard_cases("irr", "xirr")
def test_every_rate_is_found_and_correctly_rounded(case):
    solution = pyverify.solve(*stream(case))
    assert (solution.status == pyverify.Status.EVERY_RATE) == (case["status"] == "every-rate")
    for root, truth in zip(solution.roots, case["truth"] or [], strict=True):
        assert (root.rate, root.multiplicity) == (float(truth["rate"]), truth["multiplicity"])
        assert root.lower < Fraction(truth["rate"]) < root.upper
        assert root.one_plus_rate == float(
            truth.get("one_plus_rate") or 1 + Fraction(truth["rate"])
        )


@hard_cases("irr", "xirr")
@pytest.mark.parametrize("number", [Decimal, float])
def test_one_number_follows_the_rule(case, number):
    amounts, dates = stream(case, number)
    rates = [float(truth["rate"]) for truth in case["truth"] or []]
    expected = min((rate for rate in rates if rate >= 0), default=max(rates, default=math.nan))
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        single = pyverify.xirr(dates, amounts) if dates else pyverify.irr(amounts)
    batch = pyverify.solve_many([amounts], dates and [dates]).rate[0]
    assert [single, batch] == pytest.approx([expected] * 2, rel=1e-13, nan_ok=True)
    assert len(caught) == (len(rates) > 1 or case["status"] == "every-rate")


@hard_cases("npv", "xnpv")
def test_values(case):
    (amounts, dates), rate = stream(case), Decimal(case["args"]["rate"])
    value = pyverify.xnpv(rate, dates, amounts) if dates else pyverify.npv(rate, amounts)
    assert value == pytest.approx(float(case["truth"]), rel=1e-15)

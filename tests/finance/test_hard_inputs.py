import math
from decimal import Decimal

import numpy as np
import pytest

import pyverify
from tests.support import hard_cases

NUMBERS = pytest.mark.parametrize("number", [Decimal, float])


def call(case, number):
    def read(value):
        return [read(each) for each in value] if isinstance(value, list) else number(value)

    arguments = {name: v if name == "when" else read(v) for name, v in case["args"].items()}
    return getattr(pyverify, case["function"])(**arguments)


@NUMBERS
@hard_cases("pmt", "ipmt", "nper", "mirr")
def test_closed_forms(case, number):
    found = call(case, number)
    if isinstance(found, Decimal):
        assert abs(found - Decimal(case["truth"])) <= abs(found).scaleb(-24)
    else:
        assert found == pytest.approx(float(case["truth"]), rel=1e-15, abs=0)


@NUMBERS
@hard_cases("rate")
def test_rate(case, number):
    truths = case["truth"] if case["status"] == "per-element" else [case["truth"]]
    for found, truth in zip(np.atleast_1d(call(case, number)), truths, strict=True):
        assert isinstance(found, number)
        if not truth:
            assert math.isnan(found)
        else:
            (expected,) = (number(root["rate"]) for root in truth)
            assert abs(found / expected - 1) < (1e-24 if number is Decimal else 1e-14)


@hard_cases("bond_yield")
def test_bond_yield(case):
    given = case["args"]
    terms = {name: given[name] for name in ("frequency", "day_count", "last_period")}
    coupon, redemption = Decimal(given["coupon_rate"]), Decimal(given["redemption"])
    bond = pyverify.Bond(given["maturity"], coupon, redemption=redemption, **terms)
    payments = bond.payments(given["settlement"])
    assert len(payments) == given["coupons_left"]
    assert payments[0].years * 360 == given["days_to_next_coupon"]
    found = bond.yield_to_maturity(given["settlement"], Decimal(given["clean_price"]))
    assert found == float(case["truth"])

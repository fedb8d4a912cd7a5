import dataclasses
import math
import pickle
from decimal import Decimal
from fractions import Fraction
from itertools import product

import pytest
import QuantLib as ql

from pyverify import InterestRate

IN_QUANTLIB = {
    ("simple", 1): (ql.Simple, ql.Annual),
    ("compound", 1): (ql.Compounded, ql.Annual),
    ("compound", 12): (ql.Compounded, ql.Monthly),
    ("continuous", 1): (ql.Continuous, ql.Annual),
}
CONVENTIONS = [*IN_QUANTLIB, ("mixed", 1), ("mixed", 4), ("advance", 1), ("advance", 12)]


@pytest.mark.parametrize(("source", "target"), list(product(IN_QUANTLIB, repeat=2)))
@pytest.mark.parametrize("rate", [0.07, -0.02])
def test_factors_and_conversions_agree_with_quantlib(source, target, rate):
    ours, theirs = (
        InterestRate(rate, *source),
        ql.InterestRate(rate, ql.Actual360(), *IN_QUANTLIB[source]),
    )
    assert ours.growth(2.6) == pytest.approx(theirs.compoundFactor(2.6), rel=1e-14)
    assert ours.discount(2.6) == pytest.approx(theirs.discountFactor(2.6), rel=1e-14)
    expected = theirs.equivalentRate(*IN_QUANTLIB[target], 2.6).rate()
    assert ours.to(*target, time=2.6).rate == pytest.approx(expected, rel=1e-12)


@pytest.mark.parametrize(("source", "target"), list(product(CONVENTIONS, repeat=2)))
@pytest.mark.parametrize("rate", [0.07, -0.02, 0, 1e-200])
def test_a_conversion_can_be_undone(source, target, rate):
    there = InterestRate(rate, *source).to(*target, time=2.6)
    assert there.to(*source, time=2.6).rate == pytest.approx(rate, rel=1e-15, abs=0)


@pytest.mark.parametrize("convention", CONVENTIONS)
@pytest.mark.parametrize(("rate", "factor"), [(0.07, 2), (-0.3, 0.25), (0.25, 1.5625), (0.1, 1)])
def test_the_time_to_multiply_does_so(convention, rate, factor):
    interest = InterestRate(rate, *convention)
    assert interest.growth(interest.time_to_multiply(factor)) == pytest.approx(factor, rel=1e-15)


def test_exact_inputs_give_the_nearest_double():
    assert InterestRate(Decimal("0.05")).growth([0, 1, 2]).tolist() == [1, 1.05, 1.1025]
    assert InterestRate(Decimal("0.1"), "mixed").growth(Fraction(5, 2)) == 1.2705
    assert InterestRate(Decimal("0.2"), "advance").growth() == 1.25
    assert InterestRate(Decimal("0.1")).present_value([-100, 230, -132]) == 0
    assert InterestRate(1).growth([1023, 10**9, -(10**9)]).tolist() == [2.0**1023, math.inf, 0]


def test_it_is_an_immutable_value():
    rate = InterestRate(0.05, frequency=12)
    with pytest.raises(dataclasses.FrozenInstanceError):
        rate.rate = 0.06
    assert {rate, pickle.loads(pickle.dumps(rate))} == {InterestRate(0.05, "compound", 12)}


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        (lambda: InterestRate(-1), ValueError, "rate=-1 must be above -1"),
        (lambda: InterestRate(-12, frequency=12), ValueError, "above -12"),
        (lambda: InterestRate(1, "advance"), ValueError, "rate=1 must be below 1"),
        (lambda: InterestRate("5%"), TypeError, "rate='5%' is text"),
        (lambda: InterestRate(math.inf), ValueError, "must be finite"),
        (lambda: InterestRate(0.1, "daily"), ValueError, "compounding='daily'.*'mixed'"),
        (lambda: InterestRate(0.1, "simple", 12), ValueError, "frequency=12 has no meaning"),
        (lambda: InterestRate(-0.5, "simple").growth(2), ValueError, "leaves nothing at time 2"),
        (lambda: InterestRate(0.1, "mixed").force, ValueError, "no constant force"),
        (lambda: InterestRate(-50, "continuous").to("compound"), ValueError, "rounds to -1.0"),
        (lambda: InterestRate(0).time_to_multiply(), ValueError, "never multiplies"),
        (lambda: InterestRate(0.1).to("simple", time=0), ValueError, "time=0 must be above 0"),
        (lambda: InterestRate(0.1).present_value([1, 2], [1]), ValueError, "times has 1 entries"),
    ],
)
def test_misuse_names_its_cause(call, error, message):
    with pytest.raises(error, match=message):
        call()

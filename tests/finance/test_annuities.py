import math
from decimal import Decimal
from fractions import Fraction

import pytest

from pyverify import InterestRate, annuity_value, crossover_term, perpetuity_value


@pytest.mark.parametrize("rate", [0, 1e-300, -1e-30])
@pytest.mark.parametrize(
    ("options", "total"),
    [
        ({}, 10),
        ({"frequency": 12, "due": True}, 10),
        ({"frequency": math.inf, "accumulated": True}, 10),
        ({"increase": 1}, 55),
        ({"growth": 1}, 1023),
        ({"growth": -1}, 1),
        ({"gaps": [0.5, 1.5]}, 10),
    ],
)
def test_without_interest_the_payments_add_up(rate, options, total):
    assert annuity_value(rate, 10, **options) == total


def test_growth_and_increase_apply_from_period_to_period():
    v, growth, increase = Fraction(101, 100), Fraction(3, 100), Fraction(1, 2)
    truth = sum(
        (1 + growth) ** (k // 12) * (1 + k // 12 * increase) / 12 * v ** (k + 1) for k in range(36)
    )
    rate = InterestRate(12 * (1 / v - 1), frequency=12)
    assert annuity_value(rate, 3, frequency=12, growth=growth, increase=increase) == float(truth)


def test_millions_of_periods():
    assert annuity_value(0.25, 10**7) == 4
    assert annuity_value(0.25, 10**7, increase=1) == 20
    assert annuity_value(0.25, 10**7, accumulated=True) == math.inf
    assert annuity_value(-0.5, 10**7, accumulated=True) == 2
    assert annuity_value(0.05, 10**7, growth=0.05, due=True) == 10**7


def test_a_term_in_floats_counts_as_whole_periods():
    assert annuity_value(0, 10, period=1 / 12, increase=1) == 120 * 121 / 2


def test_rates_and_terms_broadcast():
    assert annuity_value([[0], [1]], [0, 1, 2]).tolist() == [[0, 1, 2], [0, 0.5, 0.75]]
    assert perpetuity_value([InterestRate(0.5), InterestRate(0.5, "advance")]).tolist() == [2, 1]


def test_shrinking_payments_converge_at_a_negative_rate():
    assert perpetuity_value(-0.25, growth=-0.5) == 4


def test_the_crossover_does_not_depend_on_the_order_of_the_plans():
    assert crossover_term(0.05, 12, 1) == crossover_term(0.05, 1, 12)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: perpetuity_value(0), "diverges"),
        (lambda: perpetuity_value(-0.01), "diverges"),
        (lambda: perpetuity_value(Decimal("0.05"), growth=Decimal("0.05")), "diverges"),
        (lambda: perpetuity_value(0.05, growth=-3), "diverges"),
        (lambda: annuity_value(-1, 10), "rate=-1 must be above -1"),
        (lambda: annuity_value(math.nan, 10), "rate=nan must be finite"),
        (lambda: annuity_value(0.1, -1), "term=-1 must be 0 or more"),
        (lambda: annuity_value(0.1, 2.5, growth=0.1), "term=2.5 must be a whole number"),
        (lambda: annuity_value(0.1, math.inf, accumulated=True), "no end"),
        (lambda: annuity_value(0.1, 2, frequency=0), "frequency=0 must be above 0"),
        (lambda: annuity_value(0.1, 2, gaps=[1, 0]), r"gaps\[1\]=0 must be above 0"),
        (lambda: annuity_value(0.1, 2, gaps=[1], frequency=2), "one or the other"),
        (lambda: annuity_value(InterestRate(0.1, "simple"), 2), "no constant force"),
        (lambda: crossover_term(0), "rate=0 must be above 0"),
        (lambda: crossover_term(0.1, 2, 2), "both 2"),
    ],
)
def test_misuse_names_its_cause(call, message):
    with pytest.raises(ValueError, match=message):
        call()

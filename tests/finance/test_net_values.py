import math
from decimal import Decimal, localcontext
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from pyverify import npv, xnpv
from pyverify.oracles.amsler import present_value

AMOUNTS = st.lists(
    st.integers(-(10**8), 10**8).map(lambda cents: cents / 100), min_size=1, max_size=40
)
RATES = st.sampled_from((0.0, 1e-17, 1e-9, 0.05, -0.3, -0.999, 40.0))


@settings(max_examples=60)
@given(RATES, AMOUNTS)
def test_npv_is_as_accurate_as_twice_the_precision(rate, amounts):
    v = 1 / (1 + Fraction(rate))
    truth = present_value([Fraction(a) for a in amounts], v)
    size = present_value([abs(Fraction(a)) for a in amounts], v)
    second_order = Fraction((4 * len(amounts) + 4) ** 2, 2**106)
    assert abs(Fraction(npv(rate, amounts)) - truth) <= abs(truth) / 2**53 + second_order * size


@pytest.mark.usefixtures("each_instruction_set")
def test_npv_at_any_number_of_rates():
    for count in range(2, 40):
        rates = np.arange(count) / 8
        assert npv(rates, [0, 1]).tolist() == (1 / (1 + rates)).tolist()


def test_npv_outside_its_domain_and_at_infinity():
    values = npv([-1, -2, math.nan, 1, math.inf], [1, 2])
    np.testing.assert_array_equal(values, [math.nan, math.nan, math.nan, 2, 1])


def test_npv_crosses_rates_with_rows():
    rows = [[1, 2], [3, 4], [Fraction(1, 3), Fraction(4, 3)]]
    assert npv([0, 1], rows).tolist() == [[3, 7, 5 / 3], [2, 5, 1]]
    assert npv(1, rows).tolist() == [2, 5, 1]
    assert type(npv([1], [1, 2])) is float


def test_npv_of_nothing_is_zero():
    assert npv(0.1, []) == 0


def test_npv_takes_a_decimal_rate_at_its_word():
    assert abs(npv(Decimal("0.1"), [-100, 110])) < 1e-28


@settings(max_examples=60)
@given(RATES, AMOUNTS, st.randoms(use_true_random=False))
def test_xnpv_errs_by_a_few_ulps_of_its_terms(rate, amounts, random):
    days = [random.randrange(20_000) for _ in amounts]
    with localcontext(prec=60):
        logs = [(days[0] - day) * (1 + Decimal(rate)).ln() / 365 for day in days]
        terms = [Decimal(amount) * log.exp() for amount, log in zip(amounts, logs, strict=True)]
        bound = (
            sum(abs(term) * (8 + abs(log)) for term, log in zip(terms, logs, strict=True)) / 2**53
        )
        assert abs(Decimal(xnpv(rate, np.array(days, "M8[D]"), amounts)) - sum(terms)) <= bound


def test_xnpv_values_at_the_first_date_given():
    values = xnpv([[0.0, 1.0]], ["2022-01-01", "2021-01-01", "2023-01-01"], [1, 10, 100])
    assert values.tolist() == [[111, 71]]


def test_xnpv_follows_the_day_count():
    assert xnpv(1, ["2021-01-31", "2022-01-30"], [0, 8], day_count="30e/360") == 4


def test_xnpv_passes_nan_on():
    assert math.isnan(xnpv(math.nan, ["2021-01-01", "2022-01-01"], [1, 2]))
    assert math.isnan(xnpv(0.1, ["2021-01-01", "2022-01-01"], [1, math.nan]))


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: xnpv(0.1, [], []), "amounts is empty"),
        (lambda: xnpv(-1, ["2021-01-01"], [1]), "rate=-1.0 must be above -1"),
        (lambda: npv([[0.1]], [1]), "rate has 2 dimensions"),
    ],
)
def test_misuse_names_the_argument(call, message):
    with pytest.raises(ValueError, match=message):
        call()

import math
import warnings
from decimal import Decimal, localcontext
from fractions import Fraction

import numpy as np
import pytest

import pyverify
from pyverify import IterationsExceededError, NoRealSolutionError, RateWarning, rate
from pyverify.rates.exact import tier


def test_the_answer_is_never_below_minus_one():
    assert rate(8, 263175, -440000, 25500) == pytest.approx(0.583878, abs=5e-7)


def test_an_interest_free_loan_has_rate_zero_exactly():
    assert rate(10, -10, 100, 0, guess=0) == rate(Decimal(10), -10, 100, 0) == 0


def test_a_tiny_rate_keeps_its_digits():
    stream = [3600 - 2.0**-40, *[-10] * 360]
    assert rate(360, -10, stream[0], 0) == pytest.approx(pyverify.irr(stream), rel=1e-15, abs=0)


@pytest.mark.usefixtures("each_instruction_set")
def test_it_finds_what_solve_finds():
    random = np.random.default_rng(0)
    n, when = random.integers(1, 30, 400), random.integers(0, 2, 400)
    pmt, pv, fv = random.choice([-1, 1, 0], (3, 400), p=[0.45, 0.45, 0.1]) * 10 ** random.uniform(
        -2, 2, (3, 400)
    )
    streams = [
        [a + w * p, *[p] * (k - 1), b + (1 - w) * p]
        for k, p, a, b, w in zip(n, pmt, pv, fv, when, strict=True)
    ]
    expected = pyverify.solve_many(streams)
    assert set(expected.count) == {0, 1, 2}
    with pytest.warns(RateWarning, match=f"two rates fit {(expected.count == 2).sum()} of 400"):
        np.testing.assert_allclose(rate(n, pmt, pv, fv, when), expected.rate, rtol=1e-12)


@pytest.mark.parametrize("number", [float, Decimal])
@pytest.mark.parametrize(("guess", "expected"), [(None, "0.1"), (0.16, "0.2"), (-5, "0.1")])
def test_two_rates_come_with_a_warning(number, guess, expected):
    with pytest.warns(RateWarning, match="two rates fit this stream") as caught:
        found = rate(2, number(230), -100, -362, guess=guess)
    assert abs(found - number(expected)) <= (0 if number is Decimal else 1e-14)
    assert caught[0].filename == __file__


def test_each_element_may_have_its_own_guess():
    with pytest.warns(RateWarning):
        np.testing.assert_allclose(rate(2, 230, -100, -362, guess=[0, 1]), [0.1, 0.2])


def test_a_tangent_is_one_rate_and_a_near_miss_is_none():
    with warnings.catch_warnings(action="error"):
        assert rate(2, 220, -100, -341) == 0.1
    assert math.isnan(rate(2, 220, -100, math.nextafter(-341, -342)))


@pytest.mark.parametrize(
    ("arguments", "expected"),
    [
        ((0.5, 0, -100, 110), 0.21),
        ((1.5, -1, Fraction(7, 24), 0), 3),
        ((-2, 0, -121, 100), 0.1),
        ((10**15, -5, 100, 0), 0.05),
        ((3, 0, -1e-300, 1e300), 1e200),
        ((2, 0, -1e30, 1), -1 + 1e-15),
    ],
)
def test_terms_and_sizes_out_of_the_ordinary(arguments, expected):
    assert rate(*arguments) == pytest.approx(expected, rel=1e-15)


@pytest.mark.parametrize("arguments", [(12, 400, 10_000, 0), (5, 0, 0, 0), (0, 1, 2, 3)])
@pytest.mark.parametrize("error", [IterationsExceededError, NoRealSolutionError])
def test_no_rate_gives_nan_or_the_error_that_a_caller_expects(arguments, error):
    assert math.isnan(rate(*arguments))
    assert rate(*map(Decimal, arguments)).is_nan()
    with pytest.raises(error, match="no one rate"):
        rate(*arguments, raise_exceptions=True)


def test_the_error_says_which_element_has_no_rate():
    with pytest.raises(NoRealSolutionError, match=r"1 of 2 streams, the first at \[1\]"):
        rate(2, 0, [-1, 1], 2, raise_exceptions=True)


def test_running_out_of_work_is_not_passed_off_as_no_rate(monkeypatch):
    monkeypatch.setattr(tier, "WORK_LIMIT", -(10**6))
    with pytest.warns(RateWarning, match="work limit"):
        assert math.isnan(rate(2, 220, -100, -341))


def test_an_absurd_term_spoils_only_its_own_element():
    with pytest.warns(RateWarning, match="work limit ran out for 1 of 2"):
        np.testing.assert_array_equal(rate([1e300, 1], 0, -1, 2), [math.nan, 1])


def test_a_decimal_rate_has_all_the_digits_of_the_context():
    with localcontext(prec=80):
        assert abs(rate(2, Decimal(0), -1, 2) - (Decimal(2).sqrt() - 1)) < Decimal("1e-79")

import math
import sys
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from pyverify import horner, horner_enclosure
from pyverify.oracles.polynomials import with_roots
from tests.support import exact_value

pytestmark = pytest.mark.usefixtures("each_instruction_set")

WHOLE_LINE = (-math.inf, math.inf)
FINITE = st.floats(allow_nan=False, allow_infinity=False)


def test_coefficients_come_highest_power_first():
    assert horner([2, 0, -1], 3) == 17
    assert type(horner([2, 0, -1], 3)) is float


@pytest.mark.parametrize("compensated", [False, True])
def test_every_length_around_the_blocks(compensated):
    for points in range(1, 200):
        x = np.arange(points) - 50
        assert horner([3, -2, 5], x, compensated=compensated).tolist() == list(
            3 * x * x - 2 * x + 5
        )


def test_enclosures_at_every_length_around_the_blocks():
    for points in range(1, 80):
        x = np.arange(points) - 50
        lower, upper = horner_enclosure([3, -2, 5], x)
        assert (lower == np.nextafter(3 * x * x - 2 * x + 5, -np.inf)).all()
        assert (upper == np.nextafter(3 * x * x - 2 * x + 5, np.inf)).all()


def test_compensation_recovers_what_plain_horner_loses():
    fivefold, x = with_roots([1.0], [1.0] * 5), 1 + 3 * 2**-14 + 2**-50
    truth = exact_value(fivefold, x)
    assert abs(horner(fivefold, x) / truth - 1) > 0.5
    assert abs(horner(fivefold, x, compensated=True) / truth - 1) < 1e-10


@settings(max_examples=300)
@given(st.lists(FINITE, min_size=1, max_size=6), FINITE)
def test_the_enclosure_holds_for_any_doubles(coefficients, x):
    lower, upper = horner_enclosure(coefficients, x)
    assert lower <= exact_value(coefficients, x) <= upper


def _scaled_fractions():
    exponents = st.sampled_from((0, 0, 1, -500, 500, -1010, 1000))
    return st.builds(
        lambda a, b, e: Fraction(a, b) * Fraction(2) ** e,
        st.integers(-999, 999),
        st.integers(1, 999),
        exponents,
    )


@settings(max_examples=300)
@given(st.lists(_scaled_fractions(), min_size=1, max_size=5), _scaled_fractions())
def test_the_enclosure_holds_for_numbers_that_are_no_doubles(coefficients, x):
    lower, upper = horner_enclosure(coefficients, x)
    assert lower <= exact_value(coefficients, x) <= upper


@pytest.mark.parametrize(
    ("coefficients", "x"),
    [
        ([1, -(2**60) - 1], 2**60),
        ([1.0, -(2**60) - 1], 2.0**60),
        (np.array([1, -(2**60) - 1]), 2.0**60),
        ([1, -(2.0**60)], np.uint64(2**60 + 1)),
        ([1, -0.1], Decimal("0.1")),
        ([1, Fraction(-1, 3)], 1 / 3),
    ],
)
def test_exact_inputs_keep_their_exact_values(coefficients, x):
    truth = exact_value(np.array(coefficients, dtype=object), np.array(x).item())
    lower, upper = horner_enclosure(coefficients, x)
    assert lower <= truth <= upper
    assert lower * upper > 0
    assert horner(coefficients, x, compensated=True) == float(truth)


def test_a_rest_too_small_for_a_double_still_counts():
    x = 1 + Fraction(1, 2**1200)
    lower, upper = horner_enclosure([2.0**1000, -(2.0**1000)], x)
    assert lower <= Fraction(1, 2**200) <= upper


def test_an_inexact_neighbour_changes_nothing():
    coefficients, x = with_roots([1.0], [1.0] * 5), 1 + 2**-20
    lower, upper = horner_enclosure(coefficients, [x, Fraction(1, 3)])
    assert (lower[0], upper[0]) == horner_enclosure(coefficients, x)


@pytest.mark.parametrize(
    ("coefficients", "x"),
    [
        ([1, 2], math.nan),
        ([5], math.nan),
        ([math.nan, 2], 0.0),
        ([1, math.inf], 1.0),
        ([Decimal("NaN"), 1], 1.0),
        ([1e300, 0, 0], 1e300),
        ([sys.float_info.max, 1e291], 1.0),
    ],
)
def test_what_cannot_be_enclosed_gets_the_whole_line(coefficients, x):
    assert horner_enclosure(coefficients, x) == WHOLE_LINE


def test_underflow_to_zero_is_not_taken_for_zero():
    lower, upper = horner_enclosure([1e-200, 0, 0], 1e-200)
    assert lower <= exact_value([1e-200, 0, 0], 1e-200) < upper < 1e-320


def test_leading_zeros_do_not_widen_the_enclosure():
    assert horner_enclosure([0] * 400 + [1, 2], 10.0) == horner_enclosure([1, 2], 10.0)


def test_overflow_gives_infinity_with_compensation_too():
    assert horner([-1e300, 0, 0], 1e300, compensated=True) == -math.inf


def test_nan_spoils_only_its_own_point():
    np.testing.assert_array_equal(horner([7], [1.0, math.nan, 2.0]), [7, math.nan, 7])

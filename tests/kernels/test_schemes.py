import math
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from pyverify import complete_horner, derivatives, horner_scheme, taylor_coefficients
from pyverify.oracles import pleier
from pyverify.oracles.polynomials import derivative_at

pytestmark = pytest.mark.usefixtures("each_instruction_set")

CUBIC = [2, -3, 0, 5]
FINITE = st.floats(allow_nan=False, allow_infinity=False)


def test_the_layout_of_each_result():
    assert horner_scheme(CUBIC, 2).tolist() == [2, 1, 2, 9]
    assert [row.tolist() for row in complete_horner(CUBIC, 2)] == [
        [2, 1, 2, 9],
        [2, 5, 12],
        [2, 9],
        [2],
    ]
    assert taylor_coefficients(CUBIC, 2).tolist() == [2, 9, 12, 9]
    assert derivatives(CUBIC, 2, 5).tolist() == [9, 12, 18, 12, 0, 0]
    assert derivatives(CUBIC, 2, 0).tolist() == [9]


def test_a_constant():
    assert [row.tolist() for row in complete_horner([4], 9)] == [[4]]
    assert derivatives([4], 9, 1).tolist() == [4, 0]


def test_every_length_around_the_blocks():
    for points in range(1, 80):
        x = np.arange(points) - 20
        rows = complete_horner(CUBIC, x)
        for row, truths in zip(
            rows, pleier.complete_scheme([c + 0 * x for c in CUBIC], x), strict=True
        ):
            np.testing.assert_array_equal(row, truths)
        np.testing.assert_array_equal(derivatives(CUBIC, x, 2)[2], 12 * x - 6)


def test_further_axes_have_the_shape_of_x():
    values, bounds = derivatives(CUBIC, np.ones((5, 3)), 1, with_bounds=True)
    assert values.shape == bounds.shape == (2, 5, 3)


def test_derivatives_beyond_the_largest_factorial():
    coefficients = [2.0**-1000] + [0.0] * 200
    values, bounds = derivatives(coefficients, 0.0, 200, with_bounds=True)
    truth = Fraction(math.factorial(200), 2**1000)
    assert not values[:200].any()
    assert abs(Fraction(values[200]) - truth) <= bounds[200] < 1e-4 * truth


@settings(max_examples=200)
@given(st.lists(FINITE, min_size=1, max_size=6), FINITE)
def test_bounds_hold_for_any_doubles(coefficients, x):
    values, bounds = derivatives(coefficients, x, 6, with_bounds=True)
    for order, (value, bound) in enumerate(zip(values, bounds, strict=True)):
        truth = derivative_at([Fraction(c) for c in coefficients], order, Fraction(x))
        assert bound == math.inf or abs(Fraction(value) - truth) <= Fraction(bound)


def test_nan_has_no_bound():
    _, bounds = horner_scheme([math.nan, 1], 0.0, with_bounds=True)
    assert bounds.tolist() == [math.inf, math.inf]


@pytest.mark.parametrize(("order", "error"), [(-1, ValueError), (1.5, TypeError), ("2", TypeError)])
def test_a_bad_order_is_named(order, error):
    with pytest.raises(error, match="order="):
        derivatives(CUBIC, 1.0, order)

import math
from fractions import Fraction

import numpy as np
import pytest

from pyverify import annuity_value, halley_step, meidell_rate, osculating_inverse, zwinggi_rate
from pyverify.oracles.schoebe import price_derivative

PAYMENTS = [Fraction(0), *[Fraction(1)] * 30]


def test_a_function_gives_what_its_exact_derivatives_give():
    shape = [price_derivative(PAYMENTS, Fraction(0.05), order) for order in range(4)]
    expected = osculating_inverse(shape, 14, 0.05)
    found = osculating_inverse(lambda rate: annuity_value(rate, 30), 14, 0.05)
    assert found.rate == pytest.approx(expected.rate, rel=1e-10)
    assert found.error == pytest.approx(expected.error, rel=1e-4)


def test_the_error_estimate_is_near_the_error():
    found = osculating_inverse(math.exp, math.exp(0.06), 0.05)
    assert found.rate - 0.06 == pytest.approx(found.error, rel=0.01)


def test_two_derivatives_give_no_error_estimate():
    assert math.isnan(osculating_inverse([1, 2, 3], 1.1, 0).error)


@pytest.mark.parametrize("form", [zwinggi_rate, meidell_rate, halley_step])
def test_the_true_rate_is_a_fixed_point(form):
    assert form([0, 3, 9], 6, 0.5) == 0.5


def test_halley_step_outside_its_domain():
    assert np.isnan(halley_step([0, 1], 1, [-1, -2, math.nan])).all()


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: osculating_inverse([1, 2], 1, 0), "2 or 3 derivatives"),
        (lambda: osculating_inverse([1, 0, 1], 2, 0), "slope is 0"),
        (lambda: osculating_inverse([1, -1, 2], 0, 0), "no estimate"),
        (lambda: osculating_inverse(lambda rate: 1 / rate, 10, 1e-4), "not smooth"),
        (lambda: osculating_inverse(lambda rate: math.nan, 1, 0), "must be finite"),
        (lambda: zwinggi_rate([5], 1, 0.1), "no estimate"),
        (lambda: zwinggi_rate([0, 1], 1, -1), "support=-1 must be above -1"),
        (lambda: meidell_rate([0, 1], 1, 0), "use zwinggi_rate"),
    ],
)
def test_misuse_names_its_cause(call, message):
    with pytest.raises(ValueError, match=message):
        call()

import pytest
from flint import fmpq, fmpq_poly
from hypothesis import given
from hypothesis import strategies as st

from pyverify.oracles import polynomials

COEFFICIENTS = st.lists(st.integers(-9, 9).map(fmpq), min_size=1, max_size=7)


def flint_form(coefficients):
    return fmpq_poly(coefficients[::-1])


@given(COEFFICIENTS, COEFFICIENTS, st.integers(-5, 5).map(fmpq))
def test_arithmetic_agrees_with_flint(left, right, x):
    assert polynomials.power_sum(left, x) == flint_form(left)(x)
    assert polynomials.derivative_at(left, 2, x) == flint_form(left).derivative().derivative()(x)
    assert flint_form(polynomials.multiply(left, right)) == flint_form(left) * flint_form(right)
    divisor = [fmpq(3), *right]
    parts = polynomials.divide(left, divisor)
    assert tuple(map(flint_form, parts)) == divmod(flint_form(left), flint_form(divisor))


@pytest.mark.parametrize(("values", "changes"), [([], 0), ([1, 0, 2], 0), ([1, 0, -1, -2, 3], 2)])
def test_sign_changes_skip_zeros(values, changes):
    assert polynomials.sign_changes(values) == changes

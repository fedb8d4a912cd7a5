import math
from decimal import Decimal
from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from pyverify import Status, newton, newton_plan, plan_value
from pyverify.oracles.amsler import present_value

pytestmark = pytest.mark.usefixtures("each_instruction_set")

PAR_BOND = [0, 10, 10, 110]


def holds_the_solution(result, payments, target):
    exact = [Fraction(payment) for payment in payments]
    v, reach = Fraction(result.discount_factor), Fraction(result.error_bound)
    return present_value(exact, v - reach) <= Fraction(target) <= present_value(exact, v + reach)


def test_a_bond_at_par_yields_its_coupon():
    result = newton(PAR_BOND, 100)
    assert result.status == Status.UNIQUE
    assert abs(Fraction(result.discount_factor) - Fraction(10, 11)) <= result.error_bound < 1e-14
    assert result.rate == pytest.approx(0.1, abs=1e-15)
    assert result.iterates[0] == 1.0
    assert result.iterates[-1] == result.discount_factor


@pytest.mark.parametrize("guess", [5e-324, 1e-30, 0.5, 1.0, 1e20, 1.7e308])
@pytest.mark.parametrize(
    ("payments", "target"), [([0, 2], 1), ([0] * 360 + [1], 0.5), ([0] + [1] * 360, 1e6)]
)
def test_any_positive_guess_will_do(payments, target, guess):
    result = newton(payments, target, guess=guess)
    assert result.status == Status.UNIQUE
    assert holds_the_solution(result, payments, target)
    assert result.error_bound < 1e-12


@pytest.mark.parametrize("exponent", [-1060, -500, 500, 1016])
def test_the_size_of_the_currency_changes_nothing(exponent):
    scaled = [math.ldexp(payment, exponent) for payment in PAR_BOND]
    assert newton(scaled, math.ldexp(97, exponent)) == newton(PAR_BOND, 97)


def test_trailing_zeros_change_nothing():
    assert newton([0, 1] + [0] * 500, 1000) == newton([0, 1], 1000)


@settings(max_examples=300)
@given(
    st.lists(st.floats(0, allow_infinity=False), min_size=1, max_size=6),
    st.floats(allow_nan=False, allow_infinity=False),
    st.floats(0, exclude_min=True, allow_infinity=False),
)
def test_no_doubles_give_a_false_answer(payments, target, guess):
    result = newton(payments, target, guess=guess)
    if not any(payments[1:]):
        assert result.status == (Status.EVERY_RATE if target == payments[0] else Status.NONE)
    elif target <= payments[0]:
        assert result.status == Status.NONE
    else:
        assert result.status == Status.UNDECIDED or holds_the_solution(result, payments, target)


def test_no_solution_ends_at_an_iterate_below_zero():
    result = newton([1, 2, 3], 0.5)
    assert result.status == Status.NONE
    assert result.iterates[-1] <= 0
    assert math.isnan(result.rate)
    assert math.isnan(result.discount_factor)


def test_existence_is_decided_on_exact_values():
    assert newton([Decimal("0.1"), 1, 1], Decimal("0.1")).status == Status.NONE
    assert newton([Decimal("0.1"), 1, 1], 0.1).status == Status.UNIQUE  # the double is larger


def test_a_solution_beyond_the_doubles_is_undecided():
    assert newton([0, 1e-300], 1e300).status == Status.UNDECIDED


@pytest.mark.parametrize(
    ("payments", "target"), [([0, math.nan], 1), ([0, -math.inf], 1), ([0, 1], math.inf)]
)
def test_nan_and_infinity_are_invalid(payments, target):
    assert newton(payments, target).status == Status.INVALID


def test_a_tolerance_saves_steps():
    assert len(newton(PAR_BOND, 60, tolerance=1).iterates) < len(newton(PAR_BOND, 60).iterates)


def test_the_two_component_plan():
    # Per life: 1 now, 3 at time 1 and 2 at time 2.
    assert plan_value([4, 4], [8, 8], 0.5, lives=4) == (3.0, 5.0)
    assert newton_plan([4, 4], [8, 8], 3, lives=4).rate == pytest.approx(1, abs=1e-15)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: newton([0, 5, -1], 3), r"payments\[2\]=-1.0 is negative"),
        (lambda: newton([], 3), "payments is empty"),
        (lambda: newton(PAR_BOND, [1, 2]), "present_value=.* single number"),
        (lambda: newton(PAR_BOND, 3, guess=0), "guess=0 must be"),
        (lambda: newton(PAR_BOND, 3, guess=math.nan), "guess=nan must be"),
        (lambda: newton(PAR_BOND, 3, tolerance=-1), "tolerance=-1 must be"),
        (lambda: newton_plan([1], [1, 2], 3), "start_payments has 1 .* end_payments has 2"),
        (lambda: newton_plan([1], [1], 3, lives=0), "lives=0 must be"),
        (lambda: plan_value([1], [1], -1), "discount_factor=-1 must be"),
    ],
)
def test_misuse_names_the_argument(call, message):
    with pytest.raises(ValueError, match=message):
        call()

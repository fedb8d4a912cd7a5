"""The recursions run on symbols, which cannot be compared or turned into a bool."""

from flint import fmpq_mpoly_ctx

from pyverify.oracles import amsler, pleier

A, B, C, Q = fmpq_mpoly_ctx.get(("a", "b", "c", "q")).gens()


def test_the_complete_scheme_of_a_symbolic_quadratic():
    assert pleier.taylor_coefficients([A, B, C], Q) == [A, 2 * A * Q + B, A * Q**2 + B * Q + C]
    assert pleier.quotient([A, B, C], Q, 1) == [A, A * Q + B]
    assert pleier.balances(pleier.stream_with_balances([A, B, C], Q), Q) == [A, B, C]


def test_the_present_value_of_symbolic_payments():
    assert amsler.value_and_slope([A, B, C], Q) == (A + B * Q + C * Q**2, B + 2 * C * Q)
    assert amsler.plan_value_and_slope([A], [B], 2, Q) == ((A + B * Q) / 2, B / 2)

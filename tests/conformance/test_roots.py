import numpy as np
import pytest
from scipy import optimize

from pyverify.conformance import assert_conforms


@pytest.mark.parametrize(
    ("coefficients", "answer"),
    [
        ([1, -3, 2], [2, 1]),
        ([1, 0, 1], [1j, -1j]),
        # Noise of 1e-12 moves a double root by 1e-6.
        ([1, -2, 1], [1 + 1e-7j, 1 - 1e-7j]),
        ([0, 2, -1], [0.5]),
        ([7], []),
    ],
)
def test_the_roots_may_come_in_any_order(coefficients, answer):
    assert_conforms(lambda coefficients: answer, coefficients, role="roots")


@pytest.mark.parametrize(
    ("coefficients", "answer", "verdict"),
    [
        ([1, -3, 2], [1, 1], "wrong"),
        ([1, -3, 2], [1, 2 + 1e-7], "inaccurate"),
        ([1, -3, 2], [1], "missed root"),
        ([1, -3, 2], [1, 2, 0], "phantom root"),
        ([1, 0, 1], [1j, 1j], "wrong"),
        ([1, 0, 1], [], "missed root"),
        ([1, -4, 5, -2], [1, 2, 2], "wrong"),
        ([1, -2, 1], [1 + 1e-4, 1 - 1e-4], "inaccurate"),
    ],
)
def test_no_root_may_be_lost_or_invented(coefficients, answer, verdict):
    with pytest.raises(AssertionError, match=f"^{verdict}"):
        assert_conforms(lambda coefficients: answer, coefficients, role="roots")


@pytest.mark.parametrize(
    ("bracket", "answer", "verdict"),
    [((0, 2), -(2**0.5), "wrong"), ((0, 2), 1.41421, "inaccurate"), ((2, 3), 2, "phantom root")],
)
def test_a_bracketed_root_lies_in_its_bracket(bracket, answer, verdict):
    assert_conforms(optimize.brentq, [1, 0, -2], *bracket, role="bracket")
    with pytest.raises(AssertionError, match=f"^{verdict}"):
        assert_conforms(lambda f, a, b: answer, [1, 0, -2], *bracket, role="bracket")


def test_numpy_is_judged_on_its_complex_roots():
    assert_conforms(np.roots, [1, 0, 0, 0, 0, -1])
    with pytest.raises(AssertionError, match=r"exact answer is .*0\.95105651629515357j"):
        assert_conforms(lambda c: np.roots(c).real, [1, 0, 0, 0, 0, -1], role="roots")


def test_scipy_is_held_to_what_it_documents(library, check):
    """An error of 1e-10 is within the default tolerance, and outside SciPy's xtol."""
    library("")
    assert check("scipy:brentq").target["functions"][0]["absolute_tolerance"] == 2e-12
    library("from scipy.optimize import brentq\ndef solve(f, a, b): return brentq(f, a, b) + 1e-10")
    solve = ("planted:solve", "--role", "bracket", "--refusal", "RuntimeError")
    assert check(*solve).status == 0
    documented = ("--tolerance", "1e-15", "--absolute-tolerance", "2e-12")
    assert check(*solve, *documented).status == 1

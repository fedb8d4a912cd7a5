"""Pleier's theorems on VK factors, for every degree. `side` is 1 for a loan, and else -1."""

from collections.abc import Callable

from pyverify.oracles import pleier
from pyverify.oracles.pleier import horner_step
from pyverify.theorems.proofs.pleier_recursions import (
    ONE,
    UNROLLED,
    X0,
    ZERO,
    X,
    division,
    division_step,
    q,
    q0,
)
from pyverify.theorems.proving.jets import Jet
from pyverify.theorems.proving.proof import (
    CALCULUS,
    INDUCTION,
    Obligation,
    Obligations,
    Proof,
    induction,
)
from pyverify.theorems.proving.symbols import (
    Formula,
    Real,
    both,
    either,
    exactly_if,
    implies,
    numbered,
    reals,
)

(side,) = reals("side")
STARTS = both(either(side == 1, side == -1), side * X0 > 0)

_QUOTIENT = (
    "E_j(q) - E_j(q0) is q - q0 times a polynomial whose coefficients are the earlier balances."
    " They keep the side of X_0, so for q > 0 that polynomial does too."
)


def _at_a_vk_factor(name: str, conclusion: Callable[[Real], Formula]) -> Obligations:
    """Concludes something of E_n(q), for q > 0 and any real VK factor q0."""
    yield from induction(
        name,
        "at_q at_q0 quotient",
        given=[STARTS, q > 0],
        invariant=lambda at_q, at_q0, quotient: both(
            at_q == (q - q0) * quotient + at_q0, side * quotient > 0
        ),
        start=division_step(X0, X0, ZERO),
        step_needs=lambda at_q, at_q0, quotient: side * at_q0 >= 0,
        step=division_step,
        then=lambda at_q, at_q0, quotient: implies(at_q0 == 0, conclusion(at_q)),
    )


def _with_slope(balance: Real, slope: Real) -> tuple[Real, Real]:
    jet = horner_step(Jet(balance, slope), Jet(q0, ONE), Jet(X, ZERO))
    return jet.value, jet.slope


@Proof(
    claim="pleier.vk-uniqueness",
    argument=f"{_QUOTIENT} Hence any real VK factor equals any positive root, which leaves room for"
    " no second of either. The derivative at q0 keeps that side as well, so the root is simple.",
    trusts=(INDUCTION, CALCULUS),
)
def uniqueness() -> Obligations:
    name = "a real VK factor equals every positive root"
    yield from _at_a_vk_factor(name, lambda value: implies(value == 0, q == q0))
    yield from induction(
        "the root is simple",
        "balance slope",
        given=[STARTS, q0 > 0],
        invariant=lambda balance, slope: side * slope > 0,
        start=_with_slope(X0, ZERO),
        step_needs=lambda balance, slope: side * balance >= 0,
        step=_with_slope,
        then=lambda balance, slope: slope != 0,
    )
    for n in range(1, UNROLLED + 1):
        balances = [X0, *numbered("E", n)[1:], ZERO]
        stream = pleier.stream_with_balances(balances, q0)
        given = [STARTS, *(side * e >= 0 for e in balances), q > 0]
        goal = implies(pleier.final_value(stream, q) == 0, q == q0)
        yield Obligation(f"no other positive root at degree {n}", given, goal)


@Proof(claim="pleier.npv-consistency", argument=_QUOTIENT, trusts=(INDUCTION,))
def npv_consistency() -> Obligations:
    yield from _at_a_vk_factor(
        "E_n(q) has the sign of X_0 (q - q0)",
        lambda value: both(
            exactly_if(value > 0, X0 * (q - q0) > 0), exactly_if(value < 0, X0 * (q - q0) < 0)
        ),
    )


@Proof(claim="pleier.vk-nonpositive", argument=_QUOTIENT, trusts=(INDUCTION,))
def nonpositive() -> Obligations:
    name = "E_n(q) has the sign of X_0"
    yield from _at_a_vk_factor(name, lambda value: implies(q0 <= 0, value * X0 > 0))


@Proof(
    claim="pleier.vk-characterisation",
    argument="The coefficients of the quotient are the balances, so both sides say the same.",
    trusts=(INDUCTION, "that division by q - q0 has only one quotient"),
)
def characterisation() -> Obligations:
    yield from division()

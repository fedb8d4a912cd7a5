"""The error bound of Horner's scheme, under the standard model of rounding."""

from pyverify.oracles.pleier import horner_step
from pyverify.theorems.proving.proof import INDUCTION, Obligation, Obligations, Proof, induction
from pyverify.theorems.proving.symbols import Formula, Real, both, either, real, reals


def _within(value: Real, bound: Real) -> Formula:
    return both(value <= bound, -value <= bound)


def _is_size_of(size: Real, value: Real) -> Formula:
    return both(size >= 0, either(size == value, size == -value))


def _errs_by(g: Real, computed: Real, exact: Real, size: Real) -> Formula:
    """`size` is the value for the absolute values of all inputs."""
    return both(g >= 0, _within(exact, size), _within(computed - exact, g * size))


@Proof(
    claim="kernel.horner-bound",
    argument="A fused step is an exact Horner step, which keeps the relative bound g, and one"
    " rounding, which makes it (1 + g)(1 + u) - 1. After j steps that is at most γ(j).",
    trusts=(
        INDUCTION,
        "the standard model: a fused multiply-add gives the exact result times 1 + δ, with |δ| ≤ u",
    ),
    leaves="Underflow, and that the C code is this recursion, are tested.",
)
def horner_bound() -> Obligations:
    g, computed, exact, size, u, delta = reals("g computed exact size u delta")
    x, x_size, c, c_size = reals("x x_size c c_size")
    before = _errs_by(g, computed, exact, size)
    yield Obligation("base case", [_is_size_of(c_size, c)], _errs_by(real(0), c, c, c_size))
    yield Obligation(
        "step: the exact operation",
        [before, _is_size_of(x_size, x), _is_size_of(c_size, c)],
        _errs_by(
            g,
            horner_step(computed, x, c),
            horner_step(exact, x, c),
            horner_step(size, x_size, c_size),
        ),
    )
    yield Obligation(
        "step: its rounding",
        [before, _within(delta, u)],
        _errs_by((1 + g) * (1 + u) - 1, computed * (1 + delta), exact, size),
    )
    yield from induction(
        "g is at most γ(j)",
        "g j",
        given=[u > 0],
        invariant=lambda g, j: both(j >= 0, j * u < 1, g <= j * u / (1 - j * u)),
        start=(real(0), real(0)),
        step_needs=lambda g, j: (j + 1) * u < 1,
        step=lambda g, j: ((1 + g) * (1 + u) - 1, j + 1),
    )

"""The figures that illustrate a claim. What they plot comes from the kernels."""

from flint import fmpq

from pyverify import kernels
from pyverify.oracles import pleier, rounding
from pyverify.oracles.polynomials import with_roots
from pyverify.theorems.evidence import Figure

_LOAN, _FACTOR = (100, 20, -73, -77), 1.1
_GRID = [j / 50 for j in range(71)]


def _curves(polynomials: dict[str, list[float]]) -> dict[str, list[tuple[float, float]]]:
    return {
        name: list(zip(_GRID, kernels.horner(coefficients, _GRID).tolist(), strict=True))
        for name, coefficients in polynomials.items()
    }


def balance_polynomials() -> Figure:
    balances = kernels.horner_scheme(_LOAN, _FACTOR).tolist()
    return Figure(
        "The balances of the loan (100, 20, -73, -77). From q0 = 1.1 on, none is negative.",
        "q",
        "balance",
        _curves({f"E_{m}": list(_LOAN[: m + 1]) for m in range(len(_LOAN))}),
        {"at q0": [(_FACTOR, round(balance, 9)) for balance in balances]},
    )


def quotient_polynomials() -> Figure:
    rows = kernels.complete_horner(_LOAN, _FACTOR)
    quotients = [list(_LOAN), *(row[:-1].tolist() for row in rows[:-1])]
    return Figure(
        "Its quotients at q0 = 1.1. P_2 is positive for q > 0, so q0 is the only root of P_3"
        " there.",
        "q",
        "quotient",
        _curves({f"P_{len(p) - 1}": p for p in reversed(quotients)}),
        {"the root q0": [(_FACTOR, 0.0)]},
    )


def newton_iterates() -> Figure:
    runs = {guess: kernels.newton([0, *[1] * 30], 15, guess=guess) for guess in (1.1, 1.0, 0.9)}
    return Figure(
        "Newton's iterates for 30 payments of 1 that are worth 15. From the first step on they"
        " fall, even after a start below v*.",
        "step",
        "discount factor",
        {f"from {guess}": list(enumerate(run.iterates)) for guess, run in runs.items()},
    )


def error_against_condition() -> Figure:
    x = 1.333
    errors: dict[str, list[tuple[float, float]]] = {"plain": [], "compensated": []}
    bounds: dict[str, list[tuple[float, float]]] = {"plain bound": [], "compensated bound": []}
    for n in range(3, 43):
        stream, point = with_roots([fmpq(1)], [fmpq(1)] * n), rounding.exact(x)
        truth = pleier.final_value(stream, point)
        condition = float(pleier.final_value([abs(c) for c in stream], point) / truth)
        limits = (
            rounding.plain_bound(stream, point, doubles=True),
            rounding.compensated_bound(stream, point),
        )
        for name, limit in zip(errors, limits, strict=True):
            value = kernels.horner(stream, x, compensated=name == "compensated")
            errors[name].append((condition, min(float(abs(rounding.exact(value) / truth - 1)), 1)))
            bounds[f"{name} bound"].append((condition, min(float(limit / truth), 1)))
    return Figure(
        "Horner's error for (x - 1)^n, multiplied out, at x = 1.333 and n = 3..42. Errors above 1"
        " are drawn at 1.",
        "condition number",
        "relative error",
        bounds,
        errors,
        logarithmic=True,
    )

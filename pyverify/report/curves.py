"""The figures of one stream. They are drawn in floating point, and prove nothing."""

import math
from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction
from typing import Any

import numpy as np

from pyverify.kernels.inputs import Floats
from pyverify.rates import Root

_POINTS = 301
_PLAIN_FORCES = (math.log(0.05), math.log(21))
_LARGEST_LOGARITHM = 600


def _figure(title: str, x: str, y: str, lines: Any, points: Any) -> dict[str, Any]:
    labels = {"title": title, "x_label": x, "y_label": y}
    return labels | {"lines": lines, "points": points, "logarithmic": False}


def _forces(marked: list[float], span: float) -> Floats:
    """Values of ln(1 + rate) around the marked ones, and also close together between them."""
    low, high = min(marked, default=0.0), max(marked, default=0.0)
    margin = 0.3 * (high - low)
    if margin * span < 1e-6:
        margin = min(0.5, 1 / span)
    stops = [low - margin, *marked, high + margin]
    fine = np.interp(np.linspace(0, len(stops) - 1, _POINTS), range(len(stops)), stops)
    return np.union1d(np.linspace(stops[0], stops[-1], _POINTS), fine)


def value_curve(
    amounts: Sequence[Decimal], times: Sequence[Fraction], roots: Sequence[Root], unit: str
) -> dict[str, Any]:
    """Where values would swamp the picture, they are shown as a share of all discounted amounts."""
    paid = [(amount, time) for amount, time in zip(amounts, times, strict=True) if amount]
    signs = np.array([1.0 if amount > 0 else -1.0 for amount, _ in paid])
    logarithms = np.array([_logarithm(amount) for amount, _ in paid])
    start = min(time for _, time in paid)
    waits = np.array([float(time - start) for _, time in paid])
    marked = [math.log(root.one_plus_rate) for root in roots if 0 < root.one_plus_rate < math.inf]
    forces = _forces(marked, waits.max() or 1.0)

    def share_and_size(force: float) -> tuple[float, float]:
        exponents = logarithms - force * waits
        weights = np.exp(exponents - exponents.max())
        return weights @ signs / weights.sum(), exponents.max() + math.log(weights.sum())

    shares, sizes = np.array(list(map(share_and_size, forces))).T
    if np.ptp(sizes) < 4 and abs(sizes).max() < _LARGEST_LOGARITHM:
        y_label, values = "present value", shares * np.exp(sizes)
    else:
        y_label, values = "present value / size of the discounted amounts", shares
    if _PLAIN_FORCES[0] < forces[0] and forces[-1] < _PLAIN_FORCES[1]:
        x_label, places, marks = (
            f"rate per {unit}, %",
            *(100 * np.expm1(f) for f in (forces, marked)),
        )
    else:
        x_label, places, marks = f"ln(1 + rate per {unit})", forces, np.array(marked)
    return _figure(
        "The value at each rate. It is 0 at a rate of the stream.",
        x_label,
        y_label,
        {"value": list(zip(places, values, strict=True))},
        {"rate": [(mark, 0.0) for mark in marks]} if marked else {},
    )


def _logarithm(amount: Decimal) -> float:
    numerator, denominator = amount.as_integer_ratio()
    return math.log(abs(numerator)) - math.log(denominator)


def balance_curves(
    times: Sequence[Fraction], balances: dict[str, Floats], unit: str
) -> dict[str, Any] | None:
    places = [int(time) if unit == "period" else float(time) for time in times]
    lines = {
        f"at {rate}": list(zip(places, values, strict=True))
        for rate, values in balances.items()
        if (abs(values) < math.exp(_LARGEST_LOGARITHM)).all()
    }
    title = "The balance after each payment, with interest. It ends at 0."
    return _figure(title, f"time in {unit}s", "balance", lines, {}) if lines else None

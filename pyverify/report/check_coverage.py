"""What one function was tried on, and how accurate it was: its part of the check's document."""

import math
from collections import Counter
from itertools import combinations
from typing import Any

from pyverify.conformance.examination import Examination
from pyverify.conformance.inputs.covering import covering_calls, pairs_of, usual_classes
from pyverify.conformance.manners import kind_in_words
from pyverify.conformance.settings import Settings
from pyverify.conformance.tolerance import Tolerance
from pyverify.conformance.verdicts import Verdict

_LEAST_ERROR = 1e-17

Json = dict[str, Any]


def coverage(examination: Examination, settings: Settings) -> Json:
    """An input counts only if the function was judged on it, and did not decline."""
    role, trials = examination.function.role, examination.trials
    rows = [
        row
        for call, row in covering_calls(role, settings.seed, settings.effort)
        if call in trials and trials[call].verdict != Verdict.UNSUPPORTED
    ]
    aspects = usual_classes(role)
    pairs, met = pairs_of(aspects), {pair for row in rows for pair in combinations(row, 2)}
    inputs = Counter(each for row in rows for each in row)
    manners = Counter(filter(None, map(kind_in_words, trials)))
    return {
        "pairs": len(pairs),
        "covered": sum(pair in met for pair in pairs),
        "classes": {a: {name: inputs[a, name] for name in names} for a, names in aspects.items()},
        "manners": dict(sorted(manners.items())),
    }


def _on_a_grid(value: float) -> float:
    """Ten steps a decade are all that a plot shows."""
    return float(f"{10 ** (round(10 * math.log10(value)) / 10):.3g}")


def figure(examinations: list[Examination], label: str, tolerance: Tolerance) -> Json | None:
    points: dict[str, set[tuple[float, float]]] = {verdict: set() for verdict in Verdict}
    for examination in examinations:
        for verdict, _, error, condition, _ in (t.judgement for t in examination.trials.values()):
            if error is not None and condition is not None:
                x, y = min(max(condition, 1), 1e20), min(max(error, _LEAST_ERROR), 1e3)
                points[verdict].add((_on_a_grid(x), _on_a_grid(y)))
    if not any(points.values()):
        return None
    widest = max(100, *(x for found in points.values() for x, _ in found))
    grid = [widest ** (step / 16) for step in range(17)]
    noise = float(tolerance.noise(0))
    return {
        "title": f"{label}: error against condition number",
        "x_label": "condition number",
        "y_label": "relative error",
        "logarithmic": True,
        "lines": {
            "tolerance": [(_round(x), _round(tolerance.relative + x * noise)) for x in grid],
            "rounding": [(_round(x), _round(x * 2**-53)) for x in grid],
        },
        "points": {str(verdict): sorted(found) for verdict, found in points.items() if found},
    }


def _round(value: float) -> float:
    return float(f"{value:.3g}")

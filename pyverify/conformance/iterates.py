"""Holds the iterates of Newton's and Halley's methods against the papers' steps and theorems.

Newton's iterates are discount factors, as in Amsler. Halley's are rates, as in Schöbe.
"""

import math
from collections.abc import Sequence
from itertools import pairwise

from flint import arb

from pyverify.conformance.calls import Call
from pyverify.conformance.tolerance import ROUGHLY, Tolerance
from pyverify.conformance.truths import Rates, Value, truths_of
from pyverify.conformance.verdicts import Judgement, Verdict
from pyverify.oracles import amsler, schoebe

ITERATIONS = ("newton", "halley")


def rate_reached(call: Call, iterate: float) -> float:
    if call.role == "halley":
        return iterate
    return 1 / iterate - 1 if iterate else math.inf


def _newton_steps(payments: list[arb], target: arb, v: arb) -> list[Value]:
    value, slope = amsler.value_and_slope(payments, v)
    step = amsler.tangent_step(v, value, slope, target)
    return [Value(step, abs(v) + abs((value + target) / slope), 2 * len(payments))]


def _halley_steps(payments: list[arb], target: arb, rate: arb) -> list[Value]:
    """Where Halley's correction is as large as the step, a safeguard may take Newton's."""
    value, slope, curvature = (schoebe.price_derivative(payments, rate, k) for k in range(3))
    newton = (target - value) / slope
    correction = -newton * curvature / (2 * slope)
    size = 1 + abs(rate) + abs((value + target) / slope)
    halley = rate + schoebe.osculating_shift(target - value, slope, curvature)
    leverage = ((1 + abs(correction)) / (1 - correction)) ** 2
    steps = [Value(halley, size * leverage, 2 * len(payments))]
    if not abs(correction) < 0.999:
        steps.append(Value(rate + newton, size, 2 * len(payments)))
    return steps


def _rises_or_overshoots(call: Call, iterates: Sequence[float], tolerance: Tolerance) -> bool:
    """Amsler: from the first step on, the iterates fall, and stay at or above the solution."""
    (truth,) = truths_of(call)
    assert isinstance(truth, Rates)
    solution = 1 / (1 + truth.rates[0])
    off = [v for v in iterates[1:] if not tolerance.admits(truth, rate_reached(call, v))]
    return any(v < solution for v in off) or any(a < b for a, b in pairwise(off))


def judge_steps(call: Call, iterates: Sequence[float], tolerance: Tolerance) -> Judgement | None:
    """The fault in the steps, if any. Where they end is judged as any rate is."""
    payments, target, guess = call.arguments.values()
    if iterates[0] != guess:
        iterates = (guess, *iterates)
    if not all(map(math.isfinite, iterates)):
        return None
    steps_from = _newton_steps if call.role == "newton" else _halley_steps
    balls, fault = list(map(arb, payments)), None
    for before, after in pairwise(iterates):
        steps = steps_from(balls, arb(target), arb(before))
        if not any(tolerance.admits(step, after) for step in steps):
            fault = Judgement(Verdict.INACCURATE, f"a step that is not {call.role.title()}'s")
            if not any(ROUGHLY.admits(step, after) for step in steps):
                fault = fault._replace(verdict=Verdict.WRONG)
                break
    if fault and call.role == "newton" and _rises_or_overshoots(call, iterates, tolerance):
        return fault._replace(symptom="iterates that do not fall towards the solution")
    return fault

"""newton and halley: iterates, held against the papers' steps and theorems.

Newton's iterates are discount factors, as in Amsler. Halley's are rates, as in Schöbe.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import partial
from itertools import accumulate, pairwise
from operator import mul
from random import Random
from typing import Any

from flint import arb

from pyverify.conformance.answers import Rates, Truth, Value
from pyverify.conformance.roles.money import SCALES, SIZE, Size
from pyverify.conformance.roles.role import Classes, Pinned, Role, between, named, one_of
from pyverify.conformance.tolerance import Tolerance
from pyverify.conformance.verdicts import Judgement, Reply, Verdict
from pyverify.oracles import amsler, schoebe
from pyverify.oracles.rounding import exact

_ANNUITY = [0, *[1] * 30]
_CLASSES = {
    "rate": Classes(
        {
            "zero": one_of(0.0),
            "usual": between(1, 12, over=100),
            "high": between(15, 30, over=100),
            "negative": between(-10, -1, over=100),
        }
    ),
    "payments": Classes({"two": one_of(2), "a few": between(3, 8), "many": between(12, 20)}),
    "shape": named("level", "uneven", "bond", "single", "in advance"),
    "amounts": SIZE,
    "guess": Classes({"low": between(-10, -1), "exact": one_of(0), "high": between(1, 10)}),
}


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


@dataclass
class _Iterates(Rates):
    method: str = field(kw_only=True)
    plan: tuple[list[Any], float, float] = field(kw_only=True)
    """The payments, their present value and the guess."""

    def _rate_at(self, iterate: float) -> float:
        if self.method == "halley":
            return iterate
        return 1 / iterate - 1 if iterate else math.inf

    def _rises_or_overshoots(self, iterates: Sequence[float], tolerance: Tolerance) -> bool:
        """Amsler: from the first step on, the iterates fall, and stay at or above the solution."""
        solution = 1 / (1 + self.rates[0])
        off = [v for v in iterates[1:] if not self.admits(self._rate_at(v), tolerance)]
        return any(v < solution for v in off) or any(a < b for a, b in pairwise(off))

    def _fault_in(self, iterates: Sequence[float], tolerance: Tolerance) -> Judgement | None:
        payments, target, guess = self.plan
        if iterates[0] != guess:
            iterates = (guess, *iterates)
        if not all(map(math.isfinite, iterates)):
            return None
        steps_from = _newton_steps if self.method == "newton" else _halley_steps
        balls, fault = list(map(arb, payments)), None
        for before, after in pairwise(iterates):
            steps = steps_from(balls, arb(target), arb(before))
            if not any(step.admits(after, tolerance) for step in steps):
                fault = Judgement(Verdict.INACCURATE, f"a step that is not {self.method.title()}'s")
                if not any(step.admits(after, tolerance.roughly()) for step in steps):
                    fault = fault._replace(verdict=Verdict.WRONG)
                    break
        if fault and self.method == "newton" and self._rises_or_overshoots(iterates, tolerance):
            return fault._replace(symptom="iterates that do not fall towards the solution")
        return fault

    def judge(self, reply: Reply, tolerance: Tolerance) -> Judgement | None:
        """Where the steps end is judged as any rate is."""
        if not reply.numbers:
            return None
        end = reply._replace(numbers=(self._rate_at(reply.numbers[-1]),))
        return self._fault_in(reply.numbers, tolerance) or super().judge(end, tolerance)

    def __str__(self) -> str:
        return "the rate " * (self.method == "newton") + super().__str__()


def _oracle(method: str, payments: list[Any], value: float, guess: float) -> Iterator[Truth]:
    terms = [(0, -exact(value)), *enumerate(map(exact, payments))]
    yield _Iterates(terms, method=method, plan=(payments, value, guess))


def _objection(method: str, payments: list[Any], value: float, guess: float) -> str | None:
    first, *later = payments or [0]
    if min(first, 0, *later) < 0 or not any(later) or value <= first:
        return "payments must be 0 or more, and worth present_value at some rate"
    if guess <= (0 if method == "newton" else -1):
        return "guess must stand for a rate above -100 %"
    return None


def _pinned(method: str) -> Pinned:
    survivors = list(accumulate((1 - (t + 5) / 2000 for t in range(24)), mul, initial=1.0))
    families: dict[str, list[Any]] = {
        "amsler": [(survivors, 16.692, 0.025), ([0, *[0.0175] * 49, 1.0175], 0.96, 0.01858)],
        "ordinary": [(_ANNUITY, 15, rate) for rate in (0.0, 0.05, 0.08)],
        "zero-rate": [(_ANNUITY, 30, 0.02)],
        "tiny-rate": [(_ANNUITY, 29.9999999, 0.02)],
        "near-minus-one": [([0, 1, 1], 1000, -0.97)],
        "huge-rate": [([0, 100, 100, 100], 2, 40.0)],
        "long": [([0, *[1073.64] * 360], 200000, 0.004)],
        "end-zeros": [([0, 0, 0, 110, 0, 0], 100, 0.0)],
        "scaled": [([scale * c for c in _ANNUITY], scale * 15, 0.04) for scale in SCALES],
    }
    for family, plans in families.items():
        yield (
            family,
            [(c, value, r if method == "halley" else 1 / (1 + r)) for c, value, r in plans],
        )
    if method == "newton":
        yield "far-guess", [(_ANNUITY, 15, v) for v in (0.8, 1.5)]


def _build(
    method: str, random: Random, rate: float, count: int, shape: str, size: Size, miss: int
) -> list[Any]:
    """Halley's method has no global theorem, so it starts near the solution."""
    level = 0 if shape == "single" else size.amount(random)
    payments = [size.amount(random) if shape == "uneven" else level for _ in range(count)]
    if shape in ("bond", "single"):
        payments[-1] = size.amount(random, 20)
    payments.insert(0, level if shape == "in advance" else 0)
    value = size.rounded(math.fsum(c / (1 + rate) ** t for t, c in enumerate(payments)))
    guess = rate + miss / 500 if method == "halley" else (1 + miss / 100) / (1 + rate)
    return [payments, value, round(guess, 3)]


ROLES = tuple(
    Role(
        method,
        {"payments": [0, 300, 400, 500], "present_value": 1000, "guess": guess},
        partial(_oracle, method),
        partial(_pinned, method),
        _CLASSES,
        partial(_build, method),
        objection=partial(_objection, method),
    )
    for method, guess in (("newton", 0.9), ("halley", 0.1))
)

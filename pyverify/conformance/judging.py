"""Gives a reply its verdict. Every doubt goes to the target."""

import math
from collections.abc import Iterable

import flint
from flint import arb

from pyverify.conformance.calls import Call
from pyverify.conformance.iterates import ITERATIONS, judge_steps, rate_reached
from pyverify.conformance.tolerance import ROUGHLY, Tolerance
from pyverify.conformance.traits import has_irregular_dates
from pyverify.conformance.truths import Anything, NoValue, Rates, Truth, Value, truths_of
from pyverify.conformance.verdicts import NO_FINITE_RESULT, Judgement, Reply, Verdict
from pyverify.oracles.exponential_sums import BITS

_SEEKS_A_ROOT = ("irr", "xirr", "rate")
_SAYS_NO_ROOT = "NoRealSolutionError:"


def _severity(judgement: Judgement) -> int:
    return judgement.verdict.severity


def _finite(value: arb | None) -> float | None:
    return float(value) if value is not None and math.isfinite(float(value)) else None


def _owes_an_answer(truth: Truth, tolerance: Tolerance) -> bool:
    if isinstance(truth, Rates):
        return truth.has_firm_rate(tolerance.noise(truth.steps))
    return isinstance(truth, Value) and not truth.may_refuse


def _judge_value(truth: Value, answer: float, tolerance: Tolerance) -> Judgement:
    size = abs(truth.value)
    measures = _finite(abs(answer - truth.value) / size), _finite(truth.sensitivity / size)
    if tolerance.admits(truth, answer):
        return Judgement(Verdict.CORRECT, "", *measures)
    verdict = Verdict.INACCURATE if ROUGHLY.admits(truth, answer) else Verdict.WRONG
    return Judgement(verdict, "", *measures)


def _judge_rate(truth: Rates, answer: float, tolerance: Tolerance) -> Judgement:
    measures: tuple[float | None, float | None] = None, None
    if truth.rates:
        errors = [_finite(abs(answer - rate) / abs(rate).max(1)) for rate in truth.rates]
        nearest = min(range(len(errors)), key=lambda j: abs(answer - truth.rates[j]).mid())
        measures = errors[nearest], _finite(truth.condition(nearest))
    if tolerance.admits(truth, answer):
        return Judgement(Verdict.CORRECT, "", *measures)
    if truth.rates and ROUGHLY.admits(truth, answer):
        return Judgement(Verdict.INACCURATE, "", *measures)
    symptom = "a rate of -100 % or below" if not arb(answer) / truth.scale > -1 else ""
    return Judgement(Verdict.WRONG if truth.rates else Verdict.PHANTOM_ROOT, symptom, *measures)


def _judge_number(call: Call, truth: Truth, answer: float, tolerance: Tolerance) -> Judgement:
    if isinstance(truth, Anything):
        return Judgement(Verdict.CORRECT)
    if isinstance(truth, NoValue):
        return Judgement(Verdict.PHANTOM_ROOT if call.role in _SEEKS_A_ROOT else Verdict.WRONG)
    if isinstance(truth, Value):
        return _judge_value(truth, answer, tolerance)
    return _judge_rate(truth, answer, tolerance)


def _judge_no_number(call: Call, truth: Truth, reply: Reply, tolerance: Tolerance) -> Judgement:
    if not _owes_an_answer(truth, tolerance):
        return Judgement(Verdict.UNSUPPORTED if isinstance(truth, Value) else Verdict.CORRECT)
    denies_a_root = isinstance(truth, Rates) and reply.text.startswith(_SAYS_NO_ROOT)
    if reply.kind == "refused" or (reply.kind == "raised" and has_irregular_dates(call)):
        return Judgement(Verdict.UNSUPPORTED)
    if reply.kind == "raised" and not denies_a_root:
        return Judgement(Verdict.CRASH, reply.text.partition(":")[0])
    if reply.kind == "other":
        return Judgement(Verdict.WRONG, "a result that is no number")
    if isinstance(truth, Rates) and not any(map(math.isinf, reply.numbers)):
        return Judgement(Verdict.MISSED_ROOT)
    return Judgement(Verdict.WRONG, NO_FINITE_RESULT)


def _judge_by(call: Call, truth: Truth, reply: Reply, tolerance: Tolerance) -> Judgement:
    answers = reply.numbers
    if call.role in ITERATIONS and answers:
        if fault := judge_steps(call, answers, tolerance):
            return fault
        answers = (rate_reached(call, answers[-1]),)
    if len(answers) > 1 and call.role not in _SEEKS_A_ROOT:
        return Judgement(Verdict.WRONG, "a result that is no number")
    finite = list(filter(math.isfinite, answers))
    if not finite:
        return _judge_no_number(call, truth, reply, tolerance)
    return max((_judge_number(call, truth, each, tolerance) for each in finite), key=_severity)


def judge(
    call: Call, reply: Reply, tolerance: Tolerance, conventions: Iterable[str] = ()
) -> Judgement:
    if reply.kind == "timeout":
        return Judgement(Verdict.TIMEOUT)
    if reply.kind == "died":
        return Judgement(Verdict.CRASH, reply.text.partition(":")[0])
    with flint.ctx.workprec(BITS):
        truths = truths_of(call, frozenset(conventions))
        return min((_judge_by(call, truth, reply, tolerance) for truth in truths), key=_severity)

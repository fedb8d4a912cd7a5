"""Gives a reply its verdict. Every doubt goes to the target."""

import cmath
import math
from collections.abc import Iterable

from pyverify.conformance.answers import NoValue, Rates, Truth, in_balls
from pyverify.conformance.calls import Call
from pyverify.conformance.manners import ARRAY_LENGTH, ARRAY_PLACE
from pyverify.conformance.regimes import is_everyday
from pyverify.conformance.roles import truths_of
from pyverify.conformance.tolerance import Tolerance
from pyverify.conformance.verdicts import (
    NO_FINITE_RESULT,
    NO_NUMBER,
    UNFIT,
    Judgement,
    Reply,
    Verdict,
)

_SAYS_NO_ROOT = "NoRealSolutionError"
# No one raises these to decline. Arithmetic may also fail where there is no answer to compute.
_ACCIDENTS = (
    *("IndexError", "KeyError", "AttributeError", "NameError", "UnboundLocalError"),
    *("RecursionError", "StopIteration", "ReferenceError"),
)
_ARITHMETIC = ("ZeroDivisionError", "OverflowError")
_NEAR_A_RATE = 2e-3


def as_judged(call: Call, reply: Reply) -> Reply:
    """The part of a reply that answers the call. A function that shows that it does not take an
    array has not been asked."""
    kind, name = call.manner
    if kind not in ("array", "kept array") or reply.kind in ("died", "timeout"):
        return reply
    if reply.kind in ("raised", "refused"):
        return UNFIT
    if reply.kind == "changed":
        return reply
    if kind == "kept array" and isinstance(call.arguments[name], list):
        return reply
    if len(reply.numbers) != ARRAY_LENGTH:
        return UNFIT
    return reply._replace(numbers=reply.numbers[ARRAY_PLACE : ARRAY_PLACE + 1])


def _guessed_rate(call: Call, truth: Truth) -> float | None:
    """The rate next to the guess, if every other one is ten times as far."""
    kind, guess = call.manner
    if kind != "guess" or not isinstance(truth, Rates):
        return None
    near = [float(rate) for rate in truth.rates if abs(rate - guess) < 10 * _NEAR_A_RATE]
    is_clear = len(near) == 1 and abs(near[0] - guess) < _NEAR_A_RATE
    return near[0] if is_clear and near[0] in truth.usual_rates else None


def _judge_no_number(call: Call, truth: Truth, reply: Reply, tolerance: Tolerance) -> Judgement:
    exists, error = truth.exists(tolerance), reply.error_type if reply.kind == "raised" else None
    guessed = _guessed_rate(call, truth)
    # A method may fail from a poor guess.
    may_refuse = truth.may_refuse or (call.manner.kind == "guess" and guessed is None)
    is_excused = call.has_irregular_dates and reply.kind in ("raised", "refused")
    if not exists or may_refuse or is_excused:
        mild = Verdict.UNSUPPORTED if exists else Verdict.CORRECT
        if error in _ACCIDENTS or (exists and is_excused and error in _ARITHMETIC):
            return Judgement(Verdict.CRASH, error or "", excused_as=mild)
        return Judgement(mild)
    if reply.kind == "refused":
        is_easy = is_everyday(call) and (truth.is_unique or guessed is not None)
        excused = Judgement(Verdict.REFUSED, excused_as=Verdict.UNSUPPORTED)
        return excused if is_easy else Judgement(Verdict.UNSUPPORTED)
    if error is not None and not (truth.seeks_a_root and error == _SAYS_NO_ROOT):
        return Judgement(Verdict.CRASH, error)
    if reply.kind == "other":
        return Judgement(Verdict.WRONG, NO_NUMBER)
    if truth.seeks_a_root and not any(map(math.isinf, reply.numbers)):
        return Judgement(Verdict.MISSED_ROOT)
    return Judgement(Verdict.WRONG, NO_FINITE_RESULT)


def _judge_by(call: Call, truth: Truth, reply: Reply, tolerance: Tolerance) -> Judgement:
    found = truth.judge(reply, tolerance) or _judge_no_number(call, truth, reply, tolerance)
    if found.verdict == Verdict.ABSURD_ROOT and call.manner.kind == "guess":
        found = Judgement(Verdict.CORRECT)  # the guess may have asked for it
    if found.verdict.is_fault or len(reply.numbers) != 1 or isinstance(truth, NoValue):
        return found
    (answer,), guessed = reply.numbers, _guessed_rate(call, truth)
    if guessed is not None and abs(answer - guessed) > 5 * _NEAR_A_RATE:
        return Judgement(Verdict.MISSED_ROOT, "another rate than the one next to its guess")
    first = reply.earlier.numbers if reply.earlier and call.manner.kind == "twice" else ()
    reach = 2 * max(tolerance.roughly().relative * max(1, abs(answer)), tolerance.absolute)
    if len(first) == 1 and abs(first[0] - answer) > reach:
        return Judgement(Verdict.WRONG, "another answer than the first time")
    return found


def _judge_nan(reply: Reply) -> Judgement:
    numbers = reply.complex_numbers or reply.numbers
    if numbers and all(map(cmath.isfinite, numbers)):
        return Judgement(Verdict.WRONG, "a number out of NaN")
    return Judgement(Verdict.CORRECT)


def judge(
    call: Call, reply: Reply, tolerance: Tolerance, conventions: Iterable[str] = ()
) -> Judgement:
    if reply.kind == "unfit":
        with in_balls():
            has_none = not all(truth.exists(tolerance) for truth in truths_of(call))
        return Judgement(Verdict.UNSUPPORTED, excused_as=Verdict.CORRECT if has_none else None)
    if reply.kind == "timeout":
        return Judgement(Verdict.TIMEOUT)
    if reply.kind == "died":
        return Judgement(Verdict.CRASH, reply.error_type)
    if reply.kind == "changed":
        return Judgement(Verdict.CHANGED_INPUT, "it overwrites an argument")
    if call.manner.kind == "nan":
        return _judge_nan(reply)
    with in_balls():
        judgements = (_judge_by(call, t, reply, tolerance) for t in truths_of(call, conventions))
        # Where two conventions admit an answer, its error is that against the nearer.
        return min(
            judgements,
            key=lambda each: (each.severity, math.inf if each.error is None else each.error),
        )

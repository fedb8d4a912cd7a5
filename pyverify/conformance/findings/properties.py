"""Theorems as properties of a target.

The calls that a property needs are judged like any others, so a violation always comes with a
finding, and never accuses on its own.
"""

import math
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from flint import arb

from pyverify.conformance.answers import Rates, Value, in_balls
from pyverify.conformance.calls import Call
from pyverify.conformance.examination import Examination, Trial
from pyverify.conformance.findings.shrinking import plainness
from pyverify.conformance.inputs import SCALABLE, as_role, has_one_rate, scaled_twins
from pyverify.conformance.roles import truths_of
from pyverify.conformance.verdicts import Verdict
from pyverify.oracles import pleier

Instance = tuple[bool, list[tuple[Examination, Trial]]]
"""Whether the property held, and on which trials."""


class Property(NamedTuple):
    id: str
    statement: str
    cases: int
    violations: int
    example: list[tuple[Examination, Trial]]


def _is_vk_stream(call: Call) -> bool:
    (truth,) = truths_of(call)
    if not (call.is_plain and isinstance(truth, Rates) and has_one_rate(call)):
        return False
    balances = pleier.balances(list(map(arb, call.series)), 1 + truth.rates[0])[:-1]
    return all(b >= 0 for b in balances) or all(b <= 0 for b in balances)


def _answered(trials: Iterable[Trial | None]) -> list[Trial]:
    return [trial for trial in trials if trial and trial.verdict != Verdict.UNSUPPORTED]


def _one_rate(examinations: Sequence[Examination]) -> Iterator[Instance]:
    for each in (e for e in examinations if e.function.role == "irr"):
        for trial in _answered(each.trials.values()):
            if _is_vk_stream(trial.call):
                yield not trial.verdict.is_fault, [(each, trial)]


def _scale_free(examinations: Sequence[Examination]) -> Iterator[Instance]:
    for each in (e for e in examinations if e.function.role in SCALABLE):
        for trial in _answered(each.trials.values()):
            for twin in _answered(map(each.trials.get, scaled_twins(trial.call))):
                # Two faults need not agree, and show nothing about scale.
                if not (trial.verdict.is_fault and twin.verdict.is_fault):
                    holds = trial.verdict == twin.verdict or _agree(each, trial, twin)
                    yield holds, [(each, trial), (each, twin)]


def _agree(examination: Examination, first: Trial, second: Trial) -> bool:
    numbers = first.reply.numbers[:1] + second.reply.numbers[:1]
    tolerance = examination.tolerance.relative
    return len(numbers) == 2 and math.isclose(*numbers, rel_tol=tolerance, abs_tol=tolerance)


def _parts_add_up(examinations: Sequence[Examination]) -> Iterator[Instance]:
    by_role = {each.function.role: each for each in examinations}
    signs = {"ipmt": 1, "ppmt": 1, "pmt": -1}
    if not set(signs) <= set(by_role):
        return
    for call in (call for call in by_role["ipmt"].trials if call.is_plain):
        gap, allowed, shown = arb(0), arb(0), []
        for role, sign in signs.items():
            each = by_role[role]
            trial, truth = each.trials.get(as_role(role, call)), truths_of(as_role(role, call))[0]
            numbers = trial.reply.numbers if trial else ()
            if trial and isinstance(truth, Value) and len(numbers) == 1 and math.isfinite(*numbers):
                gap += sign * numbers[0]
                allowed += truth.reach(each.tolerance)
                shown.append((each, trial))
        if len(shown) == len(signs):
            yield not abs(gap) > allowed, shown


_PROPERTIES = (
    ("one-rate", "A VK stream gives its one rate.", _one_rate),
    ("scale-free", "Scaling all amounts does not change a rate.", _scale_free),
    ("parts-add-up", "ipmt + ppmt = pmt.", _parts_add_up),
)


def properties_of(examinations: Sequence[Examination]) -> list[Property]:
    """Those that apply."""
    found = []
    for id, statement, instances_in in _PROPERTIES:
        with in_balls():
            instances = list(instances_in(examinations))
        broken = [trials for holds, trials in instances if not holds]
        example = min(broken, key=lambda trials: plainness(trials[0][1].call), default=[])
        if instances:
            found.append(Property(id, statement, len(instances), len(broken), example))
    return found

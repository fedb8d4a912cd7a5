"""Moves a fault towards a round and realistic input, and tests which of its traits cause it."""

import json
import re
from collections.abc import Iterator

from pyverify.conformance.calls import Call
from pyverify.conformance.examination import Examination, Trial
from pyverify.conformance.findings.traits import traits_of
from pyverify.conformance.findings.variations import variations
from pyverify.conformance.regimes import is_everyday
from pyverify.conformance.roles import ROLES
from pyverify.conformance.verdicts import NO_FINITE_RESULT, Verdict

_MOST_STEPS = 25
_NO_ANSWER = (Verdict.MISSED_ROOT, Verdict.REFUSED)


def kind_of(trial: Trial) -> tuple[Verdict, str]:
    """One cause makes a result inaccurate, then wrong, and at last infinite."""
    verdict, symptom = trial.judgement[:2]
    if verdict in (Verdict.INACCURATE, Verdict.WRONG):
        return Verdict.WRONG, "" if symptom == NO_FINITE_RESULT else symptom
    return Verdict.MISSED_ROOT if verdict in _NO_ANSWER else verdict, symptom


def _bulk(call: Call) -> tuple[int, int, int, str]:
    typical = ROLES[call.role].typical
    others = [value for name, value in call.arguments.items() if value != typical[name]]
    text = json.dumps(others)
    return (
        max(len(call.series), 4),
        len(others),
        len(re.findall("[1-9]", text)) + len(text),
        call.key,
    )


def plainness(call: Call) -> tuple[bool, int, tuple[int, int, int, str]]:
    """Sorts the plainest first."""
    return not is_everyday(call), len(traits_of(call)), _bulk(call)


def clarity(trial: Trial) -> tuple[bool, int, int, tuple[int, int, int, str]]:
    """Sorts first the fault that makes the best example."""
    is_extreme, traits, bulk = plainness(trial.call)
    return is_extreme, traits, -trial.verdict.severity, bulk


def _clearer(examination: Examination, fault: Trial) -> Iterator[Trial]:
    """None has a trait that the fault lacks, so that the search stays with one bug."""
    traits, now = set(traits_of(fault.call)), plainness(fault.call)
    for call in variations(fault.call):
        if set(traits_of(call)) <= traits and plainness(call) < now:
            trial = examination.attempt(call)
            if trial and kind_of(trial) == kind_of(fault) and clarity(trial) < clarity(fault):
                yield trial


def shrunk(examination: Examination, fault: Trial) -> Trial:
    for _ in range(_MOST_STEPS):
        step = next(_clearer(examination, fault), None)
        if step is None:
            break
        fault = step
    return fault


def causes_of(examination: Examination, fault: Trial) -> dict[str, Trial]:
    """Each trait whose change alone makes the fault go away, with a trial that shows it."""
    traits, cures = traits_of(fault.call), {}
    relatives = sorted(variations(fault.call), key=lambda call: _distance(fault.call, call))
    for trait in traits:
        others = set(traits) - {trait}
        trials = [examination.attempt(c) for c in relatives if set(traits_of(c)) == others][:3]
        if trials and all(trial and trial.verdict == Verdict.CORRECT for trial in trials):
            cures[trait] = trials[0]
    return {trait: trial for trait, trial in cures.items() if trial}


def _distance(first: Call, second: Call) -> int:
    return sum(value != second.arguments[name] for name, value in first.arguments.items())

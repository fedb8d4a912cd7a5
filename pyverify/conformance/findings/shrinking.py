"""Moves a fault towards a round and realistic input, and tests which of its traits cause it."""

import math
from collections.abc import Iterator
from typing import Any

from pyverify.conformance.calls import MONEY, RATES, Call
from pyverify.conformance.examination import Examination, Trial
from pyverify.conformance.findings.traits import traits_of
from pyverify.conformance.findings.variations import variations
from pyverify.conformance.regimes import is_everyday
from pyverify.conformance.roles import ROLES
from pyverify.conformance.verdicts import BELOW_ALL_RATES, NO_FINITE_RESULT, NO_RATE_FITS, Verdict

Bulk = tuple[int, int, float, str]

_MOST_STEPS = 25
_EXPERIMENTS = 5
_OF_ANY_CAUSE = (NO_FINITE_RESULT, BELOW_ALL_RATES, NO_RATE_FITS)
_MISSES = (
    *(Verdict.INACCURATE, Verdict.WRONG, Verdict.PHANTOM_ROOT),
    *(Verdict.MISSED_ROOT, Verdict.REFUSED),
)


def kind_of(trial: Trial) -> tuple[Verdict, str]:
    """One cause makes a result inaccurate, then wrong, then infinite, and at last missing."""
    verdict, symptom = trial.judgement[:2]
    if verdict in _MISSES:
        return Verdict.WRONG, "" if symptom in _OF_ANY_CAUSE else symptom
    return verdict, symptom


def _oddness(name: str, value: Any) -> float:
    """Its digits, and for an amount or a rate the decades that part it from a usual one."""
    if isinstance(value, str):
        return 1 + (value[-2:] != "15") + (not "2021" <= value < "2025")
    if not value:
        return 0.5
    usual = 2.5 if name in MONEY else -1.3 if name in RATES else 0.5
    digits = len(f"{abs(value):.14e}".partition("e")[0].replace(".", "").rstrip("0"))
    return digits + max(0, abs(math.log10(abs(value)) - usual) - 0.5)


def _bulk(call: Call) -> Bulk:
    typical = ROLES[call.role].typical
    others = [name for name, value in call.arguments.items() if value != typical[name]]
    oddness = sum(_oddness(name, entry) for name in others for entry in call.entries(name))
    return max(len(call.series), 4), len(others), oddness, call.key


def plainness(call: Call) -> tuple[bool, int, Bulk]:
    """Sorts the plainest first."""
    return not is_everyday(call), 2 * len(traits_of(call)) + (not call.is_plain), _bulk(call)


def clarity(trial: Trial) -> tuple[bool, int, int, Bulk]:
    """Sorts first the fault that makes the best example."""
    is_extreme, traits, bulk = plainness(trial.call)
    return is_extreme, traits, -trial.verdict.severity, bulk


def _clearer(examination: Examination, fault: Trial) -> Iterator[Trial]:
    """None has a trait that the fault lacks, so that the search stays with one bug."""
    traits, now = set(traits_of(fault.call)), plainness(fault.call)
    for call in variations(fault.call):
        if set(traits_of(call)) <= traits and plainness(call) < now:
            trial = examination.attempt(call)
            if trial and (trial.verdict, kind_of(trial)) == (fault.verdict, kind_of(fault)):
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
        without = [call for call in relatives if set(traits_of(call)) == set(traits) - {trait}]
        trials = [examination.attempt(call) for call in without[:_EXPERIMENTS]]
        if trials and trials[0] and all(t and t.verdict == Verdict.CORRECT for t in trials):
            cures[trait] = trials[0]
    return cures


def _distance(first: Call, second: Call) -> int:
    return sum(value != second.arguments[name] for name, value in first.arguments.items())

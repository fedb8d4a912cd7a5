"""Checks one target."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from pyverify.conformance.calls import Call
from pyverify.conformance.findings import Finding, findings_of
from pyverify.conformance.inputs import calls_of
from pyverify.conformance.properties import Property, properties_of
from pyverify.conformance.targets import Target
from pyverify.conformance.tolerance import Tolerance, checked_tolerance
from pyverify.conformance.trials import Examination
from pyverify.conformance.verdicts import DEFAULT_TOLERANCE


class Settings(NamedTuple):
    seed: int = 0
    effort: int = 1
    tolerance: float = DEFAULT_TOLERANCE


def checked_settings(settings: Settings) -> Settings:
    checked_tolerance(settings.tolerance)
    if not 1 <= settings.effort <= 1000:
        raise ValueError(f"effort={settings.effort} must lie between 1 and 1000")
    return settings


@dataclass
class Check:
    target: Target
    settings: Settings
    examinations: list[Examination]
    findings: list[Finding]
    """Worst first."""
    properties: list[Property]


def run_check(
    target: Target,
    settings: Settings,
    also: Mapping[str, Sequence[Call]],
    on_done: Callable[[Examination], None],
) -> Check:
    """`also` holds further calls, by the name of the function."""
    seed, effort, tolerance = settings.seed, settings.effort, Tolerance(settings.tolerance)
    plan = {}
    for function in target.functions:
        further = [call for call in also.get(function.name, ()) if call.role == function.role]
        # Simplest first: if the function must be given up, little is lost.
        plan[function] = sorted(
            {*calls_of(function.role, seed, effort), *further}, key=lambda call: call.size
        )
    target.prepare([(function, call) for function, calls in plan.items() for call in calls])
    examinations, findings = [], []
    for function, calls in plan.items():
        examination = Examination(target, function, tolerance)
        for call in calls:
            examination.run(call)
        examinations.append(examination)
        findings += findings_of(examination, seed, effort)
        on_done(examination)
    findings.sort(key=lambda finding: (-finding.example.verdict.severity, -len(finding.trials)))
    return Check(target, settings, examinations, findings, properties_of(examinations))

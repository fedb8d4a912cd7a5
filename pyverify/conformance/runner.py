"""Checks one target."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass

from pyverify.conformance.calls import Call
from pyverify.conformance.examination import Examination
from pyverify.conformance.findings.grouping import Finding, findings_of
from pyverify.conformance.findings.properties import Property, properties_of
from pyverify.conformance.inputs import calls_of
from pyverify.conformance.regimes import is_everyday
from pyverify.conformance.settings import Settings
from pyverify.conformance.targets import Function, Target

_MOST_BATCHES = 8


@dataclass
class Check:
    target: Target
    settings: Settings
    examinations: list[Examination]
    findings: list[Finding]
    """Everyday ones first, and among them the worst."""
    properties: list[Property]


def planned_calls(
    function: Function, settings: Settings, also: Collection[Call] = ()
) -> list[Call]:
    """In an order in which little is lost if the function must be given up."""
    further = (call for call in also if call.role == function.role)
    return sorted(
        {*calls_of(function.role, settings.seed, settings.effort), *further},
        key=lambda call: (
            call not in also,
            call.manner.kind == "nan" or not is_everyday(call),
            call.manner.kind == "zone",
            len(call.series),
            len(call.key),
            call.key,
        ),
    )


def run_check(
    target: Target,
    settings: Settings,
    also: Mapping[str, Collection[Call]],
    on_done: Callable[[Examination], None],
) -> Check:
    """`also` holds further calls, by the name of the function."""
    plan = {f: planned_calls(f, settings, also.get(f.name, ())) for f in target.functions}
    target.prepare([call for calls in plan.values() for call in calls])
    examinations, findings = [], []
    for function, calls in plan.items():
        examination = Examination(target, function, settings.tolerance_of(function))
        examination.run(calls)
        examinations.append(examination)
        findings += findings_of(examination)
        on_done(examination)
    # A target that works in batches lets the search for causes go one step further with each.
    for _ in range(_MOST_BATCHES):
        if not target.catch_up():
            break
        findings = [finding for each in examinations for finding in findings_of(each)]
    findings.sort(key=lambda finding: finding.rank)
    return Check(target, settings, examinations, findings, properties_of(examinations))

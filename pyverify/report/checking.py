"""The document behind every format of the report on other libraries. It is also report.json."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from typing import Any

import pyverify
from pyverify.conformance.calls import ROLES
from pyverify.conformance.changes import Changes
from pyverify.conformance.exact_answers import exact_answer
from pyverify.conformance.findings import Finding, doubt_about
from pyverify.conformance.inputs import vector_ids
from pyverify.conformance.runner import Check
from pyverify.conformance.trials import Examination, Trial
from pyverify.conformance.truths import CONVENTIONS
from pyverify.conformance.verdicts import Verdict

FORMAT_VERSION = 1
_LEAST_ERROR = 1e-17
_KINDS = ("new", "worse", "mended", "better")

Json = dict[str, Any]


def _example(examination: Examination, trial: Trial) -> Json:
    call, function = trial.call, examination.function
    return {
        "function": function.name,
        "id": vector_ids().get(call),
        "arguments": call.arguments,
        "verdict": str(trial.verdict),
        "answer": str(trial.reply),
        "exact": exact_answer(call, function.conventions),
        "reproducer": examination.target.reproducer(function, call),
    }


def _ids(trials: Sequence[Trial]) -> list[str]:
    return sorted(vector_ids()[trial.call] for trial in trials if trial.call in vector_ids())


def _finding(finding: Finding) -> Json:
    return {
        "function": finding.examination.function.name,
        "verdict": str(finding.example.verdict),
        "cause": finding.cause,
        "cases": len(finding.trials),
        "vectors": _ids(finding.trials),
        "example": _example(finding.examination, finding.example),
    }


def _chatter(check: Check) -> Iterator[Json]:
    """It spoils no answer, so it is no fault."""
    noisy = [(e, t) for e in check.examinations for t in e.trials.values() if t.reply.chatter]
    text = noisy[0][1].reply.chatter if noisy else check.target.chatter_at_start
    if text:
        yield {
            "function": noisy[0][0].function.name if noisy else None,
            "verdict": "chatter",
            "cause": f"it prints to standard output: {text}",
            "cases": len(noisy),
            "vectors": [],
            "example": _example(*noisy[0]) if noisy else None,
        }


def _function(examination: Examination) -> Json:
    function = examination.function
    return {
        "name": function.name,
        "role": function.role,
        "tolerance": examination.tolerance.relative,
        "counts": examination.counts,
        "cases": len(examination.trials),
        "faults": sum(trial.verdict.is_fault for trial in examination.trials.values()),
        "not_run": len(examination.not_run),
    }


def _notes(check: Check) -> Iterator[str]:
    target = check.target
    yield from (f"Not checked: {reason}." for reason in target.not_checked)
    for name in sorted({name for function in target.functions for name in function.conventions}):
        yield f"By its convention, {CONVENTIONS[name]}."
    for each in check.examinations:
        name = each.function.name
        if each.tolerance.relative > check.settings.tolerance:
            yield f"{name} is held to the accuracy it documents, {each.tolerance.relative:g}."
        if each.not_run:
            yield f"{name} died or hung so often that {len(each.not_run)} inputs were not run."
        if doubt := doubt_about(each):
            yield f"{name}: {doubt}"
    raised = {
        f.example.judgement.symptom for f in check.findings if f.example.reply.kind == "raised"
    }
    if target.language == "python" and raised - {""}:
        errors = ", ".join(sorted(raised - {""}))
        yield f"An error that it documents is no fault: name it with --refusal. It raised {errors}."


def _on_a_grid(value: float) -> float:
    """Ten steps a decade are all that a plot shows."""
    return float(f"{10 ** (round(10 * math.log10(value)) / 10):.3g}")


def _figure(check: Check, label: str) -> Json | None:
    points: dict[str, set[tuple[float, float]]] = {v: set() for v in Verdict}
    for examination in check.examinations:
        for verdict, _, error, condition in (t.judgement for t in examination.trials.values()):
            if error is not None and condition is not None:
                x, y = min(max(condition, 1), 1e20), min(max(error, _LEAST_ERROR), 1e3)
                points[verdict].add((_on_a_grid(x), _on_a_grid(y)))
    if not any(points.values()):
        return None
    tolerance = check.settings.tolerance
    allowed = [(10.0**k, tolerance + 10.0**k * tolerance / 1000) for k in range(16)]
    return {
        "title": f"{label}: error against condition number. Points beyond an edge lie on it.",
        "x_label": "condition number",
        "y_label": "relative error",
        "logarithmic": True,
        "lines": {"tolerance": allowed},
        "points": {str(verdict): sorted(found) for verdict, found in points.items() if found},
    }


def _target(check: Check, label: str) -> Json:
    target, functions = check.target, list(map(_function, check.examinations))
    return {
        "label": label,
        "name": target.name,
        "version": target.version,
        "platform": target.platform,
        "language": target.language,
        "cases": sum(function["cases"] for function in functions),
        "faults": sum(function["faults"] for function in functions),
        "functions": functions,
        "notes": list(_notes(check)),
        "findings": [*map(_finding, check.findings), *_chatter(check)],
        "properties": [
            each._asdict() | {"example": [_example(*shown) for shown in each.example]}
            for each in check.properties
        ],
        "figure": _figure(check, label),
    }


def _baseline(changes: Changes) -> Json:
    groups: dict[tuple[str, Examination, str | None, str], list[Trial]] = defaultdict(list)
    for kind, examination, before, trial in changes.inputs:
        groups[kind, examination, before and str(before), str(trial.verdict)].append(trial)
    entries = [
        {
            "kind": kind,
            "function": examination.function.name,
            "before": before,
            "now": now,
            "cases": len(trials),
            "vectors": _ids(trials),
            "example": _example(examination, min(trials, key=lambda trial: trial.call.size)),
        }
        for (kind, examination, before, now), trials in groups.items()
    ]
    return {
        "counts": {kind: sum(c.kind == kind for c in changes.inputs) for kind in _KINDS},
        "lost_functions": changes.lost_functions,
        "changes": sorted(entries, key=lambda entry: _KINDS.index(str(entry["kind"]))),
    }


def _labels(checks: Sequence[Check]) -> list[str]:
    seen: Counter[str] = Counter()
    labels = []
    for check in checks:
        label = f"{check.target.name} {check.target.version}".strip()
        seen[label] += 1
        labels.append(label if seen[label] == 1 else f"{label} ({seen[label]})")
    return labels


def _cell(check: Check, role: str) -> Json | None:
    examinations = [each for each in check.examinations if each.function.role == role]
    verdicts = [trial.verdict for each in examinations for trial in each.trials.values()]
    if not verdicts:
        return None
    return {
        "cases": len(verdicts),
        "faults": sum(verdict.is_fault for verdict in verdicts),
        "unsupported": verdicts.count(Verdict.UNSUPPORTED),
        "worst": str(max(verdicts, key=lambda verdict: verdict.severity)),
    }


def checking_document(
    checks: Sequence[Check], changes: Changes | None = None, *, accepted: bool = False
) -> Json:
    """`accepted` says that the run becomes the new baseline, so that nothing in it fails."""
    targets = [_target(*pair) for pair in zip(checks, _labels(checks), strict=True)]
    failed = changes.is_regression if changes else any(target["faults"] for target in targets)
    rows = {role: [_cell(check, role) for check in checks] for role in ROLES}
    prefixes = [f"{target['label']}: " if len(targets) > 1 else "" for target in targets]
    return {
        "format": "pyverify-check",
        "format_version": FORMAT_VERSION,
        "pyverify_version": pyverify.__version__,
        "passed": accepted or not failed,
        **checks[0].settings._asdict(),
        "functions": {
            prefix + function["name"]: function["counts"]
            for prefix, target in zip(prefixes, targets, strict=True)
            for function in target["functions"]
        },
        "by_role": {role: cells for role, cells in rows.items() if any(cells)},
        "baseline": changes and _baseline(changes),
        "targets": targets,
    }

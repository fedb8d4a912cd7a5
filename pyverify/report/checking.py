"""The document behind every format of the report on other libraries. It is also report.json."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import asdict
from typing import Any, get_args

import pyverify
from pyverify.conformance.baselines.changes import Change, Changes, Kind
from pyverify.conformance.examination import Examination, Trial
from pyverify.conformance.findings.grouping import Finding, doubt_about
from pyverify.conformance.findings.shrinking import clarity
from pyverify.conformance.manners import in_words
from pyverify.conformance.plan import Outcome
from pyverify.conformance.regimes import REGIMES, regime_of
from pyverify.conformance.roles import CONVENTIONS, ROLES, exact_answer
from pyverify.conformance.runner import Check
from pyverify.conformance.tolerance import Tolerance
from pyverify.conformance.vectors import vector_ids
from pyverify.conformance.verdicts import Verdict
from pyverify.report.check_coverage import coverage, figure

FORMAT_VERSION = 1
_COMMENTS = {"python": "#", "sh": "#", "javascript": "//", "c": "//"}

Json = dict[str, Any]


def _example(examination: Examination, trial: Trial) -> Json:
    call, function, target = trial.call, examination.function, examination.target
    exact, reproducer = exact_answer(call, function.conventions), target.reproducer(function, call)
    if comment := _COMMENTS.get(target.language):
        got = f"Answer: {trial.reply}. " if trial.reply.kind == "numbers" else ""
        reproducer += f"\n{comment} {got}Exact answer: {exact}."
    return {
        "function": function.name,
        "id": vector_ids().get(call),
        "arguments": call.arguments,
        "manner": in_words(call),
        "verdict": str(trial.verdict),
        "answer": str(trial.reply),
        "exact": exact,
        "reproducer": reproducer,
    }


def _ids(trials: Sequence[Trial]) -> list[str]:
    return sorted(vector_ids()[trial.call] for trial in trials if trial.call in vector_ids())


def _finding(finding: Finding) -> Json:
    examination = finding.examination
    return {
        "function": examination.function.name,
        "regime": finding.regime,
        "verdict": str(finding.example.verdict),
        "cause": finding.cause,
        "cases": len(finding.trials),
        "verdicts": finding.verdicts,
        "vectors": _ids(finding.trials),
        "example": _example(examination, finding.example),
        "passes_without": {t: _example(examination, cure) for t, cure in finding.causes.items()},
    }


def _chatter(check: Check) -> Iterator[Json]:
    """It spoils no answer, so it is no fault."""
    noisy = [(e, t) for e in check.examinations for t in e.trials.values() if t.reply.chatter]
    text = noisy[0][1].reply.chatter if noisy else check.target.chatter_at_start
    if text:
        yield {
            "function": noisy[0][0].function.name if noisy else None,
            "regime": regime_of(noisy[0][1].call) if noisy else "everyday",
            "verdict": "chatter",
            "cause": f"it prints to standard output: {text}",
            "cases": len(noisy),
            "verdicts": {},
            "vectors": [],
            "example": _example(*noisy[0]) if noisy else None,
            "passes_without": {},
        }


def _regimes(check: Check, examinations: Sequence[Examination]) -> Json:
    trials = [trial for each in examinations for trial in each.trials.values()]
    cases = Counter(regime_of(trial.call) for trial in trials)
    faults = Counter(regime_of(trial.call) for trial in trials if trial.verdict.is_fault)
    findings = Counter(each.regime for each in check.findings if each.examination in examinations)
    return {r: {"cases": cases[r], "faults": faults[r], "findings": findings[r]} for r in REGIMES}


def _function(check: Check, examination: Examination) -> Json:
    function = examination.function
    return {
        "name": function.name,
        "role": function.role,
        "tolerance": examination.tolerance.relative,
        "absolute_tolerance": examination.tolerance.absolute,
        "counts": examination.counts,
        "cases": len(examination.trials),
        "faults": len(examination.faults),
        "not_run": len(examination.not_run),
        "regimes": _regimes(check, [examination]),
        "coverage": coverage(examination, check.settings),
        "figure": figure([examination], function.name, examination.tolerance),
    }


def _documented_accuracies(check: Check) -> Iterator[str]:
    names = defaultdict(list)
    for each in check.examinations:
        own = each.function.promise or Tolerance(each.function.accuracy, each.tolerance.absolute)
        if each.tolerance == own:
            names[own].append(each.function.name)
    for (relative, absolute), held in names.items():
        accuracy = f"{relative:.2g}" + f" plus {absolute:g}" * bool(absolute)
        yield f"Held to the documented accuracy of {accuracy}: {', '.join(held)}."


def _notes(check: Check) -> Iterator[str]:
    target = check.target
    yield from (f"Not checked: {reason}." for reason in target.not_checked)
    yield from target.remarks
    for name in sorted({name for function in target.functions for name in function.conventions}):
        yield f"By its convention, {CONVENTIONS[name]}."
    yield from _documented_accuracies(check)
    for each in check.examinations:
        name = each.function.name
        if each.not_run:
            yield f"{name} died or hung so often that {len(each.not_run)} inputs were not run."
        if doubt := doubt_about(each):
            yield f"{name}: {doubt}"
    replies = (finding.example.reply for finding in check.findings)
    raised = sorted({reply.error_type for reply in replies if reply.kind == "raised"})
    if raised and target.language in ("python", "javascript"):
        yield (
            f"It raised {', '.join(raised)}. Name an error that it documents with --refusal, which"
            " excuses it on all but easy everyday inputs."
        )


def _target(check: Check, label: str) -> Json:
    target, functions = check.target, [_function(check, each) for each in check.examinations]
    return {
        "label": label,
        "name": target.name,
        "version": target.version,
        "platform": target.platform,
        "language": target.language,
        "cases": sum(function["cases"] for function in functions),
        "faults": sum(function["faults"] for function in functions),
        "regimes": _regimes(check, check.examinations),
        "functions": functions,
        "notes": list(_notes(check)),
        "findings": [*map(_finding, check.findings), *_chatter(check)],
        "properties": [
            each._asdict() | {"example": [_example(*shown) for shown in each.example]}
            for each in check.properties
        ],
        "figure": figure(check.examinations, label, Tolerance(check.settings.tolerance)),
    }


def _change(alike: list[Change]) -> Json:
    def order(change: Change) -> Any:
        """Of a drift, the largest error shows most."""
        is_extreme, *others = clarity(change.trial)
        return is_extreme, -(change.trial.judgement.error or 0) * (change.kind == "drift"), others

    kind, examination, before, trial, fails = min(alike, key=order)
    return {
        "kind": kind,
        "fails": fails,
        "regime": regime_of(trial.call),
        "function": examination.function.name,
        "before": before and str(before.verdict),
        "now": str(trial.verdict),
        "error_before": before and before.error,
        "error_now": trial.judgement.error,
        "cases": len(alike),
        "vectors": _ids([change.trial for change in alike]),
        "example": _example(examination, trial),
    }


def _baseline(changes: Changes) -> Json:
    groups = defaultdict(list)
    for change in changes.inputs:
        kind, examination, before, trial, fails = change
        groups[kind, examination, before and before.verdict, trial.verdict, fails].append(change)
    kinds = get_args(Kind)
    return {
        "counts": {kind: sum(change.kind == kind for change in changes.inputs) for kind in kinds},
        "lost_functions": changes.lost_functions,
        "changes": sorted(
            map(_change, groups.values()),
            key=lambda each: (not each["fails"], each["regime"], kinds.index(each["kind"])),
        ),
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
        "regimes": _regimes(check, examinations),
    }


def checking_document(outcome: Outcome) -> Json:
    checks = outcome.checks
    targets = [_target(*pair) for pair in zip(checks, _labels(checks), strict=True)]
    rows = {role: [_cell(check, role) for check in checks] for role in ROLES}
    prefixes = [f"{target['label']}: " if len(targets) > 1 else "" for target in targets]
    return {
        "format": "pyverify-check",
        "format_version": FORMAT_VERSION,
        "pyverify_version": pyverify.__version__,
        "passed": outcome.passed,
        "fail_on": outcome.fail_on,
        **asdict(checks[0].settings),
        "functions": {
            prefix + function["name"]: function["counts"]
            for prefix, target in zip(prefixes, targets, strict=True)
            for function in target["functions"]
        },
        "by_role": {role: cells for role, cells in rows.items() if any(cells)},
        "baseline": outcome.changes and _baseline(outcome.changes),
        "targets": targets,
    }

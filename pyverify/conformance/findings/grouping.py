"""Sorts a function's faults into findings, one for each bug as far as experiments can tell."""

from collections import Counter
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from pyverify.conformance.examination import Examination, Trial
from pyverify.conformance.findings.shrinking import (
    causes_of,
    clarity,
    kind_of,
    shrunk,
)
from pyverify.conformance.findings.traits import ORDINARY, share_a_topic, traits_of
from pyverify.conformance.judging import judge
from pyverify.conformance.manners import in_words, kind_in_words
from pyverify.conformance.regimes import Regime, is_everyday, regime_of
from pyverify.conformance.roles import CONVENTIONS
from pyverify.conformance.verdicts import NO_FINITE_RESULT, NO_RATE_FITS, Verdict

_MOST_SEARCHES = 12
_MOST_CAUSES = 3
_NO_CAUSE = "no single cause found"


def _may_stand_for(example: Trial, fault: Trial) -> bool:
    """A few lost digits must not hide a graver fault."""
    is_milder = example.verdict == Verdict.INACCURATE != fault.verdict
    return kind_of(example) == kind_of(fault) and not is_milder


@dataclass
class Finding:
    examination: Examination
    example: Trial
    trials: list[Trial] = field(default_factory=list)
    cures: dict[str, Trial] = field(default_factory=dict)
    """Each trait that causes it, with the example as it passes once that trait is changed."""
    other_causes: list[tuple[str, ...]] = field(default_factory=list)
    """Of the same symptom, on other inputs."""

    @property
    def regime(self) -> Regime:
        return regime_of(self.example.call)

    @property
    def verdicts(self) -> dict[str, int]:
        counts = Counter(trial.verdict for trial in self.trials)
        return {str(v): counts[v] for v in sorted(counts, key=lambda verdict: -verdict.severity)}

    @property
    def causes(self) -> dict[str, Trial]:
        """The cures, with the example's own manner in place of its kind."""
        call = self.example.call
        return {
            str(in_words(call)) if trait == kind_in_words(call) else trait: cure
            for trait, cure in self.cures.items()
        }

    @property
    def cause(self) -> str:
        symptom = self.example.judgement.symptom
        ways: list[tuple[str, ...]] = []
        for way in (tuple(self.causes), *sorted(self.other_causes, key=len)):
            says_more = way and (symptom, way) != (NO_RATE_FITS, ("no solution",))
            if says_more and not any(set(earlier) <= set(way) for earlier in ways):
                ways.append(way)
        named = "; or ".join(" and ".join(way) for way in ways[:_MOST_CAUSES])
        if symptom and symptom != NO_FINITE_RESULT:
            return f"{symptom}, with {named}" if named else symptom
        return named or (ORDINARY if self.is_general else _NO_CAUSE)

    @property
    def rank(self) -> tuple[bool, int, int, int]:
        traits = len(traits_of(self.example.call))
        return self.regime != "everyday", -self.example.verdict.severity, traits, -len(self.trials)

    @cached_property
    def is_general(self) -> bool:
        """Whether its example has no trait, and many other everyday inputs fail too."""
        usual = [trial for trial in self.examination.trials.values() if is_everyday(trial.call)]
        faults = sum(trial.verdict.is_fault for trial in usual)
        return not traits_of(self.example.call) and 3 * faults >= len(usual)

    def covers(self, trial: Trial) -> bool:
        """Whether that fault is of this kind, and has all that is left in this one's example."""
        needs = set(traits_of(self.example.call))
        traits = set(traits_of(trial.call))
        has_them = needs <= traits if needs or self.is_general else not traits
        return has_them and _may_stand_for(self.example, trial)


def _memory(examination: Examination, faults: list[Trial]) -> Finding | None:
    """What a function remembers can spoil any later call, so this is then its one finding."""
    after = [fault for fault in faults if fault.call.manner.kind in ("twice", "after")]
    if not after:
        return None
    alone = examination.afresh(after[0].call.plain)
    if not alone or alone.verdict != Verdict.CORRECT:
        return None
    example = examination.afresh(after[0].call)
    if not example or not example.verdict.is_fault:
        return None
    return Finding(examination, example, faults, {str(kind_in_words(example.call)): alone})


def _by_example(examination: Examination, faults: list[Trial]) -> list[Finding]:
    """A finding takes in the faults that it covers: the extreme ones only once one of them has
    shrunk to it, since they may have a cause of their own."""
    findings: list[Finding] = []
    searches = 0
    for fault in faults:
        covering = [each for each in findings if each.covers(fault)]
        regime, has_time = regime_of(fault.call), searches < _MOST_SEARCHES
        alike = (f for f in covering if any(regime_of(t.call) == regime for t in f.trials))
        found = next(alike, None)
        if found is None:
            searches += 1
            example = shrunk(examination, fault) if has_time else fault
            found = next((each for each in findings if each.covers(example)), None)
            if found is None:
                findings.append(found := Finding(examination, example))
        found.trials.append(fault)
    return findings


def _shares_causes(finding: Finding, other: Finding) -> bool:
    ours, theirs = set(finding.cures), set(other.cures)
    return bool(ours and theirs) and (
        ours <= theirs or theirs <= set(traits_of(finding.example.call))
    )


def _is_part_of(finding: Finding, other: Finding) -> bool:
    """If it has kindred causes, or the same telling symptom, or no cause of its own."""
    example = finding.example
    if kind_of(example) != kind_of(other.example):
        return False
    if other.regime != finding.regime:
        return bool(other.cures) and set(other.cures) == set(finding.cures)
    verdict, symptom = example.judgement[:2]
    if symptom not in ("", NO_FINITE_RESULT):
        is_alike = symptom == other.example.judgement.symptom
    else:
        is_alike = verdict == other.example.verdict and verdict not in (
            Verdict.WRONG,
            Verdict.INACCURATE,
        )
    is_explained = _shares_causes(finding, other) or other.covers(example) or not finding.cures
    is_explained |= finding.regime == "everyday" and share_a_topic({*finding.cures}, {*other.cures})
    return is_alike or (is_explained and _may_stand_for(other.example, example))


def _joined(findings: list[Finding]) -> list[Finding]:
    def order(finding: Finding) -> Any:
        is_vague = not finding.cures and not finding.is_general
        is_mild = finding.example.verdict == Verdict.INACCURATE
        return finding.regime, is_mild, is_vague, len(finding.cures), clarity(finding.example)

    kept: list[Finding] = []
    for finding in sorted(findings, key=order):
        wholes = [other for other in kept if _is_part_of(finding, other)]
        # Rather the one whose causes it shows.
        traits = set(traits_of(finding.example.call))
        if whole := max(wholes, key=lambda other: len(traits & set(other.cures)), default=None):
            whole.trials += finding.trials
            symptoms = ("", NO_FINITE_RESULT, finding.example.judgement.symptom)
            is_named_alike = whole.example.judgement.symptom in symptoms
            if is_named_alike and not _shares_causes(finding, whole) and not whole.is_general:
                whole.other_causes.append(tuple(finding.causes))
        else:
            kept.append(finding)
    return kept


def findings_of(examination: Examination) -> list[Finding]:
    faults = sorted(examination.faults, key=clarity)
    if remembers := _memory(examination, faults):
        return [remembers]
    findings = _by_example(examination, faults)
    for finding in findings:
        finding.cures = causes_of(examination, finding.example)
    return _joined(findings)


def doubt_about(examination: Examination) -> str | None:
    """A function that fails on most everyday inputs more likely follows another convention."""
    usual = [t for t in examination.trials.values() if t.call.is_plain and is_everyday(t.call)]
    faults = [trial for trial in usual if trial.verdict.is_fault]
    if 4 * len(faults) <= 3 * len(usual) or not any(trial.reply.numbers for trial in faults):
        return None
    for name in CONVENTIONS:
        verdicts = (judge(t.call, t.reply, examination.tolerance, [name]).verdict for t in faults)
        if not any(verdict.is_fault for verdict in verdicts):
            return f"Its answers fit --convention {name}: pass that if it is documented."
    return (
        "It fails on most everyday inputs. If it documents other arguments, signs or units than"
        " its role has, check a wrapper that converts them."
    )

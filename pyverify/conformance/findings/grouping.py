"""Sorts a function's faults into findings, one for each bug as far as experiments can tell."""

from collections import Counter
from dataclasses import dataclass, field

from pyverify.conformance.examination import Examination, Trial
from pyverify.conformance.findings.shrinking import causes_of, clarity, kind_of, shrunk
from pyverify.conformance.findings.traits import ORDINARY, traits_of
from pyverify.conformance.judging import judge
from pyverify.conformance.manners import in_words
from pyverify.conformance.regimes import Regime, is_everyday, regime_of
from pyverify.conformance.roles import CONVENTIONS
from pyverify.conformance.verdicts import Verdict

_MOST_SEARCHES = 12
_NO_CAUSE = "no single cause found"


@dataclass
class Finding:
    examination: Examination
    example: Trial
    trials: list[Trial] = field(default_factory=list)
    cures: dict[str, Trial] = field(default_factory=dict)
    """Each trait that causes it, with the example as it passes once that trait is changed."""

    @property
    def regime(self) -> Regime:
        return regime_of(self.example.call)

    @property
    def verdicts(self) -> dict[str, int]:
        counts = Counter(trial.verdict for trial in self.trials)
        return {str(v): counts[v] for v in sorted(counts, key=lambda verdict: -verdict.severity)}

    @property
    def cause(self) -> str:
        symptom, named = kind_of(self.example)[1], " and ".join(self.cures)
        if symptom:
            return f"{symptom}, with {named}" if named else symptom
        return named or (_NO_CAUSE if traits_of(self.example.call) else ORDINARY)

    @property
    def rank(self) -> tuple[bool, int, int, int]:
        traits = len(traits_of(self.example.call))
        return self.regime != "everyday", -self.example.verdict.severity, traits, -len(self.trials)

    def covers(self, trial: Trial) -> bool:
        """Whether that fault is of this kind, and has all that is left in this one's example."""
        needs = set(traits_of(self.example.call))
        return kind_of(trial) == kind_of(self.example) and needs <= set(traits_of(trial.call))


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
    return Finding(examination, example, faults, {str(in_words(example.call)): alone})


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


def _joined(findings: list[Finding]) -> list[Finding]:
    """Of one kind, those with one cause are one. So is one without a cause with any other."""
    kept: list[Finding] = []
    for finding in sorted(
        findings,
        key=lambda each: (
            each.regime,
            not each.cures and bool(traits_of(each.example.call)),
            clarity(each.example),
        ),
    ):
        for other in kept:
            is_kin = (kind_of(other.example), other.regime) == (
                kind_of(finding.example),
                finding.regime,
            )
            shares_a_cause = other.cures and set(other.cures) <= set(finding.cures)
            if is_kin and (
                other.covers(finding.example)
                or shares_a_cause
                or not (finding.cures or other.cures)
            ):
                other.trials += finding.trials
                break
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

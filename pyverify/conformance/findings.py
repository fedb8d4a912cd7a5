"""Groups a function's faults by cause, and finds the smallest input that shows each."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from pyverify.conformance.calls import Call
from pyverify.conformance.judging import judge
from pyverify.conformance.search import sampled_calls, shrink
from pyverify.conformance.simpler import simpler_calls
from pyverify.conformance.traits import ORDINARY, traits_of
from pyverify.conformance.trials import Examination, Trial
from pyverify.conformance.truths import CONVENTIONS
from pyverify.conformance.verdicts import NO_FINITE_RESULT, Verdict

_VARIOUS = "various inputs"
_SHRINKS_A_FUNCTION = 150
_FEWEST_SHRINKS = 40
_MOST_SIMPLIFICATIONS = 12


class Finding(NamedTuple):
    examination: Examination
    trait: str
    """What the inputs have in common. It points at the cause, and does not prove it."""
    trials: list[Trial]
    example: Trial

    @property
    def cause(self) -> str:
        symptom = _kind(self.example)[1]
        return f"{symptom}, with {self.trait}" if symptom else self.trait


def _kind(trial: Trial) -> tuple[Verdict, str]:
    """One cause makes a result inaccurate, then wrong, and at last infinite."""
    verdict, symptom = trial.judgement[:2]
    if verdict in (Verdict.INACCURATE, Verdict.WRONG):
        return Verdict.WRONG, "" if symptom == NO_FINITE_RESULT else symptom
    return verdict, symptom


def _by_trait(faults: list[Trial], examination: Examination) -> Iterator[tuple[str, list[Trial]]]:
    """First the trait that covers most faults and spares fewest inputs, and so on with the rest."""
    trials = examination.trials.values()
    spared = Counter(
        t for each in trials if not each.verdict.is_fault for t in traits_of(each.call)
    )
    if 2 * len(faults) > len(trials) and any(ORDINARY in traits_of(f.call) for f in faults):
        yield ORDINARY, faults
        return
    is_whole = bool(_kind(faults[0])[1]) or faults[0].verdict == Verdict.TIMEOUT
    while faults:
        hits = Counter(trait for fault in faults for trait in traits_of(fault.call))
        if is_whole:
            shared = [trait for trait, count in hits.items() if count == len(faults)]
            yield min(shared, key=spared.__getitem__, default=_VARIOUS), faults
            return
        best = max(hits, key=lambda trait: hits[trait] ** 2 / (hits[trait] + spared[trait]))
        yield best, [fault for fault in faults if best in traits_of(fault.call)]
        faults = [fault for fault in faults if best not in traits_of(fault.call)]


def _plainest(trial: Trial) -> tuple[int, int, tuple[int, int, str]]:
    """The worst verdict, on an input that is hard in as few ways as may be."""
    traits = [trait for trait in traits_of(trial.call) if trait != ORDINARY]
    return -trial.verdict.severity, len(traits), trial.call.size


def _shrunk(finding: Finding, seed: int, effort: int, budget: int) -> Finding:
    examination, trait, trials, example = finding
    if not examination.target.is_interactive or example.verdict == Verdict.TIMEOUT:
        return finding
    role, found = examination.function.role, [example]

    def shows(call: Call) -> bool:
        if trait not in (*traits_of(call), _VARIOUS):
            return False
        trial = examination.attempt(call)
        if trial is None or (trial.verdict, _kind(trial)) != (example.verdict, _kind(example)):
            return False
        found.append(trial)
        return True

    sampled = sampled_calls(role, seed, effort)
    if any(trial.verdict == example.verdict and trial.call in sampled for trial in trials):
        shrink(role, seed, effort, shows, budget)
    best = min(found, key=_plainest)
    for _ in range(_MOST_SIMPLIFICATIONS):
        traits = {*traits_of(best.call), ORDINARY}
        if not any(set(traits_of(c)) <= traits and shows(c) for c in simpler_calls(best.call)):
            break
        best = found[-1]
    return finding._replace(example=best)


def findings_of(examination: Examination, seed: int, effort: int) -> list[Finding]:
    kinds = defaultdict(list)
    for trial in examination.trials.values():
        if trial.verdict.is_fault:
            kinds[_kind(trial)].append(trial)
    findings = [
        Finding(examination, trait, trials, min(trials, key=_plainest))
        for faults in kinds.values()
        for trait, trials in _by_trait(faults, examination)
    ]
    budget = effort * max(_FEWEST_SHRINKS, _SHRINKS_A_FUNCTION // max(1, len(findings)))
    return [_shrunk(finding, seed, effort, budget) for finding in findings]


def doubt_about(examination: Examination) -> str | None:
    """A function that fails on most plain inputs more likely follows another convention."""
    plain = [t for t in examination.trials.values() if ORDINARY in traits_of(t.call)]
    faults = [trial for trial in plain if trial.verdict.is_fault]
    if 2 * len(faults) <= len(plain):
        return None
    for name in CONVENTIONS:
        verdicts = (judge(t.call, t.reply, examination.tolerance, [name]).verdict for t in faults)
        if not any(verdict.is_fault for verdict in verdicts):
            return f"Its answers fit --convention {name}: pass that if it is documented."
    return (
        "It fails on most ordinary inputs. If it documents other arguments, signs or units than"
        " its role has, check a wrapper that converts them."
    )

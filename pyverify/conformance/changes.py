"""What has changed since a baseline."""

from collections.abc import Iterator
from typing import Literal, NamedTuple

from pyverify.conformance.baseline import Baseline, Entry
from pyverify.conformance.calls import Call
from pyverify.conformance.runner import Check
from pyverify.conformance.trials import Examination, Trial
from pyverify.conformance.verdicts import Verdict

Kind = Literal["new", "worse", "better", "mended"]

_MUCH = 10
"""A smaller change in an error may be another processor's rounding."""


class Change(NamedTuple):
    kind: Kind
    examination: Examination
    before: Verdict | None
    trial: Trial


class Changes(NamedTuple):
    inputs: list[Change]
    lost_functions: list[str]

    @property
    def is_regression(self) -> bool:
        return bool(self.lost_functions) or any(c.kind in ("new", "worse") for c in self.inputs)


def _kind(before: Entry, trial: Trial) -> Kind | None:
    was, now, error = before.verdict, trial.verdict, trial.judgement.error
    if before.error and error and now in (Verdict.INACCURATE, Verdict.WRONG):
        return "worse" if error > _MUCH * before.error else None
    if now.severity > was.severity:
        return "new" if now.is_fault and not was.is_fault else "worse"
    if now.severity < was.severity:
        return "mended" if was.is_fault and not now.is_fault else "better"
    return None


def _changes_in(examination: Examination, entries: dict[Call, Entry]) -> Iterator[Change]:
    known = {entry.verdict for entry in entries.values()}
    for call, trial in examination.trials.items():
        if before := entries.get(call):
            if kind := _kind(before, trial):
                yield Change(kind, examination, before.verdict, trial)
        # Another seed or release of pyverify draws other inputs, which meet the same old faults.
        elif trial.verdict.is_fault and trial.verdict not in known:
            yield Change("new", examination, None, trial)


def changes_since(baseline: Baseline, check: Check) -> Changes:
    present = {each.function.name: each for each in check.examinations}
    inputs = [
        change
        for name, examination in present.items()
        for change in _changes_in(examination, baseline.entries.get(name, {}))
    ]
    return Changes(inputs, sorted(set(baseline.entries) - set(present)))

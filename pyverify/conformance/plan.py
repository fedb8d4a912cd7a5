"""A whole check as a user asks for it: targets, settings and a baseline."""

from collections.abc import Callable, Sequence
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import NamedTuple

from pyverify.conformance.baselines.changes import Changes, changes_since
from pyverify.conformance.baselines.file import Baseline, read_baseline
from pyverify.conformance.examination import Examination
from pyverify.conformance.roles import ROLES
from pyverify.conformance.runner import Check, run_check
from pyverify.conformance.settings import Options, Settings, checked_fail_on, merged
from pyverify.conformance.targets import Target


class Outcome(NamedTuple):
    checks: list[Check]
    changes: Changes | None
    fail_on: str
    passed: bool


@dataclass
class Plan:
    settings: Settings
    baseline: Baseline | None
    fail_on: str
    is_update: bool
    """Whether the run becomes the new baseline, so that nothing in it fails."""
    named_functions: set[str]
    """Those that the caller gives a tolerance. A project's file may also name other targets'."""

    def check_names(self, targets: Sequence[Target]) -> None:
        """So that a misspelt function does not keep the default tolerance unnoticed."""
        names = {function.name for target in targets for function in target.functions}
        if unknown := sorted(self.named_functions - names - set(ROLES)):
            raise ValueError(
                f"a tolerance is given for {unknown[0]!r}, which is no role, and none of"
                f" {', '.join(sorted(names))}"
            )

    def run(
        self,
        targets: Sequence[Target],
        on_done: Callable[[Examination], None] = lambda examination: None,
    ) -> Outcome:
        entries = self.baseline.entries if self.baseline else {}
        checks = [run_check(target, self.settings, entries, on_done) for target in targets]
        regimes = ("everyday",) if self.fail_on == "everyday" else ("everyday", "extreme")
        changes = changes_since(self.baseline, checks[0], regimes) if self.baseline else None
        found = any(each.regime in regimes for check in checks for each in check.findings)
        failed = changes.is_regression if changes else found
        return Outcome(checks, changes, self.fail_on, self.is_update or not failed)


def make_plan(baseline: Path | None, update: bool, project: Options, given: Options) -> Plan:
    """A setting comes from the caller, else the project, else the baseline, or is the default.

    A baseline is read even where it is to be rewritten, so that no other file is overwritten.
    """
    earlier = None
    if baseline and not (update and not (baseline.exists() and baseline.stat().st_size)):
        earlier = read_baseline(baseline)
    usual = earlier.settings if earlier else Settings()
    chosen = merged(asdict(usual), project, given)
    fail_on = checked_fail_on(chosen.pop("fail_on", "any"))
    settings = Settings(**chosen)
    if earlier and not update and settings.tolerances_in_words != usual.tolerances_in_words:
        raise ValueError(
            f"{baseline} was judged at tolerance {usual.tolerances_in_words}, not"
            f" {settings.tolerances_in_words}: leave the tolerance out, or update the baseline"
        )
    return Plan(settings, earlier, fail_on, update, set(given["function_tolerances"]))

"""A whole check as a user asks for it: targets, settings and a baseline."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

from pyverify.conformance.baseline import Baseline, read_baseline
from pyverify.conformance.changes import Changes, changes_since
from pyverify.conformance.runner import Check, Settings, checked_settings, run_check
from pyverify.conformance.targets import Target
from pyverify.conformance.trials import Examination


@dataclass
class Job:
    settings: Settings
    baseline: Baseline | None

    def run(
        self,
        targets: Sequence[Target],
        on_done: Callable[[Examination], None] = lambda examination: None,
    ) -> tuple[list[Check], Changes | None]:
        entries = self.baseline.entries if self.baseline else {}
        also = {name: list(calls) for name, calls in entries.items()}
        checks = [run_check(target, self.settings, also, on_done) for target in targets]
        return checks, changes_since(self.baseline, checks[0]) if self.baseline else None


def plan_job(
    baseline: Path | None,
    update: bool,
    *,
    seed: int | None,
    effort: int | None,
    tolerance: float | None,
) -> Job:
    """A setting that is None comes from the baseline, or else is the default.

    A baseline is read even where it is to be rewritten, so that no other file is overwritten.
    """
    earlier = None
    if baseline and not (update and not (baseline.exists() and baseline.stat().st_size)):
        earlier = read_baseline(baseline)
    usual = earlier.settings if earlier else Settings()
    settings = Settings(
        usual.seed if seed is None else seed,
        usual.effort if effort is None else effort,
        usual.tolerance if tolerance is None else tolerance,
    )
    if earlier and not update and settings.tolerance != usual.tolerance:
        raise ValueError(
            f"{baseline} was judged at tolerance {usual.tolerance:g}, not {settings.tolerance:g}:"
            " leave the tolerance out, or update the baseline"
        )
    return Job(checked_settings(settings), earlier)

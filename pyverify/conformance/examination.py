"""Puts calls to one function of a target, and keeps the judged replies."""

from collections import Counter
from typing import NamedTuple

from pyverify.conformance.calls import Call
from pyverify.conformance.judging import as_judged, judge
from pyverify.conformance.targets import Function, Target
from pyverify.conformance.tolerance import Tolerance
from pyverify.conformance.verdicts import Judgement, Reply, Verdict

# Each costs a new process, and one more would show nothing new.
_MOST_STOPS = {"timeout": 3, "died": 12}


class Trial(NamedTuple):
    call: Call
    reply: Reply
    judgement: Judgement

    @property
    def verdict(self) -> Verdict:
        return self.judgement.verdict


class Examination:
    def __init__(self, target: Target, function: Function, tolerance: Tolerance) -> None:
        self.target, self.function, self.tolerance = target, function, tolerance
        self.trials: dict[Call, Trial] = {}
        """Those that count. Shrinking adds none, so that all targets face the same."""
        self.not_run: list[Call] = []
        self._known: dict[Call, Trial] = {}
        self._stops: Counter[str] = Counter()

    @property
    def counts(self) -> dict[str, int]:
        counts = Counter(trial.verdict for trial in self.trials.values())
        return {str(verdict): counts[verdict] for verdict in Verdict}

    @property
    def faults(self) -> list[Trial]:
        return [trial for trial in self.trials.values() if trial.verdict.is_fault]

    def _ask(self, call: Call) -> Trial | None:
        if any(self._stops[kind] >= most for kind, most in _MOST_STOPS.items()):
            return None
        reply = self.target.ask(self.function, call)
        if reply is None:
            return None
        self._stops[reply.kind] += 1
        reply = as_judged(call, reply)
        return Trial(call, reply, judge(call, reply, self.tolerance, self.function.conventions))

    def attempt(self, call: Call) -> Trial | None:
        """None once the function has hung or died too often, or until a batch is worked through."""
        if call not in self._known and (trial := self._ask(call)):
            self._known[call] = trial
        return self._known.get(call)

    def afresh(self, call: Call) -> Trial | None:
        """In a new process, as a reproducer runs."""
        self.target.forget()
        return self._ask(call)

    def run(self, calls: list[Call]) -> None:
        """A manner that the function does not offer is no trial."""
        for call in calls:
            trial = self.attempt(call)
            if trial is None:
                self.not_run.append(call)
            elif call.is_plain or trial.reply.kind != "unfit":
                self.trials[call] = trial
        # The search for causes gets as many stops again.
        self._stops.clear()

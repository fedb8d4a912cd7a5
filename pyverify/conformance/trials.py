"""Puts calls to one function of a target, and keeps the judged replies."""

from collections import Counter
from typing import NamedTuple

from pyverify.conformance.calls import Call
from pyverify.conformance.judging import judge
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
        self.target, self.function = target, function
        self.tolerance = Tolerance(max(tolerance.relative, function.accuracy))
        self.trials: dict[Call, Trial] = {}
        """Those that count. Shrinking adds none, so that all targets face the same."""
        self.not_run: list[Call] = []
        self._known: dict[Call, Trial] = {}
        self._stops: Counter[str] = Counter()

    @property
    def counts(self) -> dict[str, int]:
        counts = Counter(trial.verdict for trial in self.trials.values())
        return {str(verdict): counts[verdict] for verdict in Verdict}

    def attempt(self, call: Call) -> Trial | None:
        """None once the function has hung or died too often."""
        if call not in self._known:
            if any(self._stops[kind] >= most for kind, most in _MOST_STOPS.items()):
                return None
            reply = self.target.ask(self.function, call)
            self._stops[reply.kind] += 1
            judgement = judge(call, reply, self.tolerance, self.function.conventions)
            self._known[call] = Trial(call, reply, judgement)
        return self._known[call]

    def run(self, call: Call) -> None:
        if trial := self.attempt(call):
            self.trials[call] = trial
        else:
            self.not_run.append(call)

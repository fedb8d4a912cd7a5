"""What a target replied, and what that is judged to be."""

from enum import StrEnum
from typing import Literal, NamedTuple

DEFAULT_TOLERANCE = 1e-9
DEFAULT_TIMEOUT = 5.0
NO_FINITE_RESULT = "no finite result"


class Verdict(StrEnum):
    CORRECT = "correct"
    INACCURATE = "inaccurate"
    WRONG = "wrong"
    MISSED_ROOT = "missed root"
    PHANTOM_ROOT = "phantom root"
    CRASH = "crash"
    TIMEOUT = "timeout"
    UNSUPPORTED = "unsupported"

    @property
    def severity(self) -> int:
        return _SEVERITY[self]

    @property
    def is_fault(self) -> bool:
        return self.severity > Verdict.UNSUPPORTED.severity


# A false number that looks like an answer does more harm than a failure that shows.
_SEVERITY = {
    Verdict.CORRECT: 0,
    Verdict.UNSUPPORTED: 1,
    Verdict.INACCURATE: 2,
    Verdict.MISSED_ROOT: 3,
    Verdict.TIMEOUT: 4,
    Verdict.CRASH: 4,
    Verdict.PHANTOM_ROOT: 5,
    Verdict.WRONG: 5,
}


class Reply(NamedTuple):
    kind: Literal["numbers", "other", "refused", "raised", "died", "timeout"]
    """`other` is a result that is no number. `raised` is an error that a caller could handle."""
    numbers: tuple[float, ...] = ()
    """One as a rule; none for null, and several for a list."""
    text: str = ""
    """The result, the error or the cause of death. An error begins with its type and a colon."""
    chatter: str = ""

    def __str__(self) -> str:
        if self.kind != "numbers":
            return self.text
        return ", ".join(map(repr, self.numbers)) or "no number"


class Judgement(NamedTuple):
    verdict: Verdict
    symptom: str = ""
    """What sets this fault apart, whatever the input."""
    error: float | None = None
    """Relative to the exact value; for a rate, to the larger of it and 1."""
    condition: float | None = None

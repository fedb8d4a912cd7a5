"""What a target replied, and what that is judged to be."""

from enum import StrEnum
from typing import Literal, NamedTuple

DEFAULT_TOLERANCE = 1e-9
DEFAULT_TIMEOUT = 5.0
NO_FINITE_RESULT = "no finite result"
BELOW_ALL_RATES = "a rate of -100 % or below"
NO_RATE_FITS = "a root where there is none"
NO_NUMBER = "a result that is no number"


class Verdict(StrEnum):
    CORRECT = "correct"
    INACCURATE = "inaccurate"
    WRONG = "wrong"
    MISSED_ROOT = "missed root"
    PHANTOM_ROOT = "phantom root"
    ABSURD_ROOT = "absurd root"
    REFUSED = "refused"
    CHANGED_INPUT = "changed input"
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
    Verdict.REFUSED: 3,
    Verdict.MISSED_ROOT: 3,
    Verdict.TIMEOUT: 4,
    Verdict.CRASH: 4,
    Verdict.ABSURD_ROOT: 5,
    Verdict.CHANGED_INPUT: 5,
    Verdict.PHANTOM_ROOT: 5,
    Verdict.WRONG: 5,
}


class Reply(NamedTuple):
    kind: Literal["numbers", "other", "changed", "refused", "raised", "died", "timeout", "unfit"]
    """`other` is a result that is no real number, and `changed` an argument that was overwritten.
    `raised` is an error that a caller could handle. An `unfit` call could not be made."""
    numbers: tuple[float, ...] = ()
    """One as a rule; none for null, and several for a list."""
    text: str = ""
    """The result, the error or the cause of death. An error begins with its type and a colon."""
    chatter: str = ""
    complex_numbers: tuple[complex, ...] = ()
    """The whole list, if some of it is not real."""
    earlier: "Reply | None" = None
    """To the call just before, where the manner makes two."""

    @property
    def error_type(self) -> str:
        return self.text.partition(":")[0]

    def __str__(self) -> str:
        if self.kind != "numbers":
            return self.text
        return ", ".join(map(repr, self.numbers)) or "no number"


UNFIT = Reply("unfit", text="the function has no argument for this")


class Judgement(NamedTuple):
    verdict: Verdict
    symptom: str = ""
    """What sets this fault apart, whatever the input."""
    error: float | None = None
    """Relative to the exact value; for a rate or a root, to the larger of it and 1."""
    condition: float | None = None
    excused_as: Verdict | None = None
    """The verdict in a baseline of format 1, whose rules were milder."""

    @property
    def severity(self) -> int:
        return self.verdict.severity

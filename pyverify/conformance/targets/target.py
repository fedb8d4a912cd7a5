"""What every kind of target offers."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass

from pyverify.conformance.calls import Call
from pyverify.conformance.tolerance import Tolerance
from pyverify.conformance.verdicts import Reply

START_SECONDS = 120.0
_LONGEST_TEXT = 400


class TargetError(ValueError):
    """The target is missing, or has nothing to check."""


class NotInstalled(TargetError):
    """Nothing goes by that name in this language."""


@dataclass(frozen=True)
class Function:
    name: str
    role: str
    conventions: frozenset[str] = frozenset()
    accuracy: float = 0.0
    """What the target's own documents promise. It is held to no more."""
    promise: Tolerance | None = None
    """Where they promise more than the default tolerance."""


def as_one_line(text: object) -> str:
    """A target's words, short and with nothing in them that a terminal would act on."""
    line = " ".join(str(text).split())
    if len(line) > _LONGEST_TEXT:
        line = line[:_LONGEST_TEXT] + "..."
    return "".join(c if c.isprintable() else ascii(c)[1:-1] for c in line)


class Target(ABC):
    name: str
    version: str
    language: str
    """Of its reproducers."""
    functions: list[Function]
    platform = ""
    not_checked: Sequence[str] = ()
    """Functions that were found but cannot be called fairly, each with the reason."""
    remarks: Sequence[str] = ()
    chatter_at_start = ""

    def prepare(self, calls: Sequence[Call]) -> None:  # noqa: B027
        """Announces the calls to come, for a target that works in batches."""

    def catch_up(self) -> bool:
        """Such a target answers what it was asked without notice. False if there is nothing."""
        return False

    @abstractmethod
    def ask(self, function: Function, call: Call) -> Reply | None:
        """None if the answer must wait for the next batch."""

    @abstractmethod
    def reproducer(self, function: Function, call: Call) -> str: ...

    def forget(self) -> None:  # noqa: B027
        """The next call meets no state that earlier ones left."""

    @abstractmethod
    def close(self) -> None: ...

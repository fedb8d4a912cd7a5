"""What every kind of target offers."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass

from pyverify.conformance.calls import Call
from pyverify.conformance.verdicts import Reply

START_SECONDS = 120.0
_LONGEST_TEXT = 400


class TargetError(ValueError):
    """The target is missing, or has nothing to check."""


@dataclass(frozen=True)
class Function:
    name: str
    role: str
    conventions: frozenset[str] = frozenset()
    accuracy: float = 0.0
    """What the target's own documents promise. It is held to no more."""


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
    chatter_at_start = ""
    is_interactive = True
    """Whether a single call is cheap enough for shrinking."""

    def prepare(self, requests: Sequence[tuple[Function, Call]]) -> None:  # noqa: B027
        """Announces the calls to come, for a target that works in batches."""

    @abstractmethod
    def ask(self, function: Function, call: Call) -> Reply: ...

    @abstractmethod
    def reproducer(self, function: Function, call: Call) -> str: ...

    @abstractmethod
    def close(self) -> None: ...

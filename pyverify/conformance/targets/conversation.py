"""A target that answers one request at a time, and is started anew when it dies or hangs."""

from abc import abstractmethod
from collections.abc import Sequence
from itertools import count
from typing import Any

from pyverify.conformance.calls import Call
from pyverify.conformance.targets.channel import Channel, Message, Received
from pyverify.conformance.targets.target import Function, Target, TargetError, as_one_line
from pyverify.conformance.verdicts import Reply

_FIRST_CALL_GRACE = 4
"""A function's first call may have to compile it."""


def _number(value: Any) -> float:
    if value is None:
        return float("nan")
    if isinstance(value, bool):
        raise TypeError
    return float(str(value) if isinstance(value, int) else value)


def reply_in(message: Message) -> Reply:
    for key, reply in {
        "fatal": Reply("died"),
        "refused": Reply("refused"),
        "error": Reply("raised"),
        "other": Reply("other"),
    }.items():
        if message.get(key) is not None:
            return reply._replace(text=as_one_line(message[key]))
    result = message.get("result")
    entries = result if isinstance(result, list) else [] if result is None else [result]
    try:
        return Reply("numbers", tuple(map(_number, entries)))
    except (TypeError, ValueError):
        return Reply("other", text=as_one_line(repr(result)))


def expect_message(received: Received, failure: str) -> Message:
    if received.message is None:
        printed = f"; it printed {received.chatter!r}" if received.chatter else ""
        raise TargetError(f"{failure} ({received.death or 'no answer in time'}{printed})")
    return received.message


class Conversation(Target):
    def __init__(self, command: Sequence[str], timeout: float) -> None:
        self.command, self._timeout = command, timeout
        self._channel: Channel | None = None
        self._called: set[Function] = set()
        self._ids = count(1)

    @abstractmethod
    def _greet(self, channel: Channel) -> tuple[Message, str]:
        """Wait until a new process is ready. Returns what it says of itself, and its chatter."""

    @abstractmethod
    def _request(self, function: Function, call: Call) -> Message | None:
        """None if the function has no way to take this call."""

    def _start(self) -> Message:
        self._channel = Channel(self.command)
        try:
            greeting, self.chatter_at_start = self._greet(self._channel)
        except BaseException:
            self.close()
            raise
        return greeting

    def close(self) -> None:
        if self._channel:
            self._channel.close()
        self._channel, self._called = None, set()

    def ask(self, function: Function, call: Call) -> Reply:
        request = self._request(function, call)
        if request is None:
            return Reply("refused", text="the function has no argument for this")
        if self._channel is None:
            self._start()
        assert self._channel
        id = next(self._ids)
        seconds = self._timeout * (1 if function in self._called else _FIRST_CALL_GRACE)
        self._called.add(function)
        message, chatter, death = self._channel.exchange(
            {"id": id, **request}, lambda message: message.get("id") == id, seconds
        )
        if message is not None:
            reply = reply_in(message)
        elif death:
            reply = Reply("died", text=death)
        else:
            reply = Reply("timeout", text=f"no answer within {self._timeout:g} s")
        if reply.kind in ("died", "timeout"):
            self.close()
        return reply._replace(chatter=chatter)

"""A target that answers one request at a time, and is started anew when it dies or hangs."""

from abc import abstractmethod
from collections.abc import Sequence
from itertools import count
from typing import Any

from pyverify.conformance.calls import Call
from pyverify.conformance.manners import SUMMER_TIME, earlier_call
from pyverify.conformance.targets.channel import Channel, Message, Received
from pyverify.conformance.targets.target import Function, Target, TargetError, as_one_line
from pyverify.conformance.verdicts import UNFIT, Reply

_UTC = "UTC"
_FIRST_CALL_GRACE = 4
"""A function's first call may have to compile it."""


def _number(value: Any) -> float:
    if value is None:
        return float("nan")
    if isinstance(value, bool):
        raise TypeError
    return float(str(value) if isinstance(value, int) else value)


def _complex(value: Any) -> complex:
    parts = (value["real"], value["imag"]) if isinstance(value, dict) else (value, 0)
    return complex(*map(_number, parts))


def reply_in(message: Message) -> Reply:
    for key, reply in {
        "fatal": Reply("died"),
        "refused": Reply("refused"),
        "error": Reply("raised"),
        "other": Reply("other"),
        "changed": Reply("changed"),
    }.items():
        if message.get(key) is not None:
            return reply._replace(text=as_one_line(message[key]))
    result = message.get("result")
    entries = result if isinstance(result, list) else [] if result is None else [result]
    try:
        if not any(isinstance(entry, dict) for entry in entries):
            return Reply("numbers", tuple(map(_number, entries)))
        numbers = tuple(map(_complex, entries))
        text = ", ".join(repr(z if z.imag else z.real).strip("()") for z in numbers)
        return Reply("other", text=as_one_line(text), complex_numbers=numbers)
    except (TypeError, ValueError, KeyError):
        return Reply("other", text=as_one_line(repr(result)))


def expect_message(received: Received, failure: str) -> Message:
    if received.message is None:
        printed = f"; it printed {received.chatter!r}" if received.chatter else ""
        raise TargetError(f"{failure} ({received.death or 'no answer in time'}{printed})")
    return received.message


def zone_of(call: Call) -> str | None:
    return SUMMER_TIME if call.manner.kind == "zone" else None


def calls_in_turn(call: Call) -> list[Call]:
    """Without the manners that are a matter of the process, and not of the call's own text."""
    if earlier := earlier_call(call):
        return [earlier, call.plain]
    return [call.plain if zone_of(call) else call]


class Conversation(Target):
    """Another time zone takes another process, since a library may read the zone as it loads."""

    def __init__(self, command: Sequence[str], timeout: float) -> None:
        self.command, self._timeout = command, timeout
        self._channel: Channel | None = None
        self._zone = _UTC
        self._called: set[Function] = set()
        self._ids = count(1)

    @abstractmethod
    def _greet(self, channel: Channel) -> tuple[Message, str]:
        """Wait until a new process is ready. Returns what it says of itself, and its chatter."""

    @abstractmethod
    def _request(self, function: Function, call: Call) -> Message | None:
        """None if the function has no way to take this call."""

    def _start(self) -> Message:
        self._channel = Channel(self.command, self._zone)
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

    def forget(self) -> None:
        self.close()

    def _exchange(self, function: Function, request: Message, zone: str = _UTC) -> Reply:
        if self._channel is None or zone != self._zone:
            self.close()
            self._zone = zone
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

    def ask(self, function: Function, call: Call) -> Reply:
        reply = None
        for each in calls_in_turn(call):
            request = self._request(function, each)
            if request is None:
                return UNFIT
            reply = self._exchange(function, request, zone_of(call) or _UTC)._replace(earlier=reply)
            if reply.kind in ("died", "timeout"):
                break
        assert reply
        return reply

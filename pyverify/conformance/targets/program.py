"""A program in any language, over the JSON-lines protocol of docs/protocol.md."""

import json
import shlex
from collections.abc import Sequence
from typing import Any

from pyverify.conformance.calls import Call
from pyverify.conformance.roles import CONVENTIONS, ROLES
from pyverify.conformance.targets.channel import Channel, Message
from pyverify.conformance.targets.conversation import (
    Conversation,
    calls_in_turn,
    expect_message,
    zone_of,
)
from pyverify.conformance.targets.target import Function, TargetError, as_one_line

PROTOCOL = 1
_GREETING = '{"protocol": 1, "functions": ["irr"]}'
_GREETING_GRACE = 6


def _listed(greeting: Message, key: str, known: Any) -> list[str]:
    names = greeting.get(key, [])
    if not isinstance(names, list) or not all(isinstance(n, str) and n in known for n in names):
        raise TargetError(
            f"the program's {key} are {as_one_line(json.dumps(names))}, but must be a list of some"
            f" of {', '.join(known)}"
        )
    return list(dict.fromkeys(names))


class Program(Conversation):
    language = "sh"

    def __init__(self, command: Sequence[str], conventions: frozenset[str], timeout: float) -> None:
        super().__init__(command, timeout)
        self._conventions = conventions
        self._start()

    def _greet(self, channel: Channel) -> tuple[Message, str]:
        seconds = self._timeout * _GREETING_GRACE
        received = channel.exchange(None, lambda message: "protocol" in message, seconds)
        failure = f"the program must begin by printing and flushing a line such as {_GREETING}"
        greeting = expect_message(received, failure)
        if greeting["protocol"] != PROTOCOL:
            spoken = as_one_line(repr(greeting["protocol"]))
            raise TargetError(f"the program speaks protocol {spoken}, and pyverify {PROTOCOL}")
        conventions = self._conventions.union(_listed(greeting, "conventions", CONVENTIONS))
        self.functions = [
            Function(r, r, conventions) for r in _listed(greeting, "functions", ROLES)
        ]
        if not self.functions:
            raise TargetError(f"the program has nothing to check: list functions as in {_GREETING}")
        self.name = as_one_line(greeting.get("name") or shlex.join(self.command))
        self.version = as_one_line(greeting.get("version") or "")
        return greeting, received.chatter

    def _request(self, function: Function, call: Call) -> Message | None:
        return {"function": call.role, "arguments": call.arguments} if call.is_plain else None

    def reproducer(self, function: Function, call: Call) -> str:
        lines = (
            json.dumps({"id": id, **(self._request(function, each) or {})})
            for id, each in enumerate(calls_in_turn(call), start=1)
        )
        zone = f"TZ={zone_of(call)} " if zone_of(call) else ""
        return f"printf '%s\\n' {shlex.join(lines)} | {zone}{shlex.join(self.command)}"

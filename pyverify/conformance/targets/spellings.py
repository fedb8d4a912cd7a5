"""Finds which spellings of `when` a library offers, so that it is judged on no others."""

import math
import re
from collections.abc import Callable, Iterator, Mapping
from functools import partial
from typing import NamedTuple

from pyverify.conformance.calls import Call
from pyverify.conformance.manners import SPELLINGS
from pyverify.conformance.roles import ROLES
from pyverify.conformance.targets.target import Function
from pyverify.conformance.verdicts import Reply

_PAIRS = (
    *((0, 1), (False, True), ("end", "begin")),
    *(("e", "b"), ("end", "beginning"), ("finish", "start")),
)
_NONSENSE = "midway"
AN_ARRAY = "an array of 0 and 1"

Ask = Callable[[Function, Call], Reply]


class Timing(NamedTuple):
    """A function's parameter for `when`."""

    name: str
    default_type: str | None
    annotation: str
    doc: str

    def documents(self, spelling: object) -> bool:
        about = re.findall(rf"(?m)^\W*(?:param )?{self.name}[`*]* *[:(-].*", self.doc)
        text = " ".join([self.annotation, *about])
        if isinstance(spelling, str):
            return bool(re.search(rf"['\"`]{spelling}['\"`]", text))
        return bool(re.search(rf"(?<![\w.])({spelling}|{type(spelling).__name__})\b", text))

    def may_take(self, spelling: object) -> bool:
        """Words are not even tried on what is plainly a flag."""
        takes_words = self.name == "when" or self.default_type == "str"
        return takes_words or not isinstance(spelling, str) or self.documents(spelling)


def answer_at(
    role: str, ask: Callable[[Call], Reply], when: int, *spelling: object
) -> float | None:
    """To the typical call."""
    call = Call(role, ROLES[role].typical | {"when": when})
    numbers = ask(call.made("spelling", *spelling) if spelling else call).numbers
    return numbers[0] if len(numbers) == 1 and math.isfinite(*numbers) else None


def tells_the_ends_apart(role: str, ask: Callable[[Call], Reply]) -> bool:
    return len({answer_at(role, ask, when) for when in (0, 1)} - {None}) == 2


def _readings(function: Function, timing: Timing, ask: Ask) -> dict[str, str]:
    """By the repr of each spelling that is tried: "right", "wrong" or "rejected"."""
    if not tells_the_ends_apart(function.role, partial(ask, function)):
        return {}
    answer, found = partial(answer_at, function.role, partial(ask, function)), {}
    for when, spellings in enumerate((SPELLINGS[0], (*SPELLINGS[1], _NONSENSE))):
        usual = answer(when)
        for spelling in filter(timing.may_take, spellings):
            outcomes = {None: "rejected", usual: "right"}
            found[repr(spelling)] = outcomes.get(answer(when, spelling), "wrong")
    return found


def _offered(timing: Timing, own: dict[str, str], siblings: list[dict[str, str]]) -> Iterator[str]:
    is_strict = own.get(repr(_NONSENSE)) == "rejected"
    for pair in _PAIRS:
        keys = [key for key in map(repr, pair) if key in own]
        accepted = [key for key in keys if own[key] != "rejected"]
        is_known = any(all(each.get(repr(s)) == "right" for s in pair) for each in siblings)
        yield from (repr(each) for each in pair if timing.documents(each) and repr(each) in own)
        if is_strict or is_known:
            # No one offers 0 without 1, or 1 without 0.
            yield from keys if accepted and repr(pair) == "(0, 1)" else accepted


def offered_spellings(
    timings: Mapping[Function, Timing], ask: Ask
) -> tuple[dict[Function, set[str]], list[str]]:
    """The reprs of each function's spellings, and remarks.

    A function offers those that it documents. It also offers those that it accepts, if it rejects
    nonsense or if a function with the same parameter understands them.
    """
    readings = {function: _readings(function, each, ask) for function, each in timings.items()}
    offered = {}
    for function, timing in timings.items():
        siblings = [readings[other] for other in timings if timings[other][:2] == timing[:2]]
        offered[function] = set(_offered(timing, readings[function], siblings))
        if readings[function].get("0") == readings[function].get("1") == "right":
            offered[function].add(AN_ARRAY)
    misread = [
        function.name
        for function, own in readings.items()
        if own.get("1") == "wrong" and "1" not in offered[function]
    ]
    remark = (
        f"{', '.join(misread)}: when=1 gives a wrong answer rather than an error. That is no"
        " fault, since nothing shows that this spelling is offered."
    )
    return offered, [remark] * bool(misread)

"""Finds which spellings of `when` a library offers, so that it is judged on no others."""

import math
import re
from collections.abc import Callable, Mapping
from functools import partial
from itertools import product
from typing import NamedTuple

from pyverify.conformance.calls import Call
from pyverify.conformance.roles import ROLES
from pyverify.conformance.targets.target import Function
from pyverify.conformance.verdicts import Reply

_PAIRS = (
    *((0, 1), (False, True), ("end", "begin")),
    *(("e", "b"), ("end", "beginning"), ("finish", "start")),
)
_NONSENSE = ("midway", "midway")

Pair = tuple[object, object]
Ask = Callable[[Function, Call], Reply]


class Timing(NamedTuple):
    """A function's parameter for `when`."""

    name: str
    default_type: str | None
    annotation: str
    doc: str

    def documents(self, spelling: object) -> bool:
        about = re.findall(rf"(?m)^\W*(?:param )?{self.name}\b.*", self.doc)
        text = " ".join([self.annotation, *about])
        if isinstance(spelling, str):
            return bool(re.search(rf"['\"`]{spelling}['\"`]", text))
        return bool(re.search(rf"(?<![\w.])({spelling}|{type(spelling).__name__})\b", text))

    def may_take(self, spelling: object) -> bool:
        """Words are not even tried on what is plainly a flag."""
        takes_words = self.name == "when" or self.default_type == "str"
        return takes_words or not isinstance(spelling, str) or self.documents(spelling)


def at_either_end(role: str, ask: Callable[[Call], Reply], pair: Pair | None = None) -> list[float]:
    """The typical call's answers for both values of `when`; none unless they are two numbers."""
    found: list[float] = []
    for when in (0, 1):
        call = Call(role, ROLES[role].typical | {"when": when})
        numbers = ask(call.made("spelling", pair[when]) if pair else call).numbers
        if len(numbers) != 1 or not math.isfinite(*numbers):
            return []
        found += numbers
    return found


def _readings(function: Function, timing: Timing, ask: Ask) -> dict[str, str]:
    """By the repr of a pair: "right", "wrong" or "rejected"."""
    answers = partial(at_either_end, function.role, partial(ask, function))
    usual = answers()
    pairs = [pair for pair in (*_PAIRS, _NONSENSE) if timing.may_take(pair[1])]
    found = {repr(pair): answers(pair) for pair in pairs} if len(set(usual)) == 2 else {}
    return {k: "right" if v == usual else "wrong" if v else "rejected" for k, v in found.items()}


def offered_spellings(
    timings: Mapping[Function, Timing], ask: Ask
) -> tuple[dict[Function, set[str]], list[str]]:
    """The reprs of each function's spellings, and remarks.

    A function offers those that it documents, and those that a function with the same parameter
    understands. If it rejects nonsense, it offers whatever it accepts.
    """
    readings = {function: _readings(function, each, ask) for function, each in timings.items()}
    offered: dict[Function, set[str]] = {function: set() for function in timings}
    for (function, timing), pair in product(timings.items(), _PAIRS):
        siblings = (readings[other] for other in timings if timings[other][:2] == timing[:2])
        if repr(pair) in readings[function] and (
            readings[function].get(repr(_NONSENSE)) == "rejected"
            or timing.documents(pair[1])
            or any(each.get(repr(pair)) == "right" for each in siblings)
        ):
            offered[function].update(map(repr, pair))
    misread = [
        function.name
        for function, own in readings.items()
        if own.get(repr((0, 1))) == "wrong" and "1" not in offered[function]
    ]
    remark = (
        f"{', '.join(misread)}: when=1 gives a wrong answer rather than an error. That is no"
        " fault, since nothing shows that this spelling is offered."
    )
    return offered, [remark] * bool(misread)

"""Finds which spellings of `when` a library offers, so that it is judged on no others."""

import math
import re
from collections.abc import Callable, Mapping
from typing import NamedTuple

from pyverify.conformance.calls import Call
from pyverify.conformance.roles import ROLES
from pyverify.conformance.targets.target import Function
from pyverify.conformance.verdicts import Reply

_PAIRS = (
    *((0, 1), (False, True), ("end", "begin")),
    *(("e", "b"), ("end", "beginning"), ("finish", "start")),
)
_NONSENSE = "midway"

Ask = Callable[[Function, Call], Reply]


class Timing(NamedTuple):
    name: str
    default_type: str | None
    documents: str
    """The parameter's annotation, and the function's docstring."""

    def documents_it(self, spelling: object) -> bool:
        annotation, _, doc = self.documents.partition("\n")
        about = [
            annotation,
            *(line for line in doc.splitlines() if re.match(rf"\W*(param )?{self.name}\b", line)),
        ]
        if isinstance(spelling, str):
            return any(re.search(rf"['\"`]{spelling}['\"`]", line) for line in about)
        is_typed = type(spelling).__name__ in re.findall(r"\w+", annotation)
        return is_typed or any(re.search(rf"(?<![\w.]){spelling}(?!\w|\.\d)", t) for t in about)


def at_either_end(
    role: str, ask: Callable[[Call], Reply], pair: tuple[object, ...] = ()
) -> list[float]:
    """The typical call's answers for both values of `when`; none unless they are two numbers."""
    calls = [Call(role, ROLES[role].typical | {"when": when}) for when in (0, 1)]
    spelt = [call.made("spelling", each) for call, each in zip(calls, pair, strict=False)]
    found: list[float] = []
    for call in spelt or calls:
        numbers = ask(call).numbers
        if len(numbers) != 1 or not math.isfinite(*numbers):
            return []
        found += numbers
    return found


def offered_spellings(
    timings: Mapping[Function, Timing], ask: Ask
) -> tuple[dict[Function, set[str]], list[str]]:
    """The reprs of each function's spellings, and remarks.

    A function offers those that it documents, and those that a function with the same parameter
    understands. If it rejects nonsense, it offers whatever it accepts.
    """
    answers: dict[Function, dict[tuple[str, ...], list[float]]] = {}
    for function in timings:

        def ask_it(call: Call, function: Function = function) -> Reply:
            return ask(function, call)

        if len(set(usual := at_either_end(function.role, ask_it))) == 2:
            answers[function] = {(): usual} | {
                tuple(map(repr, pair)): at_either_end(function.role, ask_it, pair)
                for pair in (*_PAIRS, (_NONSENSE, _NONSENSE))
            }
    offered: dict[Function, set[str]] = {}
    misread = []
    for function, own in answers.items():
        timing = timings[function]
        siblings = [found for f, found in answers.items() if timings[f][:2] == timing[:2]]
        rejects_nonsense = not own[repr(_NONSENSE), repr(_NONSENSE)]
        offered[function] = {
            spelling
            for pair in _PAIRS
            for key in [tuple(map(repr, pair))]
            if rejects_nonsense
            or timing.documents_it(pair[1])
            or any(found[key] == found[()] for found in siblings)
            for spelling in key
        }
        if "1" not in offered[function] and own["0", "1"] not in ([], own[()]):
            misread.append(function.name)
    remark = (
        f"{', '.join(misread)}: when=1 gives the wrong answer rather than an error. That is no"
        " fault, since nothing shows that this spelling is offered."
    )
    return offered, [remark] * bool(misread)

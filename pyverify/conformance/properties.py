"""Theorems as properties of a target.

The calls that a property needs are judged like any others, so a violation always comes with a
finding, and never accuses on its own.
"""

import math
from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple

import flint
from flint import arb

from pyverify.conformance.calls import Call
from pyverify.conformance.trials import Examination, Trial
from pyverify.conformance.truths import Rates, Value, truths_of
from pyverify.conformance.verdicts import Verdict
from pyverify.oracles import pleier
from pyverify.oracles.exponential_sums import BITS

SCALABLE = ("irr", "xirr", "rate")
_SCALES = (2.0**40, 2.0**-30)
_MONEY = ("values", "amounts", "pmt", "pv", "fv")

Instance = tuple[bool, list[tuple[Examination, Trial]]]
"""Whether the property held, and on which trials."""


class Property(NamedTuple):
    id: str
    statement: str
    cases: int
    violations: int
    example: list[tuple[Examination, Trial]]


def _only_rate(call: Call) -> arb | None:
    (truth,) = truths_of(call)
    is_simple = isinstance(truth, Rates) and len(truth.rates) == 1 and not truth.has_tangent
    return truth.rates[0] if is_simple and isinstance(truth, Rates) else None


@lru_cache(maxsize=1 << 12)
def scaled_twins(call: Call) -> tuple[Call, ...]:
    """By powers of two, which is exact. Among several rates a target may choose anew."""
    money = {name: value for name, value in call.arguments.items() if name in _MONEY}
    sizes = [abs(amount) for amount in call.series or money.values() if amount != [] and amount]
    with flint.ctx.workprec(BITS):
        if len(sizes) > 12 or not all(1e-3 < size < 1e8 for size in sizes) or not _only_rate(call):
            return ()
    return tuple(
        call.but(**{n: [s * c for c in v] if call.series else s * v for n, v in money.items()})
        for s in _SCALES
    )


def _is_vk_stream(call: Call) -> bool:
    rate = _only_rate(call)
    if rate is None:
        return False
    balances = pleier.balances(list(map(arb, call.series)), 1 + rate)[:-1]
    return all(b >= 0 for b in balances) or all(b <= 0 for b in balances)


def _answered(trials: Iterable[Trial | None]) -> list[Trial]:
    return [trial for trial in trials if trial and trial.verdict != Verdict.UNSUPPORTED]


def _one_rate(examinations: Sequence[Examination]) -> Iterator[Instance]:
    for each in (e for e in examinations if e.function.role == "irr"):
        for trial in _answered(each.trials.values()):
            if _is_vk_stream(trial.call):
                yield not trial.verdict.is_fault, [(each, trial)]


def _scale_free(examinations: Sequence[Examination]) -> Iterator[Instance]:
    for each in (e for e in examinations if e.function.role in SCALABLE):
        for trial in _answered(each.trials.values()):
            for twin in _answered(map(each.trials.get, scaled_twins(trial.call))):
                # Two faults need not agree, and show nothing about scale.
                if not (trial.verdict.is_fault and twin.verdict.is_fault):
                    holds = trial.verdict == twin.verdict or _agree(each, trial, twin)
                    yield holds, [(each, trial), (each, twin)]


def _agree(examination: Examination, first: Trial, second: Trial) -> bool:
    numbers = first.reply.numbers[:1] + second.reply.numbers[:1]
    tolerance = examination.tolerance.relative
    return len(numbers) == 2 and math.isclose(*numbers, rel_tol=tolerance, abs_tol=tolerance)


def _parts_add_up(examinations: Sequence[Examination]) -> Iterator[Instance]:
    by_role = {each.function.role: each for each in examinations}
    signs = {"ipmt": 1, "ppmt": 1, "pmt": -1}
    if not set(signs) <= set(by_role):
        return
    for call in by_role["ipmt"].trials:
        gap, allowed, shown = arb(0), arb(0), []
        for role, sign in signs.items():
            each = by_role[role]
            trial, (truth,) = each.trials.get(call.but(role)), truths_of(call.but(role))
            numbers = trial.reply.numbers if trial else ()
            if trial and isinstance(truth, Value) and len(numbers) == 1 and math.isfinite(*numbers):
                gap += sign * numbers[0]
                allowed += each.tolerance.for_value(truth)
                shown.append((each, trial))
        if len(shown) == len(signs):
            yield not abs(gap) > allowed, shown


_PROPERTIES = (
    ("one-rate", "A VK stream gives its one rate.", _one_rate),
    ("scale-free", "Scaling all amounts does not change a rate.", _scale_free),
    ("parts-add-up", "ipmt + ppmt = pmt.", _parts_add_up),
)


def properties_of(examinations: Sequence[Examination]) -> list[Property]:
    """Those that apply."""
    found = []
    for id, statement, instances_in in _PROPERTIES:
        with flint.ctx.workprec(BITS):
            instances = list(instances_in(examinations))
        broken = [trials for holds, trials in instances if not holds]
        example = min(broken, key=lambda trials: trials[0][1].call.size, default=[])
        if instances:
            found.append(Property(id, statement, len(instances), len(broken), example))
    return found

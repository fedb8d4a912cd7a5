"""All the calls that a role faces. They are the same for every target."""

from functools import cache

from pyverify.conformance.answers import Rates, in_balls
from pyverify.conformance.calls import Call
from pyverify.conformance.inputs.covering import covering_calls
from pyverify.conformance.inputs.in_manners import in_other_manners
from pyverify.conformance.regimes import is_everyday
from pyverify.conformance.roles import ROLES, truths_of
from pyverify.conformance.vectors import pinned_vectors

SCALABLE = ("irr", "xirr", "rate")
_SCALES = (2.0**40, 2.0**-30)


def has_one_rate(call: Call) -> bool:
    truth = truths_of(call)[0]
    with in_balls():
        return isinstance(truth, Rates) and truth.is_unique and not truth.has_tangent


def scaled_twins(call: Call) -> list[Call]:
    """By powers of two, which is exact. Among several rates a target may choose anew."""
    sizes = [abs(amount) for amount in call.amounts if amount]
    is_fit = call.is_plain and len(sizes) <= 12 and all(1e-3 < size < 1e8 for size in sizes)
    return [call.scaled(scale) for scale in _SCALES] if is_fit and has_one_rate(call) else []


def as_role(role: str, call: Call) -> Call:
    return ROLES[role].call(call.arguments[name] for name in ROLES[role].arguments)


@cache
def calls_of(role: str, seed: int, effort: int) -> frozenset[Call]:
    pinned = [call for call in pinned_vectors().values() if call.role == role]
    covering = [call for call, _ in covering_calls(role, seed, effort)]
    calls = {Call(role, ROLES[role].typical), *pinned, *covering}
    calls.update(in_other_manners(role, list(filter(is_everyday, covering + pinned))))
    if role in SCALABLE:
        calls.update(twin for call in pinned for twin in scaled_twins(call))
    if role in ("pmt", "ppmt"):
        parts = (call for call in pinned_vectors().values() if call.role == "ipmt")
        calls.update(as_role(role, call) for call in parts)
    return frozenset(calls)

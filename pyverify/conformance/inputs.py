"""All the calls that a role faces."""

from functools import cache

from pyverify.conformance.calls import Call
from pyverify.conformance.properties import SCALABLE, scaled_twins
from pyverify.conformance.search import sampled_calls
from pyverify.conformance.vectors import pinned_vectors


@cache
def calls_of(role: str, seed: int, effort: int) -> frozenset[Call]:
    pinned = [call for call in pinned_vectors().values() if call.role == role]
    calls = {*pinned, *sampled_calls(role, seed, effort)}
    if role in SCALABLE:
        calls |= {twin for call in calls for twin in scaled_twins(call)}
    if role in ("pmt", "ppmt"):
        calls |= {call.but(role) for call in calls_of("ipmt", seed, effort)}
    return frozenset(calls)


@cache
def vector_ids() -> dict[Call, str]:
    """A call that is pinned twice goes by its first id."""
    return {call: id for id, call in reversed(pinned_vectors().items())}

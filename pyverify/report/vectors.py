"""The JSON document of `pyverify vectors`."""

from decimal import Decimal
from typing import Any

from pyverify.conformance.answers import Anything, in_balls
from pyverify.conformance.calls import Call
from pyverify.conformance.findings.traits import ORDINARY, traits_of
from pyverify.conformance.regimes import regime_of
from pyverify.conformance.roles import truths_of
from pyverify.conformance.tolerance import Tolerance, checked_tolerance
from pyverify.conformance.vectors import pinned_vectors

FORMAT_VERSION = 1


def _in_full(value: Any) -> Any:
    """Every digit of a double, so that a reader in any arithmetic gets the same number."""
    if isinstance(value, list):
        return list(map(_in_full, value))
    return value if isinstance(value, str) else str(Decimal(value))


def _permitted(call: Call, tolerance: Tolerance) -> dict[str, Any]:
    truths = truths_of(call)
    with in_balls():
        return {
            "answers": [answer for truth in truths for answer in truth.permitted(tolerance)],
            "may_refuse": any(t.may_refuse or not t.exists(tolerance) for t in truths),
            "any_answer": any(isinstance(truth, Anything) for truth in truths),
        }


def vectors_document(roles: tuple[str, ...], tolerance: float) -> dict[str, Any]:
    allowed = checked_tolerance(tolerance)
    return {
        "format": "pyverify-vectors",
        "format_version": FORMAT_VERSION,
        "tolerance": repr(tolerance),
        "vectors": [
            {
                "id": id,
                "function": call.role,
                "regime": regime_of(call),
                "traits": traits_of(call) or (ORDINARY,),
                "arguments": {name: _in_full(value) for name, value in call.arguments.items()},
                **_permitted(call, allowed),
            }
            for id, call in sorted(pinned_vectors().items())
            if call.role in roles or not roles
        ],
    }

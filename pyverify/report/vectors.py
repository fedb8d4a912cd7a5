"""The JSON document of `pyverify vectors`."""

from decimal import Decimal
from typing import Any

from pyverify.conformance.exact_answers import permitted_answers
from pyverify.conformance.tolerance import checked_tolerance
from pyverify.conformance.traits import traits_of
from pyverify.conformance.vectors import pinned_vectors

FORMAT_VERSION = 1


def _in_full(value: Any) -> Any:
    """Every digit of a double, so that a reader in any arithmetic gets the same number."""
    if isinstance(value, list):
        return list(map(_in_full, value))
    return value if isinstance(value, str) else str(Decimal(value))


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
                "traits": traits_of(call),
                "arguments": {name: _in_full(value) for name, value in call.arguments.items()},
                **permitted_answers(call, allowed),
            }
            for id, call in sorted(pinned_vectors().items())
            if call.role in roles or not roles
        ],
    }

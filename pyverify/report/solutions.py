"""The JSON document of `pyverify solve`."""

import math
from collections.abc import Mapping
from dataclasses import asdict
from typing import Any

from pyverify.rates import Root, Solution

FORMAT_VERSION = 1


def _root_entry(root: Root) -> dict[str, Any]:
    # JSON has no infinity.
    return {name: value if math.isfinite(value) else None for name, value in asdict(root).items()}


def solutions_document(solutions: Mapping[str, Solution], day_count: str | None) -> dict[str, Any]:
    return {
        "format": "pyverify-solve",
        "format_version": FORMAT_VERSION,
        "day_count": day_count,
        "streams": [
            {
                "name": name,
                "status": solution.status.name.lower(),
                "reason": str(solution.reason),
                "kind": solution.kind,
                "is_vk_factor": solution.is_vk_factor,
                "roots": [_root_entry(root) for root in solution.roots],
            }
            for name, solution in solutions.items()
        ],
    }

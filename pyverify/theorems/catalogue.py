"""Finds the claims: any Claim at the top level of a module in `claims` is one."""

import difflib
import math
import pkgutil
import re
from collections import Counter
from collections.abc import Sequence
from fnmatch import fnmatchcase
from functools import cache
from importlib import import_module

from pyverify.theorems import claims
from pyverify.theorems.claim import SOURCES, Claim


def _place(claim: Claim) -> tuple[int, list[float]]:
    numbers = list(map(float, re.findall(r"\d+", claim.section)))
    return SOURCES.index(claim.source), numbers or [math.inf]


@cache
def all_claims() -> tuple[Claim, ...]:
    """In order of source and section."""
    found = [
        value
        for module in pkgutil.iter_modules(claims.__path__, f"{claims.__name__}.")
        for value in vars(import_module(module.name)).values()
        if isinstance(value, Claim)
    ]
    if repeated := [id for id, count in Counter(c.id for c in found).items() if count > 1]:
        raise ValueError(f"claim ids are used twice: {', '.join(repeated)}")
    return tuple(sorted(found, key=_place))


def select_claims(patterns: Sequence[str]) -> list[Claim]:
    """The claims whose id matches one of the shell patterns; all of them if there is none."""
    ids = [claim.id for claim in all_claims()]
    for pattern in patterns:
        if not any(fnmatchcase(id, pattern) for id in ids):
            close = difflib.get_close_matches(pattern, ids, n=1)
            hint = f"did you mean {close[0]}?" if close else "--list shows them all"
            raise ValueError(f"no claim matches {pattern!r}; {hint}")
    return [c for c in all_claims() if any(fnmatchcase(c.id, p) for p in patterns or ["*"])]

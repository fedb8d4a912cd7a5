"""Evidence that needs no language: how columns of figures follow from one another."""

from collections.abc import Mapping, Sequence
from functools import cache
from itertools import product
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pyverify.kernels.inputs import Floats

ENOUGH_ROWS = 3
"""Fewer agree by chance too often."""
_NEIGHBOURS, _ROWS_FOR_SUMS = 7, 100


def agree(left: Any, right: Any) -> Any:
    """To a cent or two, as figures that were rounded one by one do, unless they are that small."""
    size = np.maximum(abs(left), abs(right))
    return abs(left - right) <= np.minimum(0.0201, 0.002 * size) + 1e-11 * size


def steps(balances: Floats, changes: Floats, accounts: NDArray[Any]) -> tuple[Floats, Floats]:
    """From each balance to its account's next: by how much it moved, and what the rows say."""
    order = np.argsort(accounts, kind="stable")
    is_filled = ~np.isnan(balances[order])
    totals = np.cumsum(np.nan_to_num(changes[order]))[is_filled]
    is_pair = np.diff(accounts[order][is_filled]) == 0
    return np.diff(balances[order][is_filled])[is_pair], np.diff(totals)[is_pair]


def share_explained(balances: Floats, changes: Floats, accounts: NDArray[Any], least: int) -> float:
    """Of a balance's moves. 0 unless at least `least` of them are."""
    moved, said = steps(balances, changes, accounts)
    is_move = (moved != 0) | (said != 0)
    hits = int((agree(moved, said) & is_move).sum())
    return hits / int(is_move.sum()) if hits >= least else 0.0


def share_linked(balances: Floats, changes: Floats, accounts: NDArray[Any]) -> float:
    """Of the balances that follow from another of their account's, in whatever order."""
    after, before = (
        list(zip(accounts.tolist(), np.round(each, 2).tolist(), strict=True))
        for each in (balances, balances - changes)
    )
    known, later = set(after), len(accounts) - len(set(accounts.tolist()))
    hits = sum(own != start and start in known for own, start in zip(after, before, strict=True))
    return hits / later if hits >= ENOUGH_ROWS - 1 else 0.0


def runs(balances: Floats, changes: Floats, accounts: NDArray[Any]) -> bool:
    """Whether it is their running sum, downwards or upwards."""
    ways = (slice(None), slice(None, None, -1))
    return any(
        share_explained(balances[w], changes[w], accounts[w], ENOUGH_ROWS - 1) > 0.8 for w in ways
    )


@cache
def _signs(count: int) -> Floats:
    """The shortest sums first."""
    rows = sorted(product((0, 1, -1), repeat=count), key=np.count_nonzero)
    return np.array([row for row in rows if np.count_nonzero(row) > 1], float).reshape(-1, count)


def sums_among(figures: Mapping[int, Floats]) -> list[Sequence[int]]:
    """Each group of columns in which the last is a sum or difference of those before it."""
    columns = {c: np.nan_to_num(each[:_ROWS_FOR_SUMS]) for c, each in figures.items()}
    names = [c for c, each in columns.items() if each.any()]
    groups: list[Sequence[int]] = []
    for at, target in enumerate(names):
        terms = names[max(0, at - _NEIGHBOURS) : at]
        if len(terms) < 2 or np.count_nonzero(sum(abs(columns[c]) for c in terms)) < ENOUGH_ROWS:
            continue
        totals = _signs(len(terms)) @ np.array([columns[c] for c in terms])
        fits = agree(totals, columns[target])
        fits[:, 0] |= (totals[:, 0] == 0) & (
            fits.shape[1] > ENOUGH_ROWS
        )  # an outlay may have no parts
        for signs in _signs(len(terms))[fits.all(axis=1)][:1]:
            groups.append([*(c for c, sign in zip(terms, signs, strict=True) if sign), target])
    return groups

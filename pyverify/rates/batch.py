"""Solves many streams at once: in C on all cores, and then the few that need exact arithmetic."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pyverify.kernels import Status, using
from pyverify.kernels.inputs import Floats, fits_doubles, to_doubles
from pyverify.kernels.parallel import run_ranges
from pyverify.kernels.solver import BatchArrays, solve_many_doubles
from pyverify.rates.batch_input import Batch, read_batch
from pyverify.rates.dates import MISSING
from pyverify.rates.day_counts import day_count_named
from pyverify.rates.flows import Flow, TooManyDigits
from pyverify.rates.roots import Root, choose
from pyverify.rates.solver import find_rates

# In multiply-adds. Set high, since a hard stream costs far more than the usual one, and a range
# should end soon enough for Ctrl-C.
_WORK_PER_AMOUNT = 128
_STATUSES_PER_SCAN = 1 << 16
_RootsByStream = dict[int, tuple[Root, ...]]


@dataclass(frozen=True, eq=False)
class Solutions:
    """One entry per stream in each array."""

    rate: Floats
    """The smallest rate that is 0 or more, else the largest; NaN if there is none."""
    lower: Floats
    upper: Floats
    count: NDArray[np.int32]
    """The number of distinct rates found."""
    status: NDArray[np.int8]
    """Values of `Status`."""

    def __len__(self) -> int:
        return len(self.rate)


def _solve_one(batch: Batch, index: int) -> tuple[Status, tuple[Root, ...]]:
    amounts, ticks, _ = batch.piece(index, index + 1)
    if len(amounts) == 0 or (ticks is not None and MISSING in ticks):
        return Status.INVALID, ()
    try:
        finding = find_rates(
            Flow(amounts, ticks, 1 if ticks is None else batch.rule.ticks_per_year)
        )
    except TooManyDigits:
        return Status.UNDECIDED, ()
    return finding.status, finding.roots


def _finish_undecided(batch: Batch, results: BatchArrays) -> _RootsByStream:
    """On the caller's thread, which Ctrl-C reaches. Returns the roots where one is multiple."""
    with_multiple = {}
    for start in range(0, len(batch), _STATUSES_PER_SCAN):
        statuses = results.statuses[start : start + _STATUSES_PER_SCAN]
        for index in (start + np.flatnonzero(statuses == Status.UNDECIDED.value)).tolist():
            status, roots = _solve_one(batch, index)
            root = choose(roots)
            numbers = (root.rate, root.lower, root.upper) if root else (math.nan,) * 3
            results.rates[index], results.lowers[index], results.uppers[index] = numbers
            results.counts[index], results.statuses[index] = len(roots), status
            if any(each.multiplicity > 1 for each in roots):
                with_multiple[index] = roots
    return with_multiple


def _solve_batch(batch: Batch) -> tuple[Solutions, _RootsByStream]:
    results = BatchArrays.empty(len(batch))
    ticks_per_year = 1 if batch.dates is None else batch.rule.ticks_per_year

    def run(start: int, stop: int) -> None:
        piece = batch.piece(start, stop)
        if piece.amounts.size and fits_doubles(piece.amounts):
            doubles = to_doubles("amounts", piece.amounts).head
            solve_many_doubles(doubles, piece.ticks, piece.offsets, ticks_per_year, results, start)
        else:
            results.statuses[start:stop] = Status.UNDECIDED

    run_ranges(len(batch), _WORK_PER_AMOUNT * (batch.amounts.size // len(batch) + 1), run)
    return Solutions(*results), _finish_undecided(batch, results)


def solve_with_roots(batch: Batch) -> tuple[Solutions, _RootsByStream]:
    """`solve_many`, and all rates of each stream that has several, or a multiple one."""
    found, roots = _solve_batch(batch)
    for index in np.flatnonzero(found.count > 1).tolist():
        roots[index] = roots.get(index) or _solve_one(batch, index)[1]
    return found, roots


def solve_many(
    amounts: Any,
    dates: Any = None,
    *,
    offsets: Any = None,
    day_count: str = "act/365f",
    threads: int | None = None,
) -> Solutions:
    """`solve` for many streams, with the same results.

    Pass a row per stream, or flat arrays in which stream i runs from offsets[i] to offsets[i + 1].
    `dates` has the shape of `amounts`, or is one row that all streams share.
    """
    batch = read_batch(amounts, dates, offsets, day_count_named(day_count))
    with using(threads=threads):
        return _solve_batch(batch)[0]

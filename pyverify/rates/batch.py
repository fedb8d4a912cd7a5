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


def _finish_undecided(batch: Batch, results: BatchArrays) -> None:
    """On the caller's thread, which Ctrl-C reaches."""
    for start in range(0, len(batch), _STATUSES_PER_SCAN):
        statuses = results.statuses[start : start + _STATUSES_PER_SCAN]
        for index in (start + np.flatnonzero(statuses == Status.UNDECIDED.value)).tolist():
            status, roots = _solve_one(batch, index)
            root = choose(roots)
            numbers = (root.rate, root.lower, root.upper) if root else (math.nan,) * 3
            results.rates[index], results.lowers[index], results.uppers[index] = numbers
            results.counts[index], results.statuses[index] = len(roots), status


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
    results = BatchArrays.empty(len(batch))
    ticks_per_year = 1 if dates is None else batch.rule.ticks_per_year

    def run(start: int, stop: int) -> None:
        piece = batch.piece(start, stop)
        if piece.amounts.size and fits_doubles(piece.amounts):
            doubles = to_doubles("amounts", piece.amounts).head
            solve_many_doubles(doubles, piece.ticks, piece.offsets, ticks_per_year, results, start)
        else:
            results.statuses[start:stop] = Status.UNDECIDED

    with using(threads=threads):
        run_ranges(len(batch), _WORK_PER_AMOUNT * (batch.amounts.size // len(batch) + 1), run)
    _finish_undecided(batch, results)
    return Solutions(*results)

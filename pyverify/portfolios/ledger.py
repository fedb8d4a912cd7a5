"""A long table in arrays, and its solution a slice at a time."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from itertools import pairwise
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from pyverify.files.cash_flows import CashFlows
from pyverify.files.whole_units import in_whole_units
from pyverify.kernels import Status
from pyverify.kernels.inputs import Floats
from pyverify.kernels.solver import BatchArrays
from pyverify.portfolios.portfolio import Portfolio
from pyverify.rates import Root
from pyverify.rates.batch import solve_with_roots
from pyverify.rates.batch_input import Batch
from pyverify.rates.dates import day_of
from pyverify.rates.day_counts import PERIODS, DayCount

Progress: TypeAlias = Callable[[str, int, int], None]
"""Gets the stage, and how much of its total is done."""

_ROWS_PER_SLICE = 2**18


@dataclass(frozen=True)
class Ledger:
    names: Sequence[Any]
    accounts: NDArray[np.int32]
    """For each row, an index into `names`."""
    amounts: Floats
    """Each stands for the decimal that prints for it, unless its row is in `exact`."""
    times: NDArray[np.int32] | None
    is_dated: bool
    problems: Mapping[int, str]
    exact: Mapping[int, Decimal]
    is_binary: bool = False
    """Whether an account that is not all short decimals means its doubles as they are."""


class Solved(NamedTuple):
    portfolio: Portfolio
    of_one_sign: int


def beyond_doubles(amounts: Sequence[Decimal], doubles: Floats) -> dict[int, Decimal]:
    pairs = enumerate(zip(amounts, doubles.tolist(), strict=True))
    return {
        row: amount
        for row, (amount, double) in pairs
        if (len(text := str(amount)) > 15 or "E" in text) and Decimal(repr(double)) != amount
    }


def ledger_of_flows(flows: CashFlows) -> Ledger:
    names = list(dict.fromkeys([*(flows.accounts or ()), *flows.problems]))
    index = {name: at for at, name in enumerate(names)}
    days = {day: day_of("dates", day) for day in set(flows.dates or ())}
    times = flows.periods if flows.dates is None else list(map(days.__getitem__, flows.dates))
    amounts = np.array(list(map(float, flows.amounts)))
    return Ledger(
        names,
        np.array(list(map(index.__getitem__, flows.accounts or ())), np.int32),
        amounts,
        None if times is None else np.array(times, np.int32),
        flows.dates is not None,
        {index[name]: text for name, text in flows.problems.items()},
        beyond_doubles(flows.amounts, amounts),
    )


def _rows_by_account(accounts: NDArray[np.int32]) -> NDArray[np.int64]:
    """A stable order. Sorting packed keys is many times faster than a stable argsort."""
    rows = np.arange(len(accounts))
    if (accounts[1:] < accounts[:-1]).any():
        rows |= np.left_shift(accounts, 32, dtype=np.int64)
        rows.sort()
        rows &= 2**32 - 1
    return rows


class _Solver:
    def __init__(self, ledger: Ledger, rule: DayCount):
        self.ledger, self.rule = ledger, rule if ledger.is_dated else PERIODS
        count = len(ledger.names)
        self.order = _rows_by_account(ledger.accounts)
        self.lengths = np.bincount(ledger.accounts, minlength=count)
        self.starts = np.cumsum(self.lengths) - self.lengths
        self.lengths[list(ledger.problems)] = 0
        self.needs_decimals = np.zeros(count, bool)
        self.needs_decimals[ledger.accounts[list(ledger.exact)]] = True
        self.results = BatchArrays.empty(count)
        for array, blank in zip(
            self.results, (*[np.nan] * 3, 0, Status.INVALID.value), strict=True
        ):
            np.copyto(np.asarray(array), blank)
        self.roots: dict[Any, tuple[Root, ...]] = {}
        self.of_one_sign = 0

    def slices(self) -> Iterator[NDArray[np.intp]]:
        accounts = np.flatnonzero(self.lengths)
        cuts = np.flatnonzero(np.diff(self.starts[accounts] // _ROWS_PER_SLICE)) + 1
        return (accounts[a:b] for a, b in pairwise([0, *cuts, len(accounts)]) if a < b)

    def _rows(self, accounts: NDArray[np.intp]) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
        lengths = self.lengths[accounts]
        offsets = np.concatenate([[0], np.cumsum(lengths)])
        first = self.starts[accounts[0]]
        if self.starts[accounts[-1]] - first == offsets[-2]:
            return self.order[first : first + offsets[-1]], offsets
        shifts = np.repeat(self.starts[accounts] - offsets[:-1], lengths)
        return self.order[shifts + np.arange(offsets[-1])], offsets

    def _solve(self, accounts: NDArray[np.intp], amounts: Any, rows: Any, offsets: Any) -> None:
        times = self.ledger.times
        dates = None if times is None else times[rows].astype(np.int64).view("datetime64[D]")
        found, roots = solve_with_roots(Batch(amounts, dates, offsets, self.rule))
        for array, values in zip(self.results, vars(found).values(), strict=True):
            np.put(np.asarray(array), accounts, values)
        self.roots.update({self.ledger.names[accounts[at]]: each for at, each in roots.items()})
        if (is_none := found.status == Status.NONE).any():
            signs = [
                np.logical_or.reduceat(side * np.sign(amounts) > 0, offsets[:-1])
                for side in (1, -1)
            ]
            self.of_one_sign += int((is_none & (signs[0] != signs[1])).sum())

    def solve(self, accounts: NDArray[np.intp]) -> None:
        ledger, (rows, offsets) = self.ledger, self._rows(accounts)
        amounts, is_whole = in_whole_units(ledger.amounts[rows], offsets)
        is_long = self.needs_decimals[accounts] | ~(is_whole | ledger.is_binary)
        if is_long.any():
            amounts[np.repeat(is_long, np.diff(offsets))] = np.nan
        self._solve(accounts, amounts, rows, offsets)
        if is_long.any():
            rows, offsets = self._rows(accounts[is_long])
            pairs = zip(rows.tolist(), ledger.amounts[rows].tolist(), strict=True)
            exact = [ledger.exact.get(row) or Decimal(repr(double)) for row, double in pairs]
            self._solve(accounts[is_long], np.array(exact), rows, offsets)


def solve_ledger(ledger: Ledger, rule: DayCount, progress: Progress | None = None) -> Solved:
    solver = _Solver(ledger, rule)
    for accounts in solver.slices():
        solver.solve(accounts)
        if progress:
            progress("Solving", int(accounts[-1]) + 1, len(ledger.names))
    problems = {ledger.names[at]: text for at, text in ledger.problems.items()}
    portfolio = Portfolio(
        *solver.results,
        solver.lengths,
        ledger.names,
        problems,
        solver.roots,
        rule.name if ledger.is_dated else None,
    )
    return Solved(portfolio, solver.of_one_sign)

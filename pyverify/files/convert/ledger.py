"""A long table in typed columns. One stream is a ledger with one account."""

from collections.abc import Sequence
from dataclasses import dataclass, field, fields, replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from pyverify.files.convert.amounts import Amounts
from pyverify.files.plan import ROWS_NAMED
from pyverify.files.read.table import Column, Indices, Row, taken
from pyverify.kernels.inputs import Floats


@dataclass(frozen=True)
class Entries:
    """One entry of each array for each row. The last five are for statements."""

    accounts: NDArray[np.int32]
    """Indices into the ledger's names."""
    amounts: Amounts
    times: NDArray[np.int32] | None = None
    currencies: NDArray[np.int32] | None = None
    rows: Indices | None = None
    meanings: NDArray[np.int8] | None = None
    balances: Amounts | None = None
    growth: Amounts | None = None
    units: Floats | None = None

    def __len__(self) -> int:
        return len(self.accounts)

    def __getitem__(self, rows: Any) -> "Entries":
        columns: list[Any] = [None if each is None else each[rows] for each in vars(self).values()]
        return Entries(*columns)

    @classmethod
    def joined(cls, parts: list["Entries"]) -> "Entries":
        """It empties `parts`, so that each column can be freed once it is copied."""
        columns = [[getattr(part, each.name) for part in parts] for each in fields(cls)]
        parts.clear()
        whole: list[Any] = []
        while columns:
            first = (pieces := columns.pop(0))[0]
            join: Any = Amounts.joined if isinstance(first, Amounts) else np.concatenate
            whole.append(first if first is None or len(pieces) == 1 else join(pieces))
        return cls(*whole)


WHOLE_ACCOUNT = 2**62
"""The row of a fault that is in no single one. It comes after those that are."""


class Fault(NamedTuple):
    row: int
    account: int
    text: str


class Omission(NamedTuple):
    rows: list[Row]
    """The first few."""
    total: int


def added_up(parts: Sequence[dict[str, Omission]]) -> dict[str, Omission]:
    whole = {}
    for why in dict.fromkeys(why for part in parts for why in part):
        found = [part[why] for part in parts if why in part]
        rows = sorted((row for each in found for row in each.rows), key=lambda row: row.number)
        whole[why] = Omission(rows[:ROWS_NAMED], sum(each.total for each in found))
    return whole


@dataclass
class Ledger:
    names: Column
    entries: Entries
    currencies: list[tuple[str, ...]] = field(default_factory=lambda: [()])
    """All that a row names, by its code."""
    faults: list[Fault] = field(default_factory=list)
    """At least the first of each account."""
    bad_rows: int = 0
    omitted: dict[str, Omission] = field(default_factory=dict)
    """By the reason."""

    def omit(self, why: str, rows: list[Row], count: int) -> None:
        self.omitted = added_up([self.omitted, {why: Omission(rows, count)}])

    def renamed(self, names: Column, codes: Indices) -> "Ledger":
        """`codes` has the new index of each account."""
        accounts = codes.astype(np.int32)[self.entries.accounts]
        faults = [fault._replace(account=int(codes[fault.account])) for fault in self.faults]
        entries = replace(self.entries, accounts=accounts)
        return replace(self, names=names, entries=entries, faults=faults)

    def only(self, is_kept: NDArray[np.bool_], *, with_counts: bool) -> "Ledger":
        """These accounts. What concerns no account must go with one share alone."""
        part = Ledger(self.names, self.entries[is_kept[self.entries.accounts]], self.currencies)
        part.faults = [fault for fault in self.faults if is_kept[fault.account]]
        if with_counts:
            part.bad_rows, part.omitted = self.bad_rows, self.omitted
        return part.renamed(taken(self.names, np.flatnonzero(is_kept)), np.cumsum(is_kept) - 1)


def _united(names: list[Column]) -> tuple[Column, list[Indices]]:
    """Each batch has numbered its own accounts."""
    kinds = {each.type for each in names if not isinstance(each, list)}
    if not kinds:
        known: dict[Any, int] = {}
        codes = [[known.setdefault(name, len(known)) for name in each] for each in names]
        return list(known), [np.array(each, np.int32) for each in codes]
    import pyarrow as pa
    import pyarrow.compute as pc

    from pyverify.files.read.buffers import numbers_in, strings_of

    (kind,) = kinds
    make = strings_of if kind == pa.string() else partial(pa.array, type=kind)
    arrays = [make(each) if isinstance(each, list) else each for each in names]
    if not any(map(len, arrays)):
        return [], [np.empty(0, np.int32) for _ in arrays]
    chunks = pc.dictionary_encode(pa.chunked_array(arrays), null_encoding="encode").chunks
    indices = np.concatenate([numbers_in(chunk.indices, np.int32) for chunk in chunks])
    return chunks[-1].dictionary, np.split(indices, np.cumsum(list(map(len, names)))[:-1])


def joined(parts: list[Ledger]) -> Ledger:
    """It empties `parts`."""
    names, codes = _united([part.names for part in parts])
    currencies = list(dict.fromkeys(each for part in parts for each in part.currencies))
    whole, pieces = Ledger(names, parts[0].entries[:0], currencies), []
    whole.omitted = added_up([part.omitted for part in parts])
    for own in codes:
        part = parts.pop(0).renamed(names, own)
        if currencies != [()]:
            new = np.array(list(map(currencies.index, part.currencies)), np.int32)
            old = part.entries.currencies
            in_rows = np.full(len(part.entries), new[0]) if old is None else new[old]
            part.entries = replace(part.entries, currencies=in_rows)
        pieces.append(part.entries)
        whole.faults += part.faults
        whole.bad_rows += part.bad_rows
    whole.entries = Entries.joined(pieces)
    if not isinstance(names, list):
        import pyarrow

        pyarrow.default_memory_pool().release_unused()  # or it counts towards the solver's peak
    return whole

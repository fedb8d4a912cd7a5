"""A table, as every format delivers it: in parts, each of which gives batches of columns."""

from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import zip_longest
from typing import Any, NamedTuple, Protocol, TypeAlias, TypeVar, cast

import numpy as np
from numpy.typing import NDArray

from pyverify.files.errors import MAX_CELLS, FileError
from pyverify.files.notation.cells import Cell, Formatted, quoted
from pyverify.kernels import thread_count

Column: TypeAlias = Any
"""A list of cells, or an Arrow array. A small file needs only lists, and never loads Arrow."""
Indices: TypeAlias = NDArray[Any]

Digest = TypeVar("Digest")

_MOST_THREADS = 4


class Row(NamedTuple):
    number: int
    cells: Sequence[Cell]

    def at(self, column: int) -> Cell:
        return self.cells[column] if column < len(self.cells) else ""

    @property
    def filled(self) -> list[Cell]:
        return [cell for cell in self.cells if cell != ""]

    @property
    def text(self) -> str:
        return quoted(" | ".join(map(str, self.filled[:20])))


def _identity(cell: Cell) -> object:
    """1.0 equals 1 but prints otherwise, and a formatted number says more."""
    if type(cell) is str:
        return cell
    return type(cell), str(cell), isinstance(cell, Formatted) and (cell.currency, cell.is_repeat)


def coded(column: Column) -> tuple[Indices, list[Cell]]:
    """For each row an index into the distinct cells, so that each is read once."""
    if not isinstance(column, list):
        from pyverify.files.read import arrow

        codes, distinct = arrow.encoded(column)
        return codes, arrow.cells_of(distinct)
    known: dict[object, int] = {}
    numbers = [known.setdefault(_identity(cell), len(known)) for cell in column]
    codes = np.array(numbers, np.int32)
    return codes, [column[at] for at in first_of_each(codes, len(known)).tolist()]


def first_of_each(codes: Indices, count: int) -> Indices:
    """Where each code first stands, or -1."""
    firsts = np.full(count, -1)
    firsts[codes[::-1]] = np.arange(len(codes) - 1, -1, -1)
    return firsts


def taken(column: Column, indices: Indices) -> Column:
    if isinstance(column, list):
        return [column[at] for at in indices.tolist()]
    from pyverify.files.read.buffers import array_of

    return column.take(array_of(indices))


def cells_in(column: Column) -> list[Cell]:
    if isinstance(column, list):
        return column
    from pyverify.files.read.arrow import cells_of

    return cells_of(column)


@dataclass(frozen=True)
class Batch:
    numbers: Indices
    """Of its rows, as the user sees them."""
    columns: Mapping[int, Column]
    widths: Indices | None = None
    """The cells in each row, where rows can differ in that."""
    _digests: dict[tuple[Any, int], Any] = field(default_factory=dict, init=False)

    @classmethod
    def of(cls, rows: Sequence[Row]) -> "Batch":
        widths = np.array([len(row.cells) for row in rows], int)
        if len(rows) * widths.max(initial=0) > MAX_CELLS:
            raise FileError(f"spans more than the limit of {MAX_CELLS:,} cells")
        columns = zip_longest(*(row.cells for row in rows), fillvalue="")
        numbers = np.array([row.number for row in rows], np.int64)
        return cls(numbers, dict(enumerate(map(list, columns))), widths)

    def __len__(self) -> int:
        return len(self.numbers)

    def column(self, index: int) -> Column:
        return self.columns[index] if index in self.columns else [""] * len(self)

    def digest(self, function: Callable[[Column], Digest], index: int) -> Digest:
        """Of a column. The survey and the conversion need the same ones."""
        if (function, index) not in self._digests:
            self._digests[function, index] = function(self.column(index))
        return cast(Digest, self._digests[function, index])

    def take(self, indices: Indices) -> "Batch":
        columns = {at: taken(column, indices) for at, column in self.columns.items()}
        widths = None if self.widths is None else self.widths[indices]
        return Batch(self.numbers[indices], columns, widths)

    def rows(self, indices: Indices) -> list[Row]:
        chosen, width = self.take(indices), max(self.columns, default=0) + 1
        cells = zip(*(cells_in(chosen.column(at)) for at in range(width)), strict=True)
        widths = [width] * len(chosen) if chosen.widths is None else chosen.widths.tolist()
        rows = zip(chosen.numbers.tolist(), cells, widths, strict=True)
        return [Row(number, list(row[:length])) for number, row, length in rows]


class Part(Protocol):
    """Some rows. It can be sent to another process, and read there."""

    def batches(self, columns: Collection[int] | None = None) -> Iterator[Batch]:
        """With at least these columns, or with all."""

    def head(self, rows: int) -> list[Row]: ...


EachPart: TypeAlias = Callable[[Callable[[Part], Any], Sequence[Part]], Iterable[Any]]
"""Calls a function on each part, wherever that is, and gives the results in order."""


def on_threads(function: Callable[[Part], Any], parts: Sequence[Part]) -> Iterator[Any]:
    """Arrow and NumPy let other threads run. More than a few would only wait for Python."""
    if (threads := min(thread_count(), len(parts), _MOST_THREADS)) < 2:
        yield from map(function, parts)
        return
    from concurrent.futures import ThreadPoolExecutor

    with ThreadPoolExecutor(threads) as pool:
        yield from pool.map(function, parts)


@dataclass(frozen=True)
class Rows:
    """A part that is in memory."""

    rows: Sequence[Row]

    def batches(self, columns: Collection[int] | None = None) -> Iterator[Batch]:
        yield Batch.of(self.rows)

    def head(self, rows: int) -> list[Row]:
        return list(self.rows[:rows])


@dataclass
class Table:
    form: str
    """In words, for the account of what was read."""
    parts: Sequence[Part]
    length: int
    header: list[str] | None = None
    """None if it is still among the rows, or if there is none."""
    delimiter: str | None = None
    notes: list[str] = field(default_factory=list)
    doubts: list[str] = field(default_factory=list)
    hidden_rows: Collection[int] = ()
    hidden_columns: Collection[int] = ()
    source_rows: Sequence[int] = ()
    """If it was turned: the file's row for each of its columns."""
    kinds: Mapping[int, str] = field(default_factory=dict)
    """For the columns with a type other than text: "integer", "number", "date" or "duration"."""
    index_columns: Collection[int] = ()
    """Those that are a data frame's index without a name."""
    partial_columns: Collection[int] = ()
    """Those that some files of a folder lack."""
    has_order: bool = True
    is_encoding_guessed: bool = False

    @classmethod
    def of(cls, form: str, rows: Iterable[Row], **facts: Any) -> "Table":
        whole = list(rows)
        return cls(form, [Rows(whole)], len(whole), **facts)

    @property
    def is_in_cells(self) -> bool:
        """Whether every row is in memory already, so that all can be looked at."""
        return all(isinstance(part, Rows) for part in self.parts)

    def head(self, most: int) -> list[Row]:
        rows: list[Row] = []
        for part in self.parts:
            if len(rows) < most:
                rows += part.head(most - len(rows))
        return rows

    def turned(self, rows: Sequence[Row]) -> "Table":
        """These rows as columns."""
        columns = zip_longest(*(row.cells for row in rows), fillvalue="")
        turned = [Row(number, list(cells)) for number, cells in enumerate(columns, 1)]
        numbers = [row.number for row in rows]
        return replace(
            self,
            parts=[Rows(turned)],
            length=len(turned),
            delimiter=None,
            hidden_rows={column + 1 for column in self.hidden_columns},
            hidden_columns={at for at, number in enumerate(numbers) if number in self.hidden_rows},
            source_rows=numbers,
        )

"""Tables in memory: pandas, polars, Arrow, and whatever else Arrow can take."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pyarrow as pa

from pyverify.files.errors import NoTable
from pyverify.files.notation.cells import as_cell, quoted
from pyverify.files.read.arrow import arrow_errors, kind_of, plain
from pyverify.files.read.table import Batch, Column, Row, Table

UNNAMED_INDEX = "__index_level_0__"
_BATCH_ROWS = 2**18
_WHAT = "a data frame"


def says_nothing(name: str, index: range) -> bool:
    return name == UNNAMED_INDEX and (index.start, index.step) == (0, 1)


def unnamed_indices(titles: Sequence[str]) -> list[int]:
    """By the names that pandas and Dask store them under."""
    starts = "__index_level_", "__null_dask_index"
    return [at for at, title in enumerate(titles) if title.startswith(starts)]


def _plain(column: Column) -> Column:
    return column if isinstance(column, list) else plain(column)


@dataclass(frozen=True)
class Slice:
    columns: Sequence[Column]
    rows_before: int
    length: int

    def batches(self, columns: Collection[int] | None = None, rows: int = 0) -> Iterator[Batch]:
        wanted = range(len(self.columns)) if columns is None else columns
        length = min(rows or self.length, self.length)
        for start in range(0, length, _BATCH_ROWS):
            part = slice(start, min(start + _BATCH_ROWS, length))
            numbers = self.rows_before + 1 + np.arange(part.start, part.stop)
            with arrow_errors(_WHAT):
                yield Batch(numbers, {at: _plain(self.columns[at][part]) for at in wanted})

    def head(self, rows: int) -> list[Row]:
        return [row for each in self.batches(rows=rows) for row in each.rows(np.arange(len(each)))]


def _of_series(values: Any) -> Column:
    """A column of mixed objects, as pandas reads one from a workbook, stays a list of cells."""
    try:
        is_object = values.dtype == object
        kinds = {type(each) for each in values[values.notna()]} if is_object else set()
        # Arrow would put every aware timestamp into the zone of the first.
        if len(kinds) < 2 and not any(hasattr(kind, "tzinfo") for kind in kinds):
            return pa.array(values, from_pandas=True)
    except (pa.ArrowException, OverflowError, TypeError):
        pass
    return [as_cell(each) for each in values.astype(object).where(values.notna(), None)]


def _of_pandas(frame: Any) -> list[tuple[str, Column]]:
    frame = frame.to_frame(frame.name or "amount") if frame.ndim == 1 else frame
    columns = [(str(name), _of_series(frame.iloc[:, at])) for at, name in enumerate(frame.columns)]
    for level, name in enumerate(frame.index.names):
        title = f"__index_level_{level}__" if name is None else str(name)
        index = frame.index.get_level_values(level)
        is_range = hasattr(index, "step") and says_nothing(title, index)
        if not is_range and title not in frame.columns:
            columns.append((title, _of_series(index.to_series())))
    return columns


def named_columns(frame: Any) -> list[tuple[str, Column]]:
    try:
        if hasattr(frame, "iloc"):
            return _of_pandas(frame)
        frame = (
            frame.collect()
            if hasattr(frame, "collect_schema") and not hasattr(frame, "shape")
            else frame
        )
        table = frame.to_arrow() if hasattr(frame, "to_arrow") else pa.table(frame)
        return list(zip(table.column_names, table.columns, strict=True))
    except (pa.ArrowException, TypeError, ValueError, AttributeError) as error:
        raise NoTable(
            f"the {type(frame).__name__} is no table; pass a path, a file, text or a data frame:"
            f" {quoted(error)}"
        ) from None


def of_frame(frame: Any) -> Table:
    named = named_columns(frame)
    titles, columns = [title for title, _ in named], [column for _, column in named]
    length = len(columns[0]) if columns else 0
    with arrow_errors(_WHAT):
        typed = {at: plain(c[:0]) for at, c in enumerate(columns) if not isinstance(c, list)}
    return Table(
        _WHAT,
        [Slice(columns, 0, length)],
        length,
        titles,
        kinds={at: kind for at, column in typed.items() if (kind := kind_of(column))},
        index_columns=unnamed_indices(titles),
    )

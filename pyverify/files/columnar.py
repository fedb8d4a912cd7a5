"""Parquet files, folders of them, and data frames, through Arrow."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pyverify.files.errors import FileError, missing_extra
from pyverify.files.grid import Cell, Grid, Row, as_cell, quoted
from pyverify.files.whole_units import in_whole_units
from pyverify.rates.dates import MISSING, outside_calendar

try:
    import pyarrow as pa
    import pyarrow.compute as pc
    import pyarrow.dataset as ds
except ImportError:
    raise missing_extra("parquet", "pyarrow") from None

_BATCH_ROWS = 2**18
_MAX_GRID_CELLS = 50_000_000
_PER_DAY = {"s": 86_400, "ms": 86_400 * 10**3, "us": 86_400 * 10**6, "ns": 86_400 * 10**9}


@contextmanager
def arrow_errors() -> Iterator[None]:
    try:
        yield
    except (pa.ArrowException, OSError, UnicodeError, OverflowError) as error:
        raise FileError(f"cannot be read as a Parquet table: {str(error)[:300]!r}") from None


def decoded(column: Any) -> Any:
    """One plain array. A float32 becomes the decimal that prints for it."""
    if isinstance(column, pa.ChunkedArray):
        column = column.combine_chunks()
    if pa.types.is_dictionary(column.type):
        column = column.dictionary_decode()
    if column.type == pa.float32():
        return column.cast(pa.string()).cast(pa.float64())
    return (
        column.cast(pa.string()) if column.type in (pa.string_view(), pa.large_string()) else column
    )


def has_days(kind: Any) -> bool:
    return bool(pa.types.is_timestamp(kind) or pa.types.is_date(kind))


def days_of(column: Any) -> NDArray[np.int64]:
    """Local dates since 1970, with MISSING for a null."""
    if pa.types.is_date32(column.type):
        ticks, per_day = column.view(pa.int32()).cast(pa.int64()), 1
    else:
        local = pc.local_timestamp(column) if getattr(column.type, "tz", None) else column
        ticks, per_day = local.view(pa.int64()), _PER_DAY[getattr(column.type, "unit", "ms")]
    days = ticks.fill_null(MISSING).to_numpy() // per_day
    return np.where(outside_calendar(days), MISSING, days)


def cells_of(column: Any) -> list[Cell]:
    if has_days(column.type):
        dates: list[date | None] = days_of(column).view("datetime64[D]").tolist()
        return [day or "" for day in dates]
    values = column.to_pylist()
    if column.type == pa.float64():
        doubles = column.drop_null().to_numpy()
        doubles = doubles[np.isfinite(doubles)]
        if len(doubles) and not in_whole_units(doubles, np.array([0, len(doubles)]))[1][0]:
            values = [None if value is None else Decimal(value) for value in values]
    return list(map(as_cell, values))


@dataclass(frozen=True)
class ColumnarTable:
    dataset: Any
    form: str

    @classmethod
    def of_parquet(cls, source: Path | bytes) -> "ColumnarTable":
        with arrow_errors():
            if isinstance(source, bytes):
                piece = ds.ParquetFileFormat().make_fragment(pa.BufferReader(source))
                return cls(
                    ds.FileSystemDataset([piece], piece.physical_schema, piece.format), "Parquet"
                )
            dataset = ds.dataset(source.resolve(), format="parquet", partitioning="hive")
        if not dataset.files:
            raise FileError("is a folder without Parquet files")
        return cls(dataset, "Parquet")

    @classmethod
    def of_frame(cls, frame: Any) -> "ColumnarTable":
        try:
            return cls(ds.dataset(pa.table(frame)), "a data frame")
        except (pa.ArrowException, TypeError, ValueError) as error:
            raise FileError(
                f"the {type(frame).__name__} is no table of typed columns: {quoted(error)}"
            ) from None

    def __len__(self) -> int:
        with arrow_errors():
            return int(self.dataset.count_rows())

    def batches(self, names: Sequence[str] | None = None) -> Iterator[Any]:
        options = ds.ParquetFragmentScanOptions(
            pre_buffer=False, use_buffered_stream=True, buffer_size=2**20
        )
        with arrow_errors():
            # A fragment at a time, as a scan of the whole reads ahead without a bound.
            for fragment in self.dataset.get_fragments():
                is_file = isinstance(fragment, ds.ParquetFileFragment)
                for part in fragment.split_by_row_group() if is_file else [fragment]:
                    yield from part.to_batches(
                        schema=self.dataset.schema,
                        columns=names,
                        batch_size=_BATCH_ROWS,
                        batch_readahead=1,
                        fragment_scan_options=options if is_file else None,
                    )

    def grid(self, most_rows: int | None = None) -> Grid:
        names = self.dataset.schema.names
        if most_rows is None and len(self) * len(names) > _MAX_GRID_CELLS:
            raise FileError(
                f"has more than {_MAX_GRID_CELLS:,} cells; so large a table needs --by, and one"
                " numeric column of signed amounts"
            )
        with arrow_errors():
            table = self.dataset.to_table() if most_rows is None else self._head(most_rows)
            rows = zip(*(cells_of(decoded(column)) for column in table.columns), strict=True)
            return Grid(self.form, [Row(n, cells) for n, cells in enumerate(rows, 1)], names)

    def _head(self, rows: int) -> Any:
        return self.dataset.head(rows, batch_size=rows, batch_readahead=0, fragment_readahead=0)

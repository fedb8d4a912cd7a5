"""Parquet files, and folders of them."""

import json
import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import accumulate
from pathlib import Path
from typing import Any
from urllib.parse import unquote

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

from pyverify.files.errors import FileError, missing_extra
from pyverify.files.read.arrow import arrow_errors, kind_of, plain
from pyverify.files.read.frames import UNNAMED_INDEX, of_frame, says_nothing, unnamed_indices
from pyverify.files.read.table import Batch, Row, Table

_BATCH_ROWS = 2**18
_ROWS_PER_PART = 2**20
_WHAT = "a Parquet table"
_NO_NAME = "__HIVE_DEFAULT_PARTITION__"
_OTHER_LOGS = {"metadata/*.metadata.json": "Iceberg", ".hoodie": "Hudi"}


def _opened(source: Path | bytes) -> Any:
    # Arrow's default for the old INT96 timestamps is nanoseconds, in which far dates wrap around.
    file = pa.BufferReader(source) if isinstance(source, bytes) else source
    return pq.ParquetFile(
        file, coerce_int96_timestamp_unit="ms", buffer_size=2**20, pre_buffer=False
    )


@dataclass(frozen=True)
class _RowGroups:
    source: Path | bytes
    groups: list[int]
    rows_before: int
    """In the whole table."""
    titles: Sequence[str]
    ranges: Mapping[str, range]
    """An index that pandas stores as its start and step alone."""
    constants: Mapping[str, str | int | None]
    """From the names of folders, as in loan=7."""

    def _column(self, title: str, stored: Any, done: int) -> Any:
        if title in stored.schema.names:
            at = stored.schema.names.index(title)
            return plain(stored.column(at), stored.schema.field(at))
        if title in self.ranges:
            return pa.array(self.ranges[title][done : done + len(stored)], pa.int64())
        return plain(pa.repeat(self.constants.get(title), len(stored)))

    def batches(self, columns: Collection[int] | None = None, size: int = 0) -> Iterator[Batch]:
        wanted = range(len(self.titles)) if columns is None else sorted(columns)
        with arrow_errors(_WHAT), _opened(self.source) as file:
            names = [self.titles[at] for at in wanted if self.titles[at] in file.schema_arrow.names]
            done = 0
            for stored in file.iter_batches(size or _BATCH_ROWS, self.groups, names):
                numbers = self.rows_before + done + 1 + np.arange(len(stored))
                yield Batch(
                    numbers, {c: self._column(self.titles[c], stored, done) for c in wanted}
                )
                done += len(stored)

    def head(self, rows: int) -> list[Row]:
        head: list[Row] = []
        for batch in self.batches(size=rows):
            head += batch.rows(np.arange(min(len(batch), rows - len(head))))
            if len(head) == rows:
                break
        return head


def _naturally(path: Path) -> list[list[str | int]]:
    """So that part.2 comes before part.10."""
    pieces = (re.split("([0-9]+)", name) for name in path.parts)
    return [[int(piece) if at % 2 else piece for at, piece in enumerate(each)] for each in pieces]


def _files_in(folder: Path) -> list[Path]:
    for pattern, name in _OTHER_LOGS.items():
        if any(folder.glob(pattern)):
            raise FileError(
                f"is an {name} table, whose folder also holds outdated rows; export it as Parquet,"
                " or pass it as a data frame"
            )
    found = (path.relative_to(folder) for path in folder.rglob("*") if path.is_file())
    files = [path for path in found if not any(name[0] in "._" for name in path.parts)]
    if not files:
        raise FileError("is a folder without Parquet files")
    return sorted(files, key=_naturally)


def _partition_values(files: Sequence[Path]) -> list[dict[str, Any]]:
    """Numbers only where no name is lost by it, as 007 would be."""
    pairs = ((name.partition("=") for name in file.parts[:-1] if "=" in name) for file in files)
    values: list[dict[str, Any]] = [
        {unquote(key): None if text == _NO_NAME else unquote(text) for key, _, text in each}
        for each in pairs
    ]
    for key in {key for each in values for key in each}:
        named = [each for each in values if each.get(key) is not None]
        if all(re.fullmatch("0|-?[1-9][0-9]{0,17}", each[key]) for each in named):
            for each in named:
                each[key] = int(each[key])
    return values


def _range_index(schema: Any) -> dict[str, range]:
    described = json.loads((schema.metadata or {}).get(b"pandas", "{}"))
    spans = {
        str(index["name"] or UNNAMED_INDEX): range(index["start"], index["stop"], index["step"])
        for index in described.get("index_columns", ())
        if isinstance(index, dict)
    }
    return {name: span for name, span in spans.items() if not says_nothing(name, span)}


def _runs(lengths: Sequence[int]) -> Iterator[list[int]]:
    step = max(1, _ROWS_PER_PART * len(lengths) // max(1, sum(lengths)))
    return (list(range(at, min(at + step, len(lengths)))) for at in range(0, len(lengths), step))


def _of_files(sources: Sequence[Path | bytes], constants: Sequence[Mapping[str, Any]]) -> Table:
    titles: list[str] = []
    kinds: dict[str, list[str | None]] = {}
    parts, length = [], 0
    for source, fixed in zip(sources, constants, strict=True):
        name = f" ({source.name})" if len(sources) > 1 and isinstance(source, Path) else ""
        with arrow_errors(_WHAT + name), _opened(source) as file:
            schema, stored = file.schema_arrow, file.metadata
            lengths = [stored.row_group(at).num_rows for at in range(stored.num_row_groups)]
            spans = {n: r for n, r in _range_index(schema).items() if len(r) == sum(lengths)}
            own = {field.name: kind_of(plain(pa.nulls(0, field.type), field)) for field in schema}
        if len(own) < len(schema):
            raise FileError("has two columns of the same name")
        own = own | dict.fromkeys(spans, "integer")
        own |= {
            k: None if isinstance(v, str) else "integer" for k, v in fixed.items() if k not in own
        }
        for title, kind in own.items():
            kinds.setdefault(title, []).append(kind)
        before = [0, *accumulate(lengths)]
        for run in _runs(lengths):
            ranges = {title: span[before[run[0]] :] for title, span in spans.items()}
            parts.append(_RowGroups(source, run, length + before[run[0]], titles, ranges, fixed))
        length += before[-1]
    titles += kinds
    each_kind = list(enumerate(kinds.values()))
    return Table(
        "Parquet",
        parts,
        length,
        titles,
        kinds={at: str(own[0]) for at, own in each_kind if own[0] and len(set(own)) == 1},
        index_columns=unnamed_indices(titles),
        partial_columns=[at for at, own in each_kind if len(own) < len(sources)],
    )


def _of_delta(folder: Path) -> Table:
    """Only its log says which of its files and rows still count."""
    try:
        import deltalake
    except ImportError:
        raise FileError(f"is a Delta table, and {missing_extra('delta', 'deltalake')}") from None
    try:
        query = deltalake.QueryBuilder().register("flows", deltalake.DeltaTable(folder))
        table = of_frame(query.execute("select * from flows").read_all())
    except (deltalake.exceptions.DeltaError, pa.ArrowException, OSError) as error:
        raise FileError(f"cannot be read as a Delta table: {str(error)[:300]!r}") from None
    table.form, table.has_order = "a Delta table", False
    return table


def read_parquet(source: Path | bytes) -> Table:
    if isinstance(source, bytes) or not (source := source.resolve()).is_dir():
        return _of_files([source], [{}])
    if (source / "_delta_log").is_dir():
        return _of_delta(source)
    files = _files_in(source)
    table = _of_files([source / file for file in files], _partition_values(files))
    patterns = {(file.parent, re.sub("[0-9]+", "", file.name)) for file in files}
    table.has_order = len(patterns) == len({file.parent for file in files})
    return table

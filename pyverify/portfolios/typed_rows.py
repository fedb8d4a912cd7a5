"""Brings batches of typed columns to one plain form, without a Python object for each row."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from pyverify.files import times
from pyverify.files.amounts import is_number
from pyverify.files.columnar import cells_of, days_of, decoded, has_days
from pyverify.files.columns import Columns, choose_columns
from pyverify.files.errors import BadCell, FileError, Unsettled
from pyverify.files.grid import Cell, Grid, quoted
from pyverify.files.options import Options
from pyverify.files.reading import NO_ACCOUNT
from pyverify.kernels.inputs import Floats
from pyverify.portfolios.ledger import beyond_doubles
from pyverify.rates.dates import MISSING, day_of

_NEED_CELLS = ("currency", "blanks", "skip_rows", "across", "sheet")


@dataclass(frozen=True)
class Plan:
    """What every batch is read by, so that all are read alike."""

    grid: Grid
    """The first rows."""
    columns: Columns
    schema: Any
    date_style: times.DateStyle | None = None

    def name_of(self, column: int | None) -> str:
        return str(self.schema.names[column])

    @property
    def names(self) -> list[str]:
        return [self.name_of(column) for column in self.columns if column is not None]

    @property
    def is_binary(self) -> bool:
        return bool(pa.types.is_floating(self.schema.types[self.columns.amount]))

    @property
    def has_written_dates(self) -> bool:
        return self.columns.date is not None and not has_days(self.schema.types[self.columns.date])

    def with_dates_like(self, distinct: Any, options: Options) -> "Plan":
        cells = cells_of(decoded(distinct))
        try:
            style = times.settle_dates(cells, options.get("date_order"), options.get("first_year"))
        except Unsettled as error:
            column = self.grid.column_name(self.columns.date or 0)
            raise FileError(f"{column}: {quoted(error.cell)} {error}") from None
        notes = self.grid.notes + times.century_notes(style, options.get("first_year"))
        return replace(self, date_style=style, grid=replace(self.grid, notes=notes))


def plan_for(first_rows: Grid, schema: Any, options: Options) -> Plan | None:
    """None if the table has to be read cell by cell."""
    if not first_rows.rows:
        raise FileError("holds no amounts")
    columns = choose_columns(first_rows, options, is_whole=False)
    if columns.amount is None or any(map(options.get, _NEED_CELLS)):
        return None
    kind = schema.types[columns.amount]
    is_numeric = (
        pa.types.is_integer(kind) or pa.types.is_floating(kind) or pa.types.is_decimal(kind)
    )
    if columns.direction is not None:
        first = (row.at(columns.amount) for row in first_rows.rows)
        if not any(is_number(cell) and str(cell).startswith("-") for cell in first):
            return None
    return Plan(first_rows, columns._replace(direction=None), schema) if is_numeric else None


def _amounts(column: Any) -> tuple[Floats, dict[int, Decimal]]:
    """NaN for a null, and the rows that doubles do not hold."""
    if pa.types.is_floating(column.type):
        return column.cast(pa.float64()).to_numpy(zero_copy_only=False), {}
    if pa.types.is_integer(column.type):
        column = column.cast(pa.decimal128(20, 0))
    for places in (2, 6):
        try:
            short = column.cast(pa.decimal128(15, places))
        except pa.ArrowInvalid:
            continue
        units = np.frombuffer(short.buffers()[1], np.int64)[2 * short.offset :: 2][: len(short)]
        return np.where(
            short.is_null().to_numpy(zero_copy_only=False), np.nan, units / 10**places
        ), {}
    exact = [Decimal("NaN") if each is None else each for each in column.to_pylist()]
    doubles = np.array(list(map(float, exact)))
    return doubles, beyond_doubles(exact, doubles)


def _read_distinct(
    column: Any, read: Callable[[Cell], int]
) -> tuple[NDArray[np.int64], Callable[[int], str]]:
    """MISSING for a bad cell, and what is wrong in a row."""
    coded = pc.dictionary_encode(column, null_encoding="encode")
    values, flaws, codes = [], {}, coded.indices.to_numpy()
    for code, cell in enumerate(cells_of(coded.dictionary)):
        try:
            values.append(read(cell))
        except BadCell as error:
            values.append(MISSING)
            flaws[code] = f"{quoted(cell)} {error}"
    return np.array(values, np.int64)[codes], lambda row: flaws[codes[row]]


def _times(column: Any, plan: Plan) -> tuple[NDArray[np.int64], Callable[[int], str]]:
    if style := plan.date_style:
        return _read_distinct(column, lambda cell: day_of("date", times.read_date(cell, style)))
    if plan.columns.date is None:
        return _read_distinct(column, times.read_period)
    return days_of(column), lambda _: "the date is missing, or outside the years 1 to 9999"


def _sparse(texts: dict[int, str], length: int) -> Any:
    if not texts:
        return pa.nulls(length, pa.string())
    return pa.array(list(map(texts.get, range(length))), pa.string())


def _first_of_each(names: Any, is_bad: NDArray[np.bool_]) -> Sequence[int]:
    """An account reports one fault, and a column may be bad throughout."""
    rows = np.flatnonzero(is_bad)
    codes = pc.dictionary_encode(names.take(rows), null_encoding="encode").indices.to_numpy()
    return list(rows[np.unique(codes, return_index=True)[1]].tolist())


def plain_rows(batch: Any, plan: Plan, rows_before: int) -> Any:
    """A table of row, name, amount, exact, time, currency and problem."""
    columns, length = plan.columns, batch.num_rows
    problems: dict[int, str] = {}

    def column(index: int | None) -> Any:
        return decoded(batch.column(plan.name_of(index)))

    def report(is_bad: NDArray[np.bool_], index: int | None, flaw: Callable[[int], str]) -> None:
        for at in _first_of_each(names, is_bad) if is_bad.any() else ():
            place = f"row {rows_before + at + 1}, {plan.grid.column_name(index or 0)}"
            problems.setdefault(at, f"{place}: {flaw(at)}")

    names = column(columns.by)
    if pa.types.is_integer(names.type):
        is_nameless = names.is_null()
    else:
        names = names.cast(pa.string()).fill_null("")
        is_nameless = pc.equal(names, "")
    amounts, exact = _amounts(column(columns.amount))
    report(~np.isfinite(amounts), columns.amount, lambda _: "the amount is missing, or not finite")
    days = np.zeros(length, np.int64)
    if columns.time is not None:
        days, flaw = _times(column(columns.time), plan)
        report(days == MISSING, columns.time, flaw)
    report(is_nameless.to_numpy(zero_copy_only=False), columns.by, lambda _: f"'' {NO_ACCOUNT}")
    currency = (
        _sparse({}, length)
        if columns.currency is None
        else column(columns.currency).cast(pa.string())
    )
    return pa.table(
        {
            "row": np.arange(rows_before + 1, rows_before + length + 1),
            "name": names,
            "amount": amounts,
            "exact": _sparse({at: str(amount) for at, amount in exact.items()}, length),
            "time": days.astype(np.int32),
            "currency": currency,
            "problem": _sparse(problems, length),
        }
    )

"""Reads the payments' cells, a column at a time, and keeps each row's first fault."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from datetime import date
from decimal import Decimal
from typing import TypeVar

from pyverify.files import amounts, times
from pyverify.files.columns import Columns
from pyverify.files.currencies import CURRENCY, currency_named, distinct_currencies
from pyverify.files.errors import BadCell, FileError, Unsettled
from pyverify.files.grid import Cell, Grid, Row
from pyverify.files.headers import direction_of
from pyverify.files.options import Options

Value = TypeVar("Value")
_ZERO = Decimal(0)


def _direction(cell: Cell) -> int:
    if direction := direction_of(cell):
        return direction
    raise BadCell("marks neither a debit nor a credit")


class CellReader:
    """A value is None where its cell is bad."""

    def __init__(self, grid: Grid, columns: Columns, rows: Sequence[Row], options: Options):
        self.grid, self.columns, self.rows, self.options = grid, columns, rows, options
        self.faults: dict[int, str] = {}
        self.mark = options.get("decimal") or "."

    def cells(self, column: int) -> list[Cell]:
        return [row.at(column) for row in self.rows]

    def fault(self, at: int, column: int, flaw: str) -> None:
        self.faults.setdefault(at, f"{self.grid.place(self.rows[at], column)} {flaw}")

    def _each(self, column: int, read: Callable[[Cell], Value]) -> list[Value | None]:
        cells, values, flaws = self.cells(column), {}, {}
        for cell in set(cells):
            try:
                values[cell] = read(cell)
            except BadCell as error:
                flaws[cell] = str(error)
        for at, cell in enumerate(cells if flaws else ()):
            if cell in flaws:
                self.fault(at, column, flaws[cell])
        return list(map(values.get, cells))

    @contextmanager
    def _settling(self, *columns: int) -> Iterator[list[Cell]]:
        try:
            yield list(dict.fromkeys(cell for column in columns for cell in self.cells(column)))
        except Unsettled as error:
            row, column = next((r, c) for r in self.rows for c in columns if r.at(c) == error.cell)
            raise FileError(f"{self.grid.place(row, column)} {error}") from None

    def dates(self, column: int) -> list[date | None]:
        with self._settling(column) as cells:
            style = times.settle_dates(
                cells, self.options.get("date_order"), self.options.get("first_year")
            )
        self.grid.notes += times.century_notes(style, self.options.get("first_year"))
        return self._each(column, lambda cell: times.read_date(cell, style))

    def periods(self, column: int) -> list[int | None]:
        return self._each(column, times.read_period)

    def _numbers(self, column: int) -> list[Decimal | None]:
        return self._each(
            column,
            lambda cell: _ZERO if amounts.is_blank(cell) else amounts.read_amount(cell, self.mark),
        )

    def _signed(self, column: int) -> list[Decimal | None]:
        values = self._numbers(column)
        if self.columns.direction is None:
            return values
        if any(value and value < 0 for value in values):
            self.grid.notes.append("The amounts have signs of their own, which were kept.")
            return values
        signs = self._each(self.columns.direction, _direction)
        return [
            v and (v.copy_negate() if s == -1 else v) for v, s in zip(values, signs, strict=True)
        ]

    def _net(self, debit: int, credit: int) -> list[Decimal | None]:
        debits, credits = self._numbers(debit), self._numbers(credit)
        signs = {value > 0: at for at, value in enumerate(debits) if value}
        if len(signs) > 1 and not self.options.get("debit_sign"):
            raise FileError(
                f"{self.grid.place(self.rows[signs[False]], debit)} is negative, and other debits"
                " are positive; give --debit-sign plus if it is a reversal, or --debit-sign minus"
            )
        is_plus = (
            self.options.get("debit_sign") or ("plus" if True in signs else "minus")
        ) == "plus"
        pairs = zip(debits, credits, strict=True)
        return [None if d is None or c is None else c - d if is_plus else c + d for d, c in pairs]

    def amounts(self) -> list[Decimal | None]:
        money = self.columns.money
        if not self.options.get("decimal"):
            with self._settling(*money) as cells:
                self.mark = amounts.settle_decimal_mark(cells)
        return self._signed(*money) if len(money) == 1 else self._net(*money)

    def currencies(self) -> list[tuple[str, ...]]:
        """Those that each row's cells and headers name."""
        titles = (
            [self.grid.header[c] for c in self.columns.money if c < len(self.grid.header)]
            if self.grid.header
            else []
        )
        found = (
            each
            for title in titles
            for each in CURRENCY.findall(title)
            if not each.isalpha() or each.isupper()
        )
        everywhere = tuple(map(currency_named, found))
        named = [self._each(column, amounts.currency_of) for column in self.columns.money]
        if self.columns.currency is not None:
            named.append(self._each(self.columns.currency, lambda cell: currency_named(str(cell))))
        rows = list(zip(*named, strict=True))
        distinct = {
            row: tuple(distinct_currencies(map(str, row + everywhere))) for row in set(rows)
        }
        return list(map(distinct.__getitem__, rows))

"""Cells in rows, as every format delivers them."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from typing import Any, NamedTuple, TypeAlias

from pyverify.kernels.inputs import shown

Cell: TypeAlias = str | Decimal | date
"""Text is trimmed, and an empty cell is empty text."""

_INVISIBLE = " \t\r\n\u00a0\u202f\u2009\u200b\u200e\u200f\ufeff\x1a"


def trimmed(text: str) -> str:
    return text.strip(_INVISIBLE)


def as_cell(value: Any) -> Cell:
    """A float is the decimal that prints for it."""
    if isinstance(value, float | int) and not isinstance(value, bool):
        value = Decimal(repr(value).removesuffix(".0"))
    if isinstance(value, Decimal) and value.is_finite():
        return value
    if isinstance(value, date):
        return date(value.year, value.month, value.day)
    if isinstance(value, list | dict):
        return shown(value)
    return "" if value is None else trimmed(str(value))


def quoted(cell: object) -> str:
    """Short, and safe for a terminal."""
    text = str(cell)
    return repr(text if len(text) <= 60 else f"{text[:50]}...")


def listed(items: Sequence[object], most: int = 8) -> str:
    more = f" and {len(items) - most:,} more" if len(items) > most else ""
    return ", ".join(map(str, items[:most])) + more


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


@dataclass
class Grid:
    form: str
    """In words, for the account of what was read."""
    rows: list[Row]
    header: list[str] | None = None
    delimiter: str | None = None
    notes: list[str] = field(default_factory=list)
    source_rows: list[int] | None = None
    """If the flows ran across: the file's row for each of our columns."""

    @property
    def row_word(self) -> str:
        return "column" if self.source_rows else "row"

    def column_name(self, column: int) -> str:
        place = f"row {self.source_rows[column]}" if self.source_rows else f"column {column + 1}"
        title = self.header[column] if self.header and column < len(self.header) else ""
        return f"{place} ({quoted(title)})" if title else place

    def place(self, row: Row, column: int) -> str:
        return f"{self.row_word} {row.number}, {self.column_name(column)}: {quoted(row.at(column))}"

    def note_skipped(self, rows: Sequence[Row], why: str) -> None:
        if rows:
            named = [f"{row.number} ({row.text})" if row.filled else row.number for row in rows[:5]]
            more = f" and {len(rows) - 5:,} more" if len(rows) > 5 else ""
            word = self.row_word + "s" * (len(rows) > 1)
            self.notes.append(f"Skipped {word} {listed(named)}{more}: {why}.")

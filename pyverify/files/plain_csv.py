"""Reads a plain CSV of amounts, or of ISO dates and amounts. What is not plain is refused."""

import codecs
import csv
import io
import re
from datetime import date
from decimal import Decimal
from pathlib import Path
from typing import NamedTuple

from pyverify.kernels.inputs import shown

MAX_BYTES = 64 * 2**20

_AMOUNT = re.compile(r"[+-]?([0-9]{1,400}(\.[0-9]{0,400})?|\.[0-9]{1,400})([eE][+-]?[0-9]{1,3})?")
_ISO_DATE = re.compile(r"[0-9]{4}-[0-9]{2}-[0-9]{2}")
_MISSING_VALUE = re.compile(r"[+-]?(s?nan|inf|infinity|n/?a|null|none)|#.*|\W*", re.IGNORECASE)


class FileError(ValueError):
    """The message says where the file is at fault, and what to do."""


class CashFlow(NamedTuple):
    amounts: list[Decimal]
    dates: list[date] | None
    header: list[str] | None


class _Row(NamedTuple):
    line: int
    cells: list[str]


def _text(path: Path) -> str:
    try:
        with path.open("rb") as file:
            data = file.read(MAX_BYTES + 1)
    except OSError as error:
        raise FileError(f"cannot be read: {error.strerror}") from None
    if len(data) > MAX_BYTES:
        raise FileError(f"is larger than the limit of {MAX_BYTES // 2**20} MiB")
    utf16 = data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    try:
        return data.decode("utf-16" if utf16 else "utf-8-sig")
    except UnicodeDecodeError as error:
        raise FileError(f"byte {error.start} is not text; save the file as CSV in UTF-8") from None


def _rows(text: str) -> list[_Row]:
    """Without the empty rows at either end."""
    reader = csv.reader(io.StringIO(text, newline=""), strict=True, skipinitialspace=True)
    try:
        rows = [_Row(reader.line_num, [cell.strip() for cell in cells]) for cells in reader]
    except csv.Error as error:
        raise FileError(f"line {reader.line_num} is not CSV: {error}") from None
    for row in rows:
        while row.cells and not row.cells[-1]:
            row.cells.pop()
    filled = [at for at, row in enumerate(rows) if row.cells]
    return rows[filled[0] : filled[-1] + 1] if filled else []


def _is_header(cells: list[str]) -> bool:
    """A mistyped or missing first amount must not pass for a header."""
    return not any(re.search(r"\d", cell) or _MISSING_VALUE.fullmatch(cell) for cell in cells)


def _amount(row: _Row, column: int) -> Decimal:
    if not _AMOUNT.fullmatch(text := row.cells[column]):
        raise FileError(
            f"line {row.line}, column {column + 1}: {shown(text)} is no plain amount; write it like"
            " -1234.56, and separate columns with commas"
        )
    return Decimal(text)


def _date(row: _Row, column: int) -> date:
    try:
        if _ISO_DATE.fullmatch(row.cells[column]):
            return date.fromisoformat(row.cells[column])
    except ValueError:
        pass
    raise FileError(
        f"line {row.line}, column {column + 1}: {shown(row.cells[column])} is no ISO date; write it"
        " like 2024-12-31. A file without dates has one column, with decimal points"
    )


def _check_widths(rows: list[_Row], width: int) -> None:
    for line, cells in rows:
        if not cells and width == 1:
            raise FileError(f"line {line} is empty; write 0 for a period without a payment")
        if cells and (len(cells) != width or width > 2):
            wanted = {1: "one amount", 2: "a date and an amount"}.get(width, "one or two columns")
            columns = "1 column" if len(cells) == 1 else f"{len(cells)} columns"
            raise FileError(f"line {line} has {columns}; every line needs {wanted}, and no more")


def read_plain_csv(path: Path) -> CashFlow:
    """The first line may be a header. Of two columns, either may hold the dates."""
    rows = _rows(_text(path))
    header = rows.pop(0).cells if rows and _is_header(rows[0].cells) else None
    first = next((row for row in rows if row.cells), None)
    if first is None:
        raise FileError("holds no amounts")
    _check_widths(rows, len(header or first.cells))
    if len(first.cells) == 1:
        return CashFlow([_amount(row, 0) for row in rows], None, header)
    rows = [row for row in rows if row.cells]
    date_column = 1 if _ISO_DATE.fullmatch(first.cells[1]) else 0
    dates = [_date(row, date_column) for row in rows]
    return CashFlow([_amount(row, 1 - date_column) for row in rows], dates, header)

"""Tells payments from the other rows of a table. Every row that is left out gets a note."""

from collections.abc import Sequence
from itertools import pairwise

from pyverify.files.amounts import is_blank, is_number
from pyverify.files.columns import Columns
from pyverify.files.errors import FileError
from pyverify.files.grid import Grid, Row
from pyverify.files.headers import is_total_label, mentions_a_total
from pyverify.files.layout import may_be_a_value
from pyverify.files.options import Options
from pyverify.files.times import compact_date, hints_at_a_date, is_date, period_in


def _has_time(row: Row, columns: Columns) -> bool:
    if columns.date is not None:
        return is_date(cell := row.at(columns.date)) or compact_date(cell) is not None
    return columns.period is not None and period_in(row.at(columns.period)) is not None


def _is_remark(row: Row, columns: Columns) -> bool:
    if str(row.filled[0]).startswith("# "):
        return True
    if columns.time is None or not all(is_blank(row.at(column)) for column in columns.money):
        return False
    if columns.debit is not None and any(map(mentions_a_total, row.filled)):
        return True  # a statement's opening balance
    return not any(may_be_a_value(cell) or hints_at_a_date(cell) for cell in row.filled)


def _is_closing(row: Row, columns: Columns) -> bool:
    if columns.time is None:
        return any(map(is_total_label, row.cells)) and row.at(columns.by or 0) != ""
    is_untimed = not _has_time(row, columns) and not may_be_a_value(row.at(columns.time))
    return is_untimed and any(map(mentions_a_total, row.cells))


def _check_titles(grid: Grid, columns: Columns, titles: Sequence[Row]) -> None:
    for row in titles:
        is_paid = any(is_number(row.at(column)) for column in columns.money)
        if is_paid and (
            _has_time(row, columns) or (columns.time is None and is_number(row.filled[0]))
        ):
            raise FileError(
                f"{grid.row_word} {row.number} ({row.text}) looks like a payment, but stands above"
                " the header; move it, or give --skip-rows"
            )
    grid.note_skipped(titles, "above the table")


def _check_gaps(grid: Grid, rows: list[Row], empty: list[Row], options: Options) -> list[Row]:
    """Where only its place gives a row its time, an empty row may be a period without a payment."""
    inner = [row for row in empty if rows[0].number < row.number < rows[-1].number]
    is_double_spaced = len(rows) > 2 and {b.number - a.number for a, b in pairwise(rows)} == {2}
    if options.get("blanks") == "zero":
        return inner
    if inner and not options.get("blanks") and not is_double_spaced:
        raise FileError(
            f"{grid.row_word} {inner[0].number} is empty; give --blanks zero if it is a period"
            " without a payment, or --blanks skip"
        )
    return []


def payment_rows(
    grid: Grid, columns: Columns, titles: Sequence[Row], options: Options
) -> tuple[list[Row], list[Row]]:
    """The rows to read, and the closing rows after them."""
    _check_titles(grid, columns, titles)
    rows, empty, remarks, first = [], [], [], columns.money[0]
    for row in grid.rows:
        if str(row.at(first))[-1:].isdigit() and not str(row.cells[0]).startswith("# "):
            rows.append(row)
        elif not row.filled:
            empty.append(row)
        elif row.cells == grid.header or _is_remark(row, columns):
            remarks.append(row)
        else:
            rows.append(row)
    closing: list[Row] = []
    while rows and _is_closing(rows[-1], columns):
        closing.insert(0, rows.pop())
    if not rows:
        raise FileError("holds no amounts")
    zeros = (
        _check_gaps(grid, rows, empty, options)
        if columns.time is None and columns.by is None
        else []
    )
    grid.note_skipped(
        [] if zeros else [row for row in empty if row.number < rows[-1].number], "empty"
    )
    grid.note_skipped(remarks, "no payment")
    return sorted(rows + zeros, key=lambda row: row.number) if zeros else rows, closing


def totals_among(grid: Grid, columns: Columns, rows: Sequence[Row]) -> dict[int, str]:
    """By index. Where rows have times, a total shows by lacking one."""
    return {
        at: f"{grid.row_word} {row.number} ({row.text}) is a total among the payments"
        for at, row in enumerate(rows if columns.time is None else ())
        if len(row.cells) > 1 and _is_closing(row, columns)
    }

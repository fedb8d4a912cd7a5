"""Finds the table among the rows: its header, the titles above it, and which way the flows run."""

import re
from collections.abc import Callable, Sequence
from itertools import islice, pairwise
from typing import NamedTuple

from pyverify.files.errors import FileError
from pyverify.files.notation.amounts import is_number
from pyverify.files.notation.cells import Cell, Flaw
from pyverify.files.notation.dates import hints_at_a_date, is_date, is_month
from pyverify.files.notation.periods import YEARS, period_in
from pyverify.files.notation.words import Role, role_of
from pyverify.files.options import COLUMN_OPTIONS, Options
from pyverify.files.plan import Plan
from pyverify.files.read.table import Row, Table

_MONEY = {Role.AMOUNT, Role.PERHAPS_AMOUNT, Role.DEBIT, Role.CREDIT, Role.PAID_IN}
_TOP_ROWS, _MOST_ROWS_ACROSS, _MOST_ROWS_OF_A_MODEL = 100, 50, 500
_DAMAGED_VALUE = re.compile(
    r"[^\w#]*([A-Z]{3} ?)?\W*\d\S*( \S+)?|[+-]?(s?nan|inf|infinity|n/?a|null|none)|#\w.*|[-?]+|=.*",
    re.IGNORECASE,
)


class Layout(NamedTuple):
    table: Table
    rows: list[Row]
    """Below the header."""
    titles: list[Row]
    has_axis: bool = False
    """Whether it was turned, with its times in what is now the first column."""


def may_be_a_value(cell: Cell) -> bool:
    """A mistyped or missing amount must not pass for a title or a remark."""
    if isinstance(cell, str) and re.fullmatch(r"[A-Za-z]{3} \d{4}", cell):
        return False
    return (
        not isinstance(cell, str) or is_number(cell) or bool(_DAMAGED_VALUE.fullmatch(cell[:100]))
    )


def _count(row: Row, test: Callable[[Cell], object]) -> int:
    return sum(bool(test(cell)) for cell in row.filled)


def has_values(row: Row) -> bool:
    return any(isinstance(cell, Flaw) or is_number(cell) or is_date(cell) for cell in row.filled)


def _heads_dated_rows(row: Row, below: Sequence[Row]) -> bool:
    return len(below) == 2 and all(
        _count(each, is_date) and _count(each, is_number) and len(each.filled) <= len(row.filled)
        for each in below
    )


def _known_header(rows: Sequence[Row], options: Options) -> int | None:
    """The row that names most columns, an amount among them, and no later one than heads dates."""
    named = {str(options.get(name)).casefold() for name in COLUMN_OPTIONS if options.get(name)}
    best, best_score = None, (0, 0)
    valued = list(map(has_values, top := rows[:_TOP_ROWS]))
    for at, row in enumerate(top):
        if valued[at]:
            continue
        roles = [Role.AMOUNT if str(c).casefold() in named else role_of(c) for c in row.filled]
        below = next((each for each, has in zip(top[at:], valued[at:], strict=True) if has), row)
        is_title = 2 * len(roles) < len(below.filled) + (len(below.filled) > 1)
        is_footer = below is row and any(valued[:at])
        if _MONEY.intersection(roles) and not is_title and not is_footer:
            score = sum(role is not None for role in roles), len(roles)
            if score > best_score or (score == best_score and not any(valued[best:at])):
                best, best_score = at, score
            if best == at and score[0] > 1 and _heads_dated_rows(row, top[at + 1 : at + 3]):
                break
    return best


def _header_by_shape(rows: Sequence[Row]) -> int | None:
    """In any language: words, above rows as wide that each have a date and a number."""
    filled = [(at, row) for at, row in enumerate(rows[:_TOP_ROWS]) if row.filled]
    for n, (at, row) in enumerate(filled):
        below = [each for _, each in filled[n + 1 : n + 3]]
        if not (has_values(row) or _count(row, may_be_a_value)) and _heads_dated_rows(row, below):
            return at
    return None


def _is_time_label(cell: Cell) -> bool:
    return not is_number(cell) and (hints_at_a_date(cell) or period_in(cell) is not None)


def counts_up(cells: Sequence[Cell]) -> bool:
    """As periods or years do. Larger numbers are more likely days, or money."""
    periods = [period for period in map(period_in, cells) if period is not None]
    in_range = len(periods) == len(cells) > 1 and periods[0] >= 0 and periods[-1] < 3000
    return in_range and all(a <= b for a, b in pairwise(periods)) and periods[0] < periods[-1]


def _times_along(row: Row) -> list[int]:
    """The columns in which a row counts through periods, years or dates, if that is all it does."""
    numbers = [at for at, cell in enumerate(row.cells) if cell != "" and is_number(cell)]
    labels = [at for at, cell in enumerate(row.cells) if cell != "" and _is_time_label(cell)]
    if not numbers:
        words = len(row.filled) - len(labels)
        return labels if len({row.cells[at] for at in labels}) > max(1, words - 2) else []
    columns = sorted(numbers + labels)
    periods = [period_in(row.cells[at]) for at in columns]
    if len(periods) < 3 or periods[0] is None or not (periods[0] in (0, 1) or periods[0] in YEARS):
        return []
    return columns if periods == list(range(periods[0], periods[0] + len(periods))) else []


def _axis(rows: Sequence[Row], header: int | None) -> tuple[Row, list[int]] | None:
    for at, row in enumerate(rows[:_TOP_ROWS]):
        if not (columns := _times_along(row)):
            continue
        below = rows[at + 1 : at + 1 + _TOP_ROWS]
        numbers = (sum(is_number(each.at(c)) for c in columns) for each in below)
        is_beaten = header is not None and header != at and len(rows[header].filled) >= len(columns)
        is_a_payment = not _count(row, _is_time_label) and any(
            period_in(each.at(columns[0])) == (period_in(row.at(columns[0])) or 0) + 1
            for each in below[:1]
        )
        is_outweighed = header == at and len(row.filled) > 2 * len(columns)
        if max(numbers, default=0) > 1 and not (is_beaten or is_a_payment or is_outweighed):
            return row, columns
    return None


def _runs_across(rows: Sequence[Row]) -> bool:
    if not 0 < len(rows) <= _MOST_ROWS_ACROSS:
        return False
    numbers = [_count(row, is_number) for row in rows]
    labels = [role_of(row.filled[0]) for row in rows]
    return (
        (len(rows) == 1 and numbers[0] > 1 and not _count(rows[0], is_date))
        or (labels[0] == Role.PERIOD and numbers[0] > 1 and not _is_time_label(rows[0].filled[0]))
        or (len(rows) == 2 and numbers[0] > 2 and counts_up(rows[0].filled))
        or any(
            role == Role.AMOUNT and n > len(rows) for role, n in zip(labels, numbers, strict=True)
        )
    )


def _refuse_damaged(plan: Plan, rows: Sequence[Row]) -> None:
    for row in rows:
        for column, cell in enumerate(row.cells):
            if may_be_a_value(cell) and not (is_month(cell) and len(row.filled) == 1):
                raise FileError(
                    f"{plan.place(row, column)} is no amount; if it is a title, give"
                    f" --skip-rows {row.number}"
                )


def _with_figures(rows: Sequence[Row]) -> list[Row]:
    """Just enough of them to tell whether the flows run across."""
    found = (
        row
        for row in islice(rows, _TOP_ROWS**2)
        if has_values(row) or _count(row, _is_time_label) > 1
    )
    return list(islice(found, _MOST_ROWS_ACROSS + 1))


def _turned(
    table: Table, rows: Sequence[Row], kept: list[Row], plan: Plan
) -> tuple[Table, list[Row]]:
    numbers = {row.number for row in kept}
    plan.skip(
        [row for row in rows if row.filled and row.number not in numbers], "no amounts across it"
    )
    table = table.turned(kept)
    plan.source_rows, plan.skipped, plan.first_row, plan.last_row = (
        table.source_rows,
        set(),
        1,
        None,
    )
    return table, table.head(table.length)


def _along_axis(
    table: Table, rows: Sequence[Row], axis: Row, columns: list[int], plan: Plan
) -> Layout:
    """A model: the times in one row, and below it a labelled row for each series."""
    series = [
        row
        for row in rows
        if row.number > axis.number
        and any(may_be_a_value(row.at(c)) for c in columns if row.at(c) != "")
    ]
    if len(series) > _MOST_ROWS_OF_A_MODEL:
        raise FileError(
            f"has its times across row {axis.number}, and more than {_MOST_ROWS_OF_A_MODEL} rows"
        )
    table, turned = _turned(table, rows, [axis, *series], plan)
    # A number that stands left of the times may be the first outlay, unless it is headed as a name.
    labels = [
        row
        for row in turned[: columns[0]]
        if role_of(row.at(0)) in (Role.ACCOUNT, Role.ID)
        or 2 * _count(row, is_number) < len(row.filled)
    ]
    titles = zip(*(row.cells for row in labels), strict=True)
    plan.header = [str(next((cell for cell in cells if cell != ""), "")) for cells in titles]
    plan.skipped.update(row.number for row in labels)
    return Layout(table, [row for row in turned if row not in labels], [], has_axis=True)


def _within_bounds(rows: list[Row], plan: Plan, options: Options) -> list[Row]:
    skip, last = options.get("skip_rows") or 0, options.get("last_row")
    plan.skip([row for row in rows if row.number <= skip], "--skip-rows")
    plan.first_row, plan.last_row = skip + 1, last
    if last is not None:
        after = [row for row in rows if row.number > last and row.filled]
        # Next month's export is longer.
        goes_on = bool(after) and after[0].number == last + 1 and has_values(after[0])
        lines = plan.doubts if goes_on and options.get("settings") is not None else plan.notes
        lines += [
            f"Skipped {plan.row_name(row)} and all below it: --last-row." for row in after[:1]
        ]
    return [row for row in rows if row.number > skip and (last is None or row.number <= last)]


def find_table(table: Table, head: list[Row], plan: Plan, options: Options) -> Layout:
    rows = _within_bounds(head, plan, options)
    if table.header is not None:
        plan.header = table.header
        return Layout(table, rows, [])
    at = None if options.get("across") else _known_header(rows, options)
    if options.get("by") is None and (axis := _axis(rows, at)):
        return _along_axis(table, rows, *axis, plan)
    if (
        at is None
        and (kept := _with_figures(rows))
        and (options.get("across") or _runs_across(kept))
    ):
        if len(kept) > _MOST_ROWS_ACROSS:
            raise FileError(f"has more than {_MOST_ROWS_ACROSS} rows, too many for --across")
        _refuse_damaged(plan, [row for row in rows if row.filled and row not in kept])
        table, rows = _turned(table, rows, kept, plan)
        at = _known_header(rows, options)
    if (at := _header_by_shape(rows) if at is None else at) is not None:
        above, header, start = rows[:at], rows[at], at + 1
    else:
        start = next((n for n, row in enumerate(rows) if has_values(row)), len(rows))
        above = [row for row in rows[:start] if row.filled]
        _refuse_damaged(plan, above)
        if start == len(rows):
            raise FileError(f"holds no amounts{plan.advice}")
        is_header = above and len(above[-1].filled) >= min(2, len(rows[start].filled))
        header = above.pop() if is_header else Row(0, [])
    plan.header = list(map(str, header.cells))
    plan.first_row = rows[start].number if start < len(rows) else header.number + 1
    return Layout(table, rows[start:], [row for row in above if row.filled])

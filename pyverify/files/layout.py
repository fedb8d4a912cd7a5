"""Finds the table in a grid: its header, the titles above it, and which way the flows run."""

import re
from collections.abc import Callable, Sequence
from itertools import islice, pairwise, zip_longest

from pyverify.files.amounts import is_number
from pyverify.files.errors import FileError
from pyverify.files.grid import Cell, Grid, Row
from pyverify.files.headers import Role, role_of
from pyverify.files.options import COLUMN_OPTIONS, Options
from pyverify.files.times import hints_at_a_date, is_date, period_in

_MONEY = {Role.AMOUNT, Role.PERHAPS_AMOUNT, Role.DEBIT, Role.CREDIT}
_TOP_ROWS, _MOST_ROWS_ACROSS = 100, 50
_DAMAGED_VALUE = re.compile(
    r"[^\w#]*([A-Z]{3} ?)?\W*\d\S*( \S+)?|[+-]?(s?nan|inf|infinity|n/?a|null|none)|#\w.*|[-?]+|=.*",
    re.IGNORECASE,
)


def may_be_a_value(cell: Cell) -> bool:
    """A mistyped or missing amount must not pass for a title or a remark."""
    if isinstance(cell, str) and re.fullmatch(r"[A-Za-z]{3} \d{4}", cell):
        return False
    return not isinstance(cell, str) or bool(_DAMAGED_VALUE.fullmatch(cell[:100]))


def _count(row: Row, test: Callable[[Cell], object]) -> int:
    return sum(bool(test(cell)) for cell in row.filled)


def _has_values(row: Row) -> bool:
    return any(is_number(cell) or is_date(cell) for cell in row.cells)


def _known_header(rows: Sequence[Row], options: Options) -> int | None:
    """The row that names most columns, an amount among them."""
    named = {str(options.get(name)).casefold() for name in COLUMN_OPTIONS if options.get(name)}
    best, best_score = None, (0, 0)
    for at, row in enumerate(top := rows[:_TOP_ROWS]):
        if _has_values(row):
            continue
        roles = [Role.AMOUNT if str(c).casefold() in named else role_of(c) for c in row.filled]
        below = next(filter(_has_values, top[at:]), row)
        is_title = len(roles) == 1 and len(below.filled) > 1
        is_footer = below is row and any(map(_has_values, top[:at]))
        if _MONEY.intersection(roles) and not is_title and not is_footer:
            score = sum(role is not None for role in roles), len(roles)
            if score > best_score or (
                score == best_score and not any(map(_has_values, top[best:at]))
            ):
                best, best_score = at, score
    return best


def _is_time_label(cell: Cell) -> bool:
    return not is_number(cell) and (hints_at_a_date(cell) or period_in(cell) is not None)


def counts_up(cells: Sequence[Cell]) -> bool:
    """As periods or years do. Larger numbers are more likely days, or money."""
    periods = [period for period in map(period_in, cells) if period is not None]
    in_range = len(periods) == len(cells) > 1 and periods[0] >= 0 and periods[-1] < 3000
    return in_range and all(a <= b for a, b in pairwise(periods)) and periods[0] < periods[-1]


def _runs_across(rows: Sequence[Row]) -> bool:
    if not 0 < len(rows) <= _MOST_ROWS_ACROSS:
        return False
    numbers = [_count(row, is_number) for row in rows]
    labels = [role_of(row.filled[0]) for row in rows]
    return (
        (len(rows) == 1 and numbers[0] > 1 and not _count(rows[0], is_date))
        or (_count(rows[0], _is_time_label) > 1 and not numbers[0] and max(numbers) > 1)
        or (labels[0] == Role.PERIOD and numbers[0] > 1 and not _is_time_label(rows[0].filled[0]))
        or (len(rows) == 2 and numbers[0] > 2 and counts_up(rows[0].filled))
        or any(
            role == Role.AMOUNT and n > len(rows) for role, n in zip(labels, numbers, strict=True)
        )
    )


def _turn(grid: Grid, kept: list[Row]) -> None:
    if len(kept) > _MOST_ROWS_ACROSS:
        raise FileError(f"has more than {_MOST_ROWS_ACROSS} rows, too many for --across")
    others = [row for row in grid.rows if row.filled and row not in kept]
    _refuse_damaged(grid, others)
    grid.note_skipped(others, "no amounts")
    columns = zip_longest(*(row.cells for row in kept), fillvalue="")
    grid.rows = [Row(number, cells) for number, cells in enumerate(columns, 1)]
    grid.source_rows, grid.delimiter = [row.number for row in kept], None


def _refuse_damaged(grid: Grid, rows: Sequence[Row]) -> None:
    for row in rows:
        for column, cell in enumerate(row.cells):
            if may_be_a_value(cell):
                raise FileError(
                    f"{grid.place(row, column)} is no amount; if it is a title, give --skip-rows"
                )


def _with_figures(rows: Sequence[Row]) -> list[Row]:
    """Just enough of them to tell whether the flows run across."""
    found = []
    for row in islice((row for row in rows if row.cells), _TOP_ROWS**2):
        if _has_values(row) or _count(row, _is_time_label) > 1:
            found.append(row)
        if len(found) > _MOST_ROWS_ACROSS:
            break
    return found


def find_table(grid: Grid, options: Options) -> list[Row]:
    """Leaves the rows below the header in the grid, and returns the titles above it."""
    if skip := options.get("skip_rows"):
        grid.note_skipped([row for row in grid.rows[:skip] if row.number <= skip], "--skip-rows")
        grid.rows = [row for row in grid.rows if row.number > skip]
    if grid.header is not None:
        return []
    at = None if options.get("across") else _known_header(grid.rows, options)
    if (
        at is None
        and (kept := _with_figures(grid.rows))
        and (options.get("across") or _runs_across(kept))
    ):
        _turn(grid, kept)
        at = _known_header(grid.rows, options)
    if at is not None:
        above, header, start = grid.rows[:at], grid.rows[at], at + 1
    else:
        start = next((n for n, row in enumerate(grid.rows) if _has_values(row)), len(grid.rows))
        above = [row for row in grid.rows[:start] if row.filled]
        _refuse_damaged(grid, above)
        if start == len(grid.rows):
            raise FileError("holds no amounts")
        is_header = above and len(above[-1].filled) >= min(2, len(grid.rows[start].filled))
        header = above.pop() if is_header else Row(0, [])
    grid.header, grid.rows = list(map(str, header.cells)) or None, grid.rows[start:]
    return [row for row in above if row.filled]

"""Finds rows of delimited text whose cells may have slipped into other columns."""

import re
from collections.abc import Callable, Iterator, Sequence

from pyverify.files.amounts import is_number
from pyverify.files.columns import SAMPLE_ROWS, Columns
from pyverify.files.grid import Grid, Row


def _look_like_one_number(row: Row, column: int) -> bool:
    """The end of this cell, a comma, and the next cell."""
    pair = f"{str(row.at(column)).rpartition(' ')[2]},{row.at(column + 1)}"
    return bool(re.search(r"\d,\d", pair)) and is_number(pair)


def _signs_of_slipping(
    grid: Grid, columns: Columns, rows: Sequence[Row]
) -> Iterator[Callable[[Row], bool]]:
    widths = {len(row.cells) for row in rows if row.cells}
    narrowest, widest = min(widths), max(widths)
    titled = max((n + 1 for n, title in enumerate(grid.header or ()) if title), default=widest)

    def holds_numbers(column: int) -> bool:
        sample = rows[:SAMPLE_ROWS]
        return 2 * sum(is_number(row.at(column)) for row in sample) > len(sample)

    if widest > titled:
        yield lambda row: any(cell != "" for cell in row.cells[titled:])
    if grid.delimiter in ("  ", " "):  # spaces leave no trace of an empty cell
        yield lambda row: len(row.cells) < titled
    before = [c - 1 for c in columns.money if c > 0 and c - 1 not in columns]
    if grid.delimiter == "," and not grid.header:
        is_cut = any(all(_look_like_one_number(row, c) for row in rows) for c in before)
        yield lambda row: is_cut and columns.time is None
    if narrowest < widest:
        texts = [c for c in before if not holds_numbers(c)]
        yield lambda row: len(row.cells) < widest and any(is_number(row.at(c)) for c in texts)
    if narrowest < widest and grid.delimiter == ",":
        cut = [c for c in columns.money if not (grid.header and holds_numbers(c + 1))]
        yield (
            lambda row: (
                len(row.cells) > narrowest and any(_look_like_one_number(row, c) for c in cut)
            )
        )


def misaligned(grid: Grid, columns: Columns, rows: Sequence[Row]) -> dict[int, str]:
    """By index."""
    return {
        at: f"row {row.number} ({row.text}) has {len(row.cells)} cells, which do not line up with"
        " the columns; quote a cell that holds the delimiter, or see --delimiter"
        for has_slipped in (
            () if grid.delimiter is None else _signs_of_slipping(grid, columns, rows)
        )
        for at, row in enumerate(rows)
        if row.cells and has_slipped(row)
    }

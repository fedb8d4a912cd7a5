"""Finds rows of delimited text whose cells may have slipped into other columns."""

import re
from collections.abc import Callable, Iterator, Sequence

from pyverify.files.notation.amounts import is_number
from pyverify.files.plan import Plan
from pyverify.files.read.table import Row
from pyverify.files.understand.sample import SAMPLE_ROWS


def _look_like_one_number(row: Row, column: int) -> bool:
    """The end of this cell, a comma, and the next cell."""
    pair = f"{str(row.at(column)).rpartition(' ')[2]},{row.at(column + 1)}"
    return bool(re.search(r"\d,\d", pair)) and is_number(pair)


def _signs_of_slipping(
    plan: Plan, delimiter: str, rows: Sequence[Row]
) -> Iterator[Callable[[Row], bool]]:
    columns = plan.columns
    widths = {len(row.cells) for row in rows if row.cells}
    narrowest, widest = min(widths, default=0), max(widths, default=0)
    titled = max((n + 1 for n, title in enumerate(plan.header) if title), default=widest)

    def holds_numbers(column: int) -> bool:
        sample = rows[:SAMPLE_ROWS]
        return 2 * sum(is_number(row.at(column)) for row in sample) > len(sample)

    if widest > titled:
        yield lambda row: any(cell != "" for cell in row.cells[titled:])
    if delimiter in ("  ", " "):  # spaces leave no trace of an empty cell
        yield lambda row: len(row.cells) < titled
    before = [c - 1 for c in columns.money if c > 0 and c - 1 not in columns]
    if delimiter == "," and not plan.header:
        is_cut = any(all(_look_like_one_number(row, c) for row in rows) for c in before)
        yield lambda row: is_cut and columns.time is None
    if narrowest < widest:
        texts = [c for c in before if not holds_numbers(c)]
        yield lambda row: len(row.cells) < widest and any(is_number(row.at(c)) for c in texts)
    if narrowest < widest and delimiter == ",":
        cut = [c for c in columns.money if not (plan.header and holds_numbers(c + 1))]
        yield (
            lambda row: (
                len(row.cells) > narrowest and any(_look_like_one_number(row, c) for c in cut)
            )
        )


def misaligned(plan: Plan, delimiter: str, rows: Sequence[Row]) -> dict[int, str]:
    """By row number."""
    return {
        row.number: f"{plan.row_name(row)} has {len(row.cells)} cells, which do not line up with"
        " the columns; quote a cell that holds the delimiter, or see --delimiter"
        for has_slipped in _signs_of_slipping(plan, delimiter, rows)
        for row in rows
        if row.cells and has_slipped(row)
    }

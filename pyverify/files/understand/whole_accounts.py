"""Fetches all rows of some accounts of a long book, since a statement can be judged only whole."""

from collections.abc import Collection, Sequence
from functools import partial
from itertools import groupby, islice

import numpy as np

from pyverify.files.notation.words import Kind, Role, kind_of
from pyverify.files.read.table import Column, EachPart, Indices, Part, Row
from pyverify.files.understand.sample import Sample
from pyverify.files.understand.survey import dormant_columns, holds_something

_FIRST_ACCOUNTS, _MOST_ACCOUNTS, _MOST_ROWS = 20, 100, 50_000
_PLAIN_KINDS = {None, Kind.LEND, Kind.REPAY}


def _rows_named(column: Column, names: Collection[str]) -> Indices:
    if isinstance(column, list):
        return np.flatnonzero([str(cell) in names for cell in column])
    import pyarrow.compute as pc

    from pyverify.files.read.buffers import numbers_in, strings_of

    texts = pc.utf8_trim_whitespace(column.cast("string"))
    return np.flatnonzero(
        numbers_in(pc.is_in(texts, strings_of(list(names))).cast("int8"), np.int8)
    )


def _rows_of(by: int, names: Collection[str], part: Part) -> list[Row]:
    found = (each.rows(_rows_named(each.column(by), names)[:_MOST_ROWS]) for each in part.batches())
    return [row for rows in found for row in rows]


def _accounts_with_news(sample: Sample, witnesses: Sequence[Row], by: int) -> list[str]:
    """Each has a kind of row, or a filled column, that the first rows lack."""
    column, dormant = sample.plan.columns.type, dormant_columns(sample)

    def traits(row: Row) -> set[object]:
        filled: set[object] = {c for c in dormant if holds_something(row.at(c))}
        return filled | {None if column is None else kind_of(row.at(column))}

    seen, names = set[object]().union(*map(traits, sample.body)), []
    for row in witnesses:
        if new := traits(row) - seen:
            seen |= new
            names.append(str(row.at(by)))
    return names


def of_whole_accounts(sample: Sample, witnesses: Sequence[Row], each_part: EachPart) -> list[Row]:
    """Nothing if the first rows will do."""
    plan = sample.plan
    if (by := plan.columns.by) is None:
        return []
    news = _accounts_with_news(sample, witnesses, by)
    runs = [name for name, _ in groupby(str(row.at(by)) for row in sample.body)]
    is_grouped = len(runs) == len(set(runs)) <= len(sample.body) / 2
    labels = [] if plan.columns.type is None else sample.cells[plan.columns.type]
    has_values = plan.columns.balance is not None or sample.numeric(
        Role.BALANCE, Role.VALUE, Role.UNITS
    )
    if not news and (is_grouped or not (has_values or set(map(kind_of, labels)) - _PLAIN_KINDS)):
        return []
    names = {*islice(dict.fromkeys(runs), _FIRST_ACCOUNTS), *news[:_MOST_ACCOUNTS]}
    found = each_part(partial(_rows_of, by, names), sample.table.parts)
    last = plan.last_row or sample.table.length
    return [row for rows in found for row in rows if plan.first_row <= row.number <= last]

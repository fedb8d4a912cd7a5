"""Settles how the table writes its amounts and times, and drafts the settings that say so."""

from collections.abc import Mapping, Sequence
from contextlib import suppress

import numpy as np

from pyverify.files.convert.amounts import figures_in
from pyverify.files.errors import FileError, Unsettled
from pyverify.files.notation.amounts import settle_numbers, shows_its_mark
from pyverify.files.notation.cells import Cell, listed, quoted
from pyverify.files.notation.dates import compact_month, settle_dates, shows_its_order
from pyverify.files.notation.periods import period_in, unit_of
from pyverify.files.notation.words import Role, role_of, unit_in_title
from pyverify.files.options import Options, valuation_in
from pyverify.files.plan import Plan
from pyverify.files.read.table import Row
from pyverify.files.settings import as_settings
from pyverify.files.understand.sample import mostly
from pyverify.files.understand.time_columns import is_time


def _distinct(rows: Sequence[Row], columns: Sequence[int]) -> list[Cell]:
    return list(dict.fromkeys(row.at(column) for column in columns for row in rows))


def _settle_mark(plan: Plan, payments: Sequence[Row], mark: str | None) -> None:
    money = [*plan.columns.money, *plan.added]
    cells = _distinct(payments, money)
    try:
        plan.numbers = settle_numbers(cells, mark)
    except Unsettled as error:
        balances = [c for c, title in enumerate(plan.header) if role_of(title) == Role.BALANCE]
        with suppress(Unsettled):
            plan.numbers = settle_numbers(cells + _distinct(payments, balances))
            return
        row, column = next((r, c) for r in payments for c in money if r.at(c) == error.cell)
        raise FileError(
            "\n".join([f"{plan.place(row, column)} {error}", *plan.questions])
        ) from None


def settle_amounts(plan: Plan, payments: Sequence[Row], options: Options) -> None:
    rules = plan.statement
    rules.opening, rules.closing = (
        valuation_in(options, "opening"),
        valuation_in(options, "closing"),
    )
    _settle_mark(plan, payments, options.get("decimal"))

    def values(column: int) -> np.ndarray:
        return figures_in([row.at(column) for row in payments], plan.numbers).amounts.values

    columns = plan.columns
    if (
        columns.direction is not None
        and columns.amount is not None
        and (values(columns.amount) < 0).any()
    ):
        plan.columns = columns._replace(direction=None)
    if columns.debit is None or columns.credit is None:
        return
    debits, credits = values(columns.debit), values(columns.credit)
    has_plus, has_minus = (debits > 0).any(), (debits < 0).any()
    if has_plus and has_minus and not options.get("debit_sign"):
        raise FileError(
            f"{plan.place(payments[int(np.argmax(debits < 0))], columns.debit)} is negative, and"
            " other debits are positive; give --debit-sign plus if it is a reversal, or"
            " --debit-sign minus"
        )
    plan.debit_sign = (
        1 if (options.get("debit_sign") or ("plus" if has_plus else "minus")) == "plus" else -1
    )
    if has_plus and not has_minus and (credits < 0).any() and not (credits > 0).any():
        plan.credit_sign = -1


def _settle_periods(
    plan: Plan, column: int, cells: Mapping[Cell, int], payments: Sequence[Row]
) -> None:
    readable = [cell for cell in cells if is_time(cell, plan)]
    if not readable:
        plan.hints.append(
            "Only if the rows are evenly spaced, and the oldest is first, give --periodic."
        )
    if len(units := sorted(set(map(unit_of, readable)) - {""})) > 1:
        raise FileError(
            f"{plan.column_name(column)} mixes the units {listed(list(map(quoted, units)))}"
        )
    plan.counts_months = mostly(compact_month, readable)
    if plan.counts_months:
        plan.notes.append("The periods are months, so the rate is per month.")
    if plan.columns.by is not None:
        return
    steps = np.diff(
        [period_in(row.at(column)) or 0 for row in payments if is_time(row.at(column), plan)]
    )
    is_cyclic = (units[0] if units else unit_in_title(plan.title(column))) in (
        "month",
        "quarter",
        "week",
        "day",
    )
    is_repeated = len(readable) <= len(steps)
    if (
        (steps < 0).any()
        and (steps > 0).any()
        and not plan.counts_months
        and (is_cyclic or is_repeated)
    ):
        row = payments[int(np.argmax(steps < 0)) + 1]
        plan.doubts.append(
            f"The periods start again in {plan.row_word} {row.number}, and equal ones were added"
            " up. If they belong to another year or another stream, see --date, --by and"
            " --last-row."
        )


def settle_times(
    plan: Plan, payments: Sequence[Row], later: Mapping[Cell, int], options: Options
) -> None:
    """`later` has the times of the rows beyond the first ones."""
    if (column := plan.columns.time) is None or plan.columns.month is not None:
        return
    cells = {row.at(column): row.number for row in reversed(payments)}
    cells = dict(reversed(cells.items())) | {
        cell: n for cell, n in later.items() if cell not in cells
    }
    if plan.columns.date is None:
        return _settle_periods(plan, column, cells, payments)
    order, first_year = options.get("date_order"), options.get("first_year")
    try:
        plan.dates = settle_dates(list(cells), order, first_year)
    except Unsettled as error:
        place = f"{plan.row_word} {cells[error.cell]}, {plan.column_name(column)}"  # type: ignore[index]
        plan.questions.append(f"{place}: {quoted(error.cell)} {error}")
        plan.dates = plan.dates._replace(first_year=1969)
    plan.dates = plan.dates._replace(takes_numbers=options.get("date") is not None)
    if plan.dates.first_year and not first_year:
        plan.notes.append(
            f"Two-digit years count from {plan.dates.first_year}; --first-year changes that."
        )
    if plan.dates.is_monthly:
        plan.notes.append("Each month or quarter stands for its first day.")


def draft_settings(plan: Plan, payments: Sequence[Row], options: Options) -> None:
    """The styles that this file shows, and the next may not. Saved columns would silence doubts."""
    found, columns = dict[str, object](), plan.columns
    if any(map(shows_its_mark, _distinct(payments[:1000], columns.money))):
        found["decimal"] = plan.numbers.mark
    if columns.date is not None and any(map(shows_its_order, _distinct(payments, [columns.date]))):
        found["date_order"] = plan.dates.order
    plan.settings = found | as_settings(options)

"""Doubts about single rows and titles that do not fit the others."""

from collections import Counter
from itertools import product

import numpy as np

from pyverify.files.notation.cells import quoted
from pyverify.files.notation.words import Kind, Role, says
from pyverify.files.options import Options
from pyverify.files.plan import Meaning, means_flag
from pyverify.files.understand.arithmetic import ENOUGH_ROWS, agree
from pyverify.files.understand.payments import Payments
from pyverify.files.understand.sample import Sample

_LONGEST_PAUSE_IN_DAYS = 50 * 365


def _doubt_far_date(sample: Sample, payments: Payments) -> None:
    plan, is_paid = sample.plan, payments.is_paid
    rows, times = np.flatnonzero(is_paid), payments.times[is_paid]
    if (column := plan.columns.date) is None or len(times) < ENOUGH_ROWS:
        return
    order = np.argsort(times)
    for alone, next_to in (order[0], order[1]), (order[-1], order[-2]):
        if abs(times[alone] - times[next_to]) > _LONGEST_PAUSE_IN_DAYS:
            plan.doubts.append(
                f"The date in {plan.row_name(payments.rows[rows[alone]])} is over 50 years from all"
                f" others. If it is no slip, give {plan.flag('date', column)}."
            )


def _doubt_repeated_row(sample: Sample, payments: Payments) -> None:
    """Equal rows are ordinary, unless they also share what is otherwise a number of their own."""
    plan, rows = sample.plan, payments.rows
    for column in sample.free(Role.ID)[:3]:
        counts = Counter(row.at(column) for row in rows)
        twins = Counter(
            tuple(row.cells) for row in rows if counts[row.at(column)] > 1 and row.at(column) != ""
        )
        if len(counts) > len(rows) / 2 and twins and min(twins.values()) > 1:
            row = next(row for row in reversed(rows) if tuple(row.cells) in twins)
            plan.doubts.append(
                f"The {plan.row_name(row)} repeats another, with its {quoted(plan.title(column))},"
                f" and both counted. Remove one, or give {plan.flag('where', column, '=*')}."
            )
            return


def _doubt_gains(sample: Sample, payments: Payments) -> None:
    """Beside a sale, or as the sum of the rest, a profit or a write-off is no further cash."""
    plan, rows = sample.plan, payments.of(Kind.GAIN) & payments.is_paid
    word = payments.label(rows)
    is_their_sum = agree(payments.amounts[rows].sum(), payments.changes[~rows].sum())
    is_no_cash = rows.any() and (is_their_sum or payments.of(Kind.SELL, Kind.REPAY).any())
    if is_no_cash and plan.told(word) is None and plan.meaning_of(word) == Meaning.SIGNED:
        plan.doubts.append(
            f"{quoted(word)} counted as a payment. If no money moved, give"
            f" {means_flag(word, 'skip')}; if it did, {means_flag(word, 'signed')}."
        )


def _doubt_titles(sample: Sample, options: Options) -> None:
    plan = sample.plan
    money = [*plan.columns.money, *plan.added]
    scales = {
        scale
        for c, scale in product(money, ("thousands", "millions"))
        if says(scale, plan.title(c))
    }
    if len(scales) > 1:
        plan.doubts.append(
            "One column of amounts is headed in thousands and another in millions; bring them to"
            " one unit."
        )
    for column in sample.numeric() if options.get("amount") is None else ():
        if says("repeats", plan.title(column)) and (sample.figures(column) > 1).any():
            plan.doubts.append(
                f"Each amount counted once, whatever {plan.column_name(column)} says. Give each"
                f" payment its own row, or confirm with {plan.flag('amount', money[0])}."
            )


def doubt_oddities(sample: Sample, payments: Payments, options: Options) -> None:
    if options.get("date") is None:
        _doubt_far_date(sample, payments)
    _doubt_repeated_row(sample, payments)
    _doubt_gains(sample, payments)
    _doubt_titles(sample, options)

"""Whether the payments are a whole investment, from its first outlay to what it is worth now."""

from collections.abc import Sequence
from datetime import date, timedelta

import numpy as np

from pyverify.files.errors import FileError
from pyverify.files.notation.amounts import is_number
from pyverify.files.notation.words import Kind, Role
from pyverify.files.plan import Plan
from pyverify.files.read.table import Row
from pyverify.files.understand.arithmetic import ENOUGH_ROWS, agree
from pyverify.files.understand.payments import Payments
from pyverify.files.understand.sample import Sample

# Of ln(1 + rate): beyond about -78 % and 350 % a year, a list of transactions is seldom a whole.
_LARGEST_LIKELY_FORCE = 1.5


def _time(plan: Plan, time: int) -> date | int:
    return int(time) if plan.columns.date is None else date(1970, 1, 1) + timedelta(int(time))


def check_undated_values(
    plan: Plan, payments: Payments, rows: Sequence[Row], values: Sequence[float]
) -> None:
    rules, causes, flags = plan.statement, [], []
    first = min(row.number for row in payments.rows)
    for row, value in zip(rows, values, strict=True):
        is_opening = (row.number < first) != payments.is_reversed
        name, time = (
            ("opening", payments.times[0]) if is_opening else ("closing", payments.times[-1])
        )
        if getattr(rules, name) or (plan.columns.balance is not None and not rules.has_trades):
            continue
        causes.append(
            f"{plan.row_name(row)} is {'an' if is_opening else 'a'} {name} value without its time"
        )
        flags.append(f"--{name} {abs(value):.15g}@{_time(plan, time)}")
    if causes and plan.columns.by is None:
        raise FileError(
            f"{', and '.join(causes[:2])}; give {' '.join(flags[:2])}, or with another time after the @"
        )
    plan.skip(rows, "a value without its time", is_doubtful=bool(causes))


def _why_incomplete(sample: Sample, payments: Payments) -> str | None:
    """For a list of transactions with labels. Bare amounts are taken at their word."""
    plan = sample.plan
    amounts, times = payments.amounts[payments.is_paid], payments.times[payments.is_paid]
    if plan.columns.date is None or len(amounts) < 2 or len(set(np.sign(amounts))) < 2:
        return None
    if parties := [c for c in sample.free(Role.PARTY) if sample.cells[c]]:
        return f"With {plan.column_name(parties[0])} it looks like a bank's export"
    if not (sample.texts() or plan.columns.type is not None) or len(amounts) < ENOUGH_ROWS:
        return None
    is_in = np.sign(amounts) == np.sign(amounts[0])
    paid, back = abs(amounts[is_in].sum()), abs(amounts[~is_in].sum())
    if agree(paid, back):
        return (
            "The amounts add up to 0, as on an account that was emptied, so the rate is 0 %. If some"
            " are interest, give --means WORD=internal"
        )
    is_earning = payments.of(Kind.INCOME, Kind.COST)[payments.is_paid][-1]
    if back < paid and (is_in[-1] or is_earning):
        return "Less came back than was paid in, and the last row is no sale or repayment"
    spread = np.average(times[~is_in], weights=amounts[~is_in]) - np.average(
        times[is_in], weights=amounts[is_in]
    )
    if abs(np.log(back / paid)) * 365 > _LARGEST_LIKELY_FORCE * spread:
        return (
            "The payments in and out are too close in time, or too unequal, for a whole investment"
        )
    return None


def check_completeness(sample: Sample, payments: Payments) -> None:
    plan, rules = sample.plan, sample.plan.statement
    is_valued = rules.closing or plan.columns.balance is not None or payments.is_value.any()
    if is_valued or rules.needs_closing:
        return
    if outside := [row for row in plan.values_outside if any(map(is_number, row.filled))]:
        plan.doubts.append(
            f"The {plan.rows_named(outside)} may state what the account is worth, which was left out;"
            " see --opening and --closing."
        )
    elif plan.columns.by is None and sample.is_whole and (why := _why_incomplete(sample, payments)):
        plan.doubts.append(
            f"{why}. A current account has no rate of return. If it is an investment that lacks its"
            " closing value, give --closing VALUE@DATE; if nothing is left, --closing 0."
        )

"""Totals, results and remarks among or below the payments. Each total's figure is checked."""

import re
from bisect import bisect
from collections import defaultdict
from collections.abc import Sequence
from decimal import Decimal

from pyverify.files.notation.amounts import is_blank, is_number
from pyverify.files.notation.cells import Cell, quoted
from pyverify.files.notation.dates import hints_at_a_date
from pyverify.files.notation.words import VALUES, Kind, Role, kind_of, role_of
from pyverify.files.plan import Plan, printable
from pyverify.files.read.table import Row
from pyverify.files.understand.arithmetic import agree
from pyverify.files.understand.layout import may_be_a_value
from pyverify.files.understand.payments import net_amounts
from pyverify.files.understand.rows import has_amount, summary_kind
from pyverify.kernels.inputs import Floats


class _Sums:
    def __init__(self, plan: Plan, payments: Sequence[Row]):
        self.plan, self.payments = plan, payments
        self.numbers = [row.number for row in payments]
        self.amounts = net_amounts(plan, payments)
        self.start = 0
        """Of the payments since the last total."""

    def so_far(self, row: Row) -> float:
        return float(self.amounts[: bisect(self.numbers, row.number - 1)].sum())

    def explain(self, row: Row, least: int = 1) -> bool:
        """Whether its figure is the sum since the last total, or since the start."""
        stop, figure = bisect(self.numbers, row.number - 1), net_amounts(self.plan, [row])[0]
        parts = self.amounts[self.start : stop], self.amounts[:stop]
        if is_sum := any(len(part) >= least and agree(part.sum(), figure) for part in parts):
            self.start = stop
        return is_sum


def _that_are_sums(plan: Plan, payments: Sequence[Row], labelled: Sequence[Row]) -> list[Row]:
    """Of the rows above them, or of all in their account."""
    labelled = labelled[-1:] if len(labelled) == len(payments) else labelled
    by, numbers = plan.columns.by, {row.number for row in labelled}
    accounts: dict[Cell, list[Row]] = defaultdict(list)
    for row in (each for each in payments if each.number not in numbers):
        accounts["" if by is None else row.at(by)].append(row)
    sums: dict[Cell, _Sums] = {}
    totals = []
    for row in labelled:
        if (name := "" if by is None else row.at(by)) in accounts:
            own = sums[name] = sums.get(name) or _Sums(plan, accounts[name])
            if own.explain(row) or agree(own.amounts.sum(), net_amounts(plan, [row])[0]):
                totals.append(row)
    return totals


def _dated_totals(plan: Plan, payments: list[Row], is_whole: bool) -> list[Row]:
    """A payment to Total is kept, unless its figure is the sum."""
    if plan.columns.time is None:
        return []
    texts = [
        c for c in range(len(payments[0].cells)) if c not in plan.columns or c == plan.columns.type
    ]
    words = {
        cell
        for c in texts
        for cell in {row.at(c) for row in payments}
        if len(str(cell)) < 30 and kind_of(cell) == Kind.TOTAL
    }
    labelled = [row for row in payments if any(row.at(c) in words for c in texts)] if words else []
    if not labelled:
        return []
    totals = _that_are_sums(plan, payments, labelled) if is_whole else []
    # A bare Total among other names may be the company.
    is_a_name = is_whole and not totals and {str(w).lower() for w in words} == {"total"}
    column = next(c for c in texts if labelled[0].at(c) in words)
    found = {row.number for row in totals}
    rows = [row for row in labelled if row.number not in found and len(labelled) < len(payments)]
    is_kept = any(each.column == column and each.wanted for each in plan.filters)
    if rows and not is_kept and not (is_a_name and role_of(plan.title(column)) != Role.TYPE):
        pattern = printable(re.sub(r"\W.*", "*", str(rows[0].at(column))))
        without, everything = (plan.flag("where", column, end) for end in (f"!={pattern}", "=*"))
        plan.doubts.append(
            f"The {plan.rows_named(rows)} may be totals, but counted as payments. Give {without} to"
            f" leave them out, or {everything} to keep them."
        )
    return totals


def _is_text_only(row: Row, plan: Plan) -> bool:
    cells = [row.at(c) for c in (*plan.columns.money, plan.columns.time) if c is not None]
    return not any(
        cell != "" and not is_blank(cell) and (may_be_a_value(cell) or hints_at_a_date(cell))
        for cell in cells
    )


def _doubt_last_amount(plan: Plan, payments: Sequence[Row], amounts: Floats) -> None:
    if len(payments) > 2 and amounts[-1] and agree(amounts[:-1].sum(), amounts[-1]):
        plan.doubts.append(
            "The last amount is the sum of the others. It was read as a payment; give --last-row"
            f" {payments[-2].number} if it is a total, or --last-row {payments[-1].number} if not."
        )


def skip_summaries(
    plan: Plan, payments: list[Row], odd: list[Row], *, is_whole: bool
) -> tuple[list[Row], list[Row]]:
    """The payments without their totals, and the rows that give a value without its time."""
    totals = _dated_totals(plan, payments, is_whole)
    numbers = {row.number for row in totals}
    payments = [row for row in payments if row.number not in numbers]
    sums, last, values = _Sums(plan, payments), payments[-1].number, list[Row]()
    skipped: dict[tuple[str, bool], list[Row]] = defaultdict(list)
    skipped["a total", False] = totals
    time, is_past_the_end, results = plan.columns.time, False, []
    for before, row in zip([payments[-1], *odd], odd, strict=False):
        kind, is_below, is_paid = summary_kind(row, plan), row.number > last, has_amount(row, plan)
        is_past_the_end |= is_below and row.number > max(before.number, last) + 1
        if time is not None and may_be_a_value(row.at(time)) and row.at(time) != "" and not kind:
            continue
        if kind == Kind.TOTAL and time is None and not is_below:
            plan.faults[row.number] = (
                f"{plan.row_name(row)} is a total among the payments; leave it out with --where"
            )
        elif kind == Kind.RESULT:
            results.append(row)
        elif (
            is_paid
            and (kind or (is_below and row.at(time or 0) == ""))
            and sums.explain(row, 1 + (not kind))
        ):
            is_account = kind in VALUES and sums.so_far(row) * sums.amounts[0] > 0
            (values if is_account else skipped["a total", False]).append(row)
        elif kind in VALUES and is_paid:
            values.append(row)
        elif kind == Kind.TOTAL and is_paid and is_whole:
            total = Decimal(f"{sums.so_far(row):.14g}")
            why = (
                f"taken for a total, though the amounts add up to {quoted(total)}. If it is what"
                " the investment is worth, give --closing"
            )
            skipped[why, plan.statement.closing is None].append(row)
        elif kind:
            plan.values_outside += (
                [row] if kind in VALUES and any(map(is_number, row.filled)) else []
            )
            skipped["a total" if kind == Kind.TOTAL else "no payment", False].append(row)
        elif _is_text_only(row, plan) and (
            is_below or all(is_blank(row.at(c)) for c in plan.columns.money)
        ):
            is_doubtful = not is_below and any(map(hints_at_a_date, row.filled))
            skipped["no time and no amount", is_doubtful].append(row)
        elif is_past_the_end:
            why = (
                f"below the table, and without a time. If it is no payment, give --last-row {last}"
            )
            skipped[why, is_paid].append(row)
        else:
            continue
        is_past_the_end |= is_below
    if results and skipped["a total", False]:
        plan.skip(sorted(skipped.pop(("a total", False)) + results), "totals and results")
    else:
        plan.skip(results, "a result, and no payment")
    for (why, is_doubtful), rows in skipped.items():
        plan.skip(rows, why, is_doubtful=is_doubtful)
    if any(
        row.number > last and row.number not in plan.skipped and row not in values for row in odd
    ):
        plan.hints.append(f"If the table ends in {plan.row_word} {last}, give --last-row {last}.")
    if time is None and is_whole and plan.columns.by is None and plan.last_row is None:
        _doubt_last_amount(plan, payments, sums.amounts)
    return payments, values

"""Turns each account's statement into its cash flow: the payments, between two valuations."""

from collections import Counter
from dataclasses import replace
from decimal import localcontext
from itertools import pairwise

import numpy as np

from pyverify.files.convert.amounts import BINARY, EXACT, Amounts
from pyverify.files.convert.ledger import WHOLE_ACCOUNT, Entries, Fault, Ledger
from pyverify.files.convert.valuations import Account, Findings, Incomplete, Value
from pyverify.files.plan import ROWS_NAMED, Meaning, Plan
from pyverify.files.read.table import Row

_BEFORE, _AFTER = 0, 2


def _in_order_of_time(entries: Entries, plan: Plan) -> tuple[Entries, np.ndarray]:
    """And where each was. Without times, an account's rows are numbered."""
    position = np.arange(len(entries))
    if entries.times is None:
        order = np.argsort(entries.accounts, kind="stable")
        ordered = entries[order]
        assert ordered.meanings is not None
        starts = np.searchsorted(ordered.accounts, ordered.accounts)
        is_last = np.append(ordered.accounts[1:] != ordered.accounts[:-1], True)[: len(order)]
        counts = (ordered.meanings < Meaning.INTERNAL) | (starts == position) | is_last
        before = np.cumsum(counts) - counts
        times = (before - before[starts]).astype(np.int32)
        return replace(ordered, times=times), order
    account_steps = np.diff(entries.accounts)
    is_in_order = (account_steps >= 0).all() and (
        np.diff(entries.times)[account_steps == 0] >= 0
    ).all()
    if is_in_order and not plan.statement.is_reversed:
        return entries, position
    order = np.lexsort(
        (-position if plan.statement.is_reversed else position, entries.times, entries.accounts)
    )
    return entries[order], order


def _by_its_balances(entries: Entries, step: int) -> np.ndarray | None:
    """An order in which the first day starts, and the last one ends, with the right row.

    Within a day, only the balances tell the order. None if the present one will do.
    """
    if not step or entries.balances is None or entries.growth is not None:
        return None
    times, order = np.asarray(entries.times), np.arange(len(entries))
    after = np.round(entries.balances.values, 2)
    before = np.round(entries.balances.values - step * entries.amounts.values, 2)
    for edge, own, others in (0, before, after), (-1, after, before):
        day = np.flatnonzero(times == times[edge])
        if len(day) > 1 and not np.isnan(after[day]).any():
            loose = Counter(own[day].tolist()) - Counter(others[day].tolist())
            if len(loose) == 1 and own[order[edge]] not in loose:
                at = int(
                    np.flatnonzero((own[order] == next(iter(loose))) & (times == times[edge]))[0]
                )
                order[[edge, at]] = order[[at, edge]]
    return None if (np.diff(order) == 1).all() else order


def _needs_a_look(entries: Entries, starts: np.ndarray, plan: Plan) -> np.ndarray:
    """A book of loans that all end at 0 should not pay for a look at each."""
    rules, balances = plan.statement, entries.balances
    assert entries.meanings is not None
    if rules.step or rules.needs_closing or entries.units is not None or plan.columns.by is None:
        return np.ones(len(starts) - 1, bool)
    needs = np.logical_or.reduceat(entries.meanings >= Meaning.VALUE, starts[:-1])
    if balances is not None:
        first, paid = abs(balances.values[starts[:-1]]), abs(entries.amounts.values[starts[:-1]])
        needs |= (balances.values[starts[1:] - 1] != 0) | ~(first <= 1.5 * paid)
    return np.asarray(needs)


def settle_statements(ledger: Ledger, plan: Plan) -> Findings:
    """Leaves only payments in the ledger, in the order of the file, and the values around them."""
    entries, positions = _in_order_of_time(ledger.entries, plan)
    assert entries.times is not None
    assert entries.meanings is not None
    assert entries.rows is not None
    starts = np.append(np.flatnonzero(np.diff(entries.accounts, prepend=-1)), len(entries))
    # A lone stream's deeper cause is named with its bad cells.
    findings = Findings()
    faulty = set() if plan.columns.by is None else {fault.account for fault in ledger.faults}
    added: list[tuple[int, int, Value]] = []
    is_interim = entries.meanings >= Meaning.VALUE
    needs = _needs_a_look(entries, starts, plan) if len(entries) else np.empty(0, bool)
    for (start, stop), is_needed in zip(pairwise(starts.tolist()), needs, strict=True):
        if not is_needed or (code := int(entries.accounts[start])) in faulty:
            continue
        own = entries[start:stop]
        with np.errstate(all="ignore"):
            order = _by_its_balances(own, plan.statement.step)
        account = Account(own if order is None else own[order], plan, findings)
        try:
            with localcontext(EXACT), np.errstate(all="ignore"):
                values = account.valuations()
        except Incomplete as refusal:
            ledger.faults.append(Fault(WHOLE_ACCOUNT, code, str(refusal)))
            continue
        is_interim[start:stop][account.used if order is None else order[account.used]] = False
        for side, name, value in zip(
            (_BEFORE, _AFTER), ("opening", "closing"), values, strict=True
        ):
            if value and value.amount:
                added.append((side, start, value))
                text = (
                    f"The {name} value is {abs(value.amount):,f} at {plan.when(value.time)},"
                    f" from {value.origin}."
                )
                findings.notes[name][code] = text
    if len(interim := np.sort(entries.rows[is_interim])):
        rows = [Row(number, []) for number in interim[:ROWS_NAMED].tolist()]
        ledger.omit("a valuation, and no payment", rows, len(interim))

    flows = np.flatnonzero(entries.meanings < Meaning.INTERNAL)
    flows = flows[np.argsort(positions[flows])]
    sources = np.array([start for _, start, _ in added], int)
    amounts = Amounts.of([value.amount for _, _, value in added])
    amounts.places[entries.amounts.places[sources] == BINARY] = BINARY
    times = np.array([value.time for _, _, value in added], np.int32)
    sides = np.array([1] * len(flows) + [side for side, _, _ in added], np.int8) if added else None
    plain = Entries(entries.accounts, entries.amounts, entries.times, entries.currencies)
    extra = replace(plain[sources], amounts=amounts, times=times)
    whole = Entries.joined([plain[flows], extra])
    if ledger.entries.times is None and not added:
        whole = replace(whole, times=None)
    ledger.entries = whole if sides is None else whole[np.argsort(sides, kind="stable")]
    return findings

"""The checks that need all rows of an account: its name, its currency and its statement."""

import unicodedata
from collections import defaultdict
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pyverify.files.convert.ledger import WHOLE_ACCOUNT, Entries, Fault, Ledger
from pyverify.files.convert.statements import settle_statements
from pyverify.files.convert.valuations import Findings
from pyverify.files.notation.cells import listed, quoted, trimmed
from pyverify.files.notation.currencies import distinct_currencies, mixed_currencies
from pyverify.files.plan import Plan
from pyverify.files.read.table import Column

NO_ACCOUNT = "names no account, so some account may lack this payment"


@dataclass(frozen=True)
class Accounts:
    """What the solver gets. The entries are payments, and none is of an account with a problem."""

    names: list[Any]
    entries: Entries
    problems: dict[int, str]
    ledger: Ledger
    """For what was left out, and each fault."""
    rows_read: int
    currencies: list[str]
    findings: Findings


def names_in(column: Column, plan: Plan) -> list[Any]:
    """Trimmed, and in one Unicode form."""
    names = column if isinstance(column, list) else column.to_pylist()
    if plan.has_numbered_accounts:
        return names
    return [unicodedata.normalize("NFC", trimmed(name or "")) for name in names]


def likeness(name: Any) -> str:
    text = str(name)
    return text.lower() if text.isascii() else unicodedata.normalize("NFKC", text).casefold()


def signs_by_account(entries: Entries, count: int) -> NDArray[np.int8]:
    """How many of the two signs each account has."""
    has = np.zeros((2, count), np.int8)
    for side, rows in zip(
        has, (entries.amounts.values > 0, entries.amounts.values < 0), strict=True
    ):
        side[entries.accounts[rows]] = 1
    result: NDArray[np.int8] = has.sum(axis=0, dtype=np.int8)
    return result


def _merged(ledger: Ledger, names: list[Any]) -> Ledger:
    known: dict[Any, int] = {}
    codes = [known.setdefault(name, len(known)) for name in names]
    if len(known) == len(names):
        return replace(ledger, names=names)
    return ledger.renamed(list(known), np.array(codes))


def _with_alike_names(ledger: Ledger, plan: Plan) -> tuple[Ledger, dict[str, str]]:
    """Two spellings are one account if either has no rate alone. Codes may differ only in case."""
    names = list(ledger.names)
    if plan.names == "exact" or len(set(keys := list(map(likeness, names)))) == len(names):
        return ledger, {}
    groups, doubts = defaultdict(list), {}
    for at, key in enumerate(keys):
        groups[key].append(at)
    signs = signs_by_account(ledger.entries, len(names))
    for group in (each for each in groups.values() if len(each) > 1):
        spellings = sorted(names[at] for at in group)
        is_one = plan.names == "alike" or signs[group].min() < 2
        for at in group if is_one else ():
            names[at] = spellings[0]
        if plan.names is None:
            doubts[spellings[0]] = (
                f"The names {listed(list(map(quoted, spellings)))} differ only in case or form, and"
                f" were read as {'one account' if is_one else 'separate accounts'}; give --names"
                " alike or --names exact."
            )
    return _merged(ledger, names), doubts


def _check_currencies(ledger: Ledger, plan: Plan) -> list[str]:
    """Returns all that occur."""
    entries, named = ledger.entries, ledger.currencies
    codes = np.zeros(len(entries), np.int8) if entries.currencies is None else entries.currencies
    present = np.flatnonzero(np.bincount(codes, minlength=1)) if len(named) > 1 else [0]
    everywhere = distinct_currencies(name for code in present for name in named[code])
    by_account: dict[int, set[str]] = defaultdict(set)
    for code in present if len(everywhere) > 1 else ():
        for account in np.flatnonzero(np.bincount(entries.accounts[codes == code])).tolist():
            by_account[account].update(named[code])
    column = plan.columns.money[0] if plan.columns.currency is None else plan.columns.currency
    for account, names in by_account.items():
        if len(names) > 1 and (flaw := mixed_currencies(names)):
            ledger.faults.append(
                Fault(WHOLE_ACCOUNT, account, f"{plan.column_name(column)} {flaw}")
            )
    return everywhere


def settled(ledger: Ledger, plan: Plan) -> Accounts:
    ledger, alike = _merged(ledger, names_in(ledger.names, plan)), dict[str, str]()
    if plan.columns.by is not None and not plan.has_numbered_accounts:
        ledger, alike = _with_alike_names(ledger, plan)
    is_present = np.zeros(len(ledger.names), bool)
    is_present[ledger.entries.accounts] = True
    is_present[[fault.account for fault in ledger.faults]] = True
    if not is_present.all():
        ledger = ledger.only(is_present, with_counts=True)
    names = ledger.names
    currencies = _check_currencies(ledger, plan)
    if (
        plan.columns.by is not None
        and (nameless := None if plan.has_numbered_accounts else "") in names
    ):
        text = f"a row of {plan.column_name(plan.columns.by)} {NO_ACCOUNT}"
        ledger.faults.append(Fault(WHOLE_ACCOUNT, names.index(nameless), text))
    rows_read = len(ledger.entries) + ledger.bad_rows
    findings = settle_statements(ledger, plan) if plan.is_statement else Findings()
    if alike:
        codes = {name: at for at, name in enumerate(names)}
        findings.doubts["names"] = {
            codes[name]: text for name, text in alike.items() if name in codes
        }
    ledger.faults.sort()
    problems = {fault.account: fault.text for fault in reversed(ledger.faults)}
    lengths = np.bincount(ledger.entries.accounts, minlength=len(names))
    for account in np.flatnonzero(lengths == 0).tolist():
        problems.setdefault(account, "has no payments")
    lengths[list(problems)] = 0
    entries = ledger.entries[lengths[ledger.entries.accounts] > 0] if problems else ledger.entries
    return Accounts(names, entries, problems, ledger, rows_read, currencies, findings)

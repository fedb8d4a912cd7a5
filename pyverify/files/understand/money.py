"""Finds the columns of the payments themselves."""

from itertools import permutations, product
from typing import Any

import numpy as np

from pyverify.files.errors import FileError
from pyverify.files.notation.amounts import is_number
from pyverify.files.notation.cells import Flaw, listed
from pyverify.files.notation.words import Kind, Role, kind_of, says
from pyverify.files.understand.arithmetic import ENOUGH_ROWS, runs, share_explained, sums_among
from pyverify.files.understand.sample import Sample

_SURE = Role.AMOUNT, Role.PERHAPS_AMOUNT
PAYMENTS = *_SURE, Role.DEBIT, Role.CREDIT, Role.PAID_IN, Role.PAID_OUT, Role.PART, None
_MOST_TO_COMBINE = 8
IN_THE_NET = "in the net amount already"


def _changes_sign(sample: Sample, column: int) -> bool:
    figures = sample.figures(column)
    return bool((figures > 0).any() and (figures < 0).any())


def _leave_out_running_sums(sample: Sample) -> None:
    accounts, payments = sample.accounts(), sample.numeric(*PAYMENTS)[: 3 * _MOST_TO_COMBINE]
    for total in sample.numeric(None, *_SURE)[: 3 * _MOST_TO_COMBINE]:
        others = (
            sample.figures(c) for c in payments if c != total and sample.roles[c] != Role.BALANCE
        )
        if any(runs(sample.figures(total), each, accounts) for each in others):
            is_cumulative = sample.roles[total] == Role.AMOUNT
            sample.roles[total] = Role.CUMULATIVE if is_cumulative else Role.BALANCE


def _may_be_interest(sample: Sample, column: int, payment: int) -> bool:
    gain, paid = (np.nansum(abs(sample.figures(c))) for c in (column, payment))
    is_titled = kind_of(sample.plan.title(column)) == Kind.INCOME
    return bool(gain and (is_titled or (sample.roles[column] is None and gain < paid)))


def _take_schedule(sample: Sample) -> None:
    """A balance that gains one column, the interest, and moves by another, the payment.

    The payment may need a second column: an extra payment, or the interest beside the principal.
    """
    plan, accounts = sample.plan, sample.accounts()
    numeric = sample.numeric(*PAYMENTS)[:_MOST_TO_COMBINE]
    named = [] if plan.columns.balance is None else [plan.columns.balance]
    balances = named or sample.numeric(Role.BALANCE, Role.VALUE, *PAYMENTS)[::-1][:_MOST_TO_COMBINE]
    found = []
    for balance, payment, growth in product(balances, plan.columns.money or numeric, numeric):
        owed, gain = sample.figures(balance), np.nan_to_num(sample.figures(growth))
        crosses_zero = (owed < -1).any() and (owed > 1).any()
        if (
            len({balance, payment, growth}) < 3
            or crosses_zero
            or not _may_be_interest(sample, growth, payment)
        ):
            continue
        sign = 1 if gain.sum() * np.nansum(owed) > 0 else -1
        extras = [
            c for c in numeric if c not in (balance, payment, growth) and sample.roles[c] in _SURE
        ]
        extras += (
            [growth]
            if kind_of(plan.title(payment)) == Kind.REPAY and sample.roles[payment] == Role.PART
            else []
        )
        for extra, step in product([None, *([] if plan.columns.money else extras)], (1, -1)):
            paid = sum(np.nan_to_num(sample.figures(c)) for c in (payment, extra) if c is not None)
            share = share_explained(owed, step * paid + sign * gain, accounts, ENOUGH_ROWS - 1)
            found.append(
                (
                    (
                        share,
                        extra is not None and says("extra", plan.title(extra)),
                        extra is None,
                        abs(np.nansum(sample.figures(payment))),
                    ),
                    balance,
                    payment,
                    growth,
                    extra,
                    step,
                    sign,
                )
            )
    if not found or (best := max(found, key=lambda each: each[0]))[0][0] <= 0.8:
        return
    _, balance, payment, growth, extra, step, sign = best
    sample.set(amount=payment, balance=balance, growth=growth)
    plan.added |= {} if extra is None else {extra: 1}
    plan.statement.step, plan.statement.growth_sign = step, sign
    plan.statement.paid_in = step if np.nansum(sample.figures(balance)) > 0 else -step


def _take_net(sample: Sample) -> None:
    """The column that the others add up to."""
    plan = sample.plan
    groups = sums_among(
        {c: sample.figures(c) for c in [*sorted([*sample.numeric(*PAYMENTS), *plan.columns.money])]}
    )
    members = sorted({c for group in groups for c in group})
    if not plan.columns.money:
        changing = [c for c in members if _changes_sign(sample, c)]
        titled = [c for c in changing or members if says("net", plan.title(c))]
        flows = [c for c in titled or changing if sample.roles[c] == Role.AMOUNT]
        nets = flows if len(titled) > 1 else titled or changing
        others = [c for c in sample.numeric(Role.AMOUNT) if c not in members]
        if (
            len(nets) != 1
            or (others and not (titled and flows))
            or any(says("net", plan.title(c)) for c in others)
        ):
            return
        sample.set(amount=nets[0])
    parts = set(plan.columns.money)
    for group in reversed(groups):
        is_net = group[-1] in parts or says("net", plan.title(plan.columns.money[0]))
        parts.update(group if is_net and parts.intersection(group) else ())
    plan.left_out |= dict.fromkeys(sorted(parts - plan.used), IN_THE_NET)


def _take_amount(sample: Sample, candidates: list[int]) -> None:
    """If it has to be asked for, the likeliest is the example."""

    def merit(column: int) -> tuple[bool, Any]:
        return _changes_sign(sample, column), np.count_nonzero(
            np.nan_to_num(sample.figures(column))
        )

    sample.take("amount", sorted(candidates, key=merit, reverse=True))


def _take_pair(sample: Sample, debits: list[int], credits: list[int]) -> None:
    example = f"{sample.plan.flag('debit', debits[0])} {sample.plan.flag('credit', credits[0])}"
    sample.take("debit", debits, example)
    sample.take("credit", credits, example)


def take_headed(sample: Sample, *, may_use_balance: bool) -> None:
    plan = sample.plan
    _leave_out_running_sums(sample)
    has_pair = (
        bool(sample.free(Role.DEBIT) and sample.free(Role.CREDIT)) or plan.columns.debit is not None
    )
    if may_use_balance and not has_pair and not plan.added:
        _take_schedule(sample)
    _take_net(sample)
    if plan.columns.money:
        return

    def filled(*roles: Role) -> list[int]:
        return [
            c
            for c in sample.free(*roles)
            if any(is_number(x) or isinstance(x, Flaw) for x in sample.cells[c])
        ]

    def side(*roles: Role) -> list[int]:
        return filled(*roles) or [c for c in sample.free(*roles) if not sample.cells[c]]

    debits, credits, amounts = side(Role.DEBIT), side(Role.CREDIT), filled(Role.AMOUNT)
    if debits and credits and filled(Role.DEBIT, Role.CREDIT):
        if amounts:
            raise FileError(
                "has amounts, and also debits and credits; choose with --amount, or with"
                " --debit and --credit"
            )
        return _take_pair(sample, debits, credits)
    if amounts:
        rivals = [
            c
            for c in sample.numeric(Role.PERHAPS_AMOUNT)
            if not _is_valuation(sample, c, amounts[0])
        ]
        amounts = [c for c in amounts if sample.is_numeric(c)] or amounts
        if len(amounts) == 1 and _changes_sign(sample, amounts[0]):
            rivals = [c for c in rivals if _changes_sign(sample, c)]
        return _take_amount(sample, amounts + rivals)
    withdrawals = [c for c in debits if kind_of(plan.title(c)) == Kind.WITHDRAWAL]
    paid_in, paid_out = sample.numeric(Role.PAID_IN), side(Role.PAID_OUT, Role.CREDIT) + withdrawals
    if not paid_in and filled(Role.PAID_OUT):
        paid_in, paid_out = (
            [c for c in credits if kind_of(plan.title(c)) == Kind.DEPOSIT],
            filled(Role.PAID_OUT),
        )
    if paid_in and paid_out and not any(_changes_sign(sample, c) for c in paid_in):
        _take_pair(sample, paid_in, paid_out)


def _is_valuation(sample: Sample, column: int, amount: int) -> bool:
    """Headed "value", always there, and starting at what was paid in."""
    values, paid = sample.figures(column), sample.figures(amount)
    return bool(
        kind_of(sample.plan.title(column)) == Kind.VALUE
        and len(values) >= ENOUGH_ROWS
        and (values >= 0).all()
        and values[0] == abs(paid[0])
        and (values[1:] != abs(paid[1:])).any()
    )


def _exclude_each_other(sample: Sample, columns: list[int]) -> bool:
    left, right = (np.nan_to_num(sample.figures(c)) for c in columns)
    return not (left * right).any() and not any(_changes_sign(sample, c) for c in columns)


def _take_confirmed_pair(sample: Sample) -> None:
    """Two columns under unknown headers, whose difference a third one adds up."""
    numeric, accounts = sample.numeric(*PAYMENTS)[:_MOST_TO_COMBINE], sample.accounts()
    for debit, credit in permutations(numeric, 2):
        if _exclude_each_other(sample, [debit, credit]):
            net = np.nan_to_num(sample.figures(credit)) - abs(np.nan_to_num(sample.figures(debit)))
            totals = [c for c in sample.numeric(None, Role.BALANCE) if c not in (debit, credit)]
            if any(runs(sample.figures(c), net, accounts) for c in totals):
                return sample.set(debit=debit, credit=credit)


def take_unheaded(sample: Sample) -> None:
    plan = sample.plan
    if not plan.columns.money:
        _take_confirmed_pair(sample)
    if plan.columns.money:
        return
    candidates = (
        sample.numeric(*PAYMENTS, Role.ACCOUNT, Role.PARTY)
        or [c for c in sample.free(*PAYMENTS) if any(map(is_number, sample.cells[c]))]
        or sample.numeric(Role.VALUE, Role.DATE, Role.STATUS)
        or sample.free(Role.AMOUNT)[:1]
    )
    if len(candidates) == 2 and not any(_changes_sign(sample, c) for c in candidates):
        first, second = sorted(candidates, key=lambda c: not np.nan_to_num(sample.figures(c))[0])
        raise FileError(
            "has more than one possible amount column:"
            f" {listed(list(map(plan.column_name, candidates)))}. If one is money out and the other"
            f" money in, give {plan.flag('debit', first)} {plan.flag('credit', second)}; otherwise"
            " choose with --amount"
        )
    _take_amount(sample, candidates)
    if not plan.columns.money:
        names = listed(list(map(plan.column_name, range(sample.width))), most=20)
        raise FileError(f"has no column of amounts among {names}; see --amount and --delimiter")

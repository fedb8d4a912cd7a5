"""Decides what each type of row means, and whether the table is the statement of an account."""

from collections.abc import Sequence

import numpy as np

from pyverify.files.errors import FileError
from pyverify.files.notation.cells import quoted
from pyverify.files.notation.words import PAYS_IN, PAYS_OUT, Kind
from pyverify.files.options import Options
from pyverify.files.plan import Meaning, Plan, means_flag
from pyverify.files.read.table import Row
from pyverify.files.understand import balances
from pyverify.files.understand.arithmetic import agree
from pyverify.files.understand.columns import is_declined
from pyverify.files.understand.completeness import check_completeness, check_undated_values
from pyverify.files.understand.payments import Payments, net_amounts, usual_sign
from pyverify.files.understand.sample import Sample

_TRANSFERS = Kind.DEPOSIT, Kind.WITHDRAWAL, Kind.TRANSFER
_TRADES = Kind.BUY, Kind.SELL, Kind.LEND, Kind.REPAY
_EARNINGS = Kind.INCOME, Kind.COST, Kind.GAIN
_OPPOSITES = (Kind.BUY, Kind.SELL), (Kind.DEPOSIT, Kind.WITHDRAWAL), (Kind.LEND, Kind.REPAY)
_VALUES = {Kind.VALUE: Meaning.VALUE, Kind.OPENING: Meaning.OPENING}


def _lacks_signs(plan: Plan, payments: Payments) -> bool:
    """And has words that can supply them."""
    amounts = payments.amounts[payments.told != Meaning.SIGNED]
    if (
        plan.columns.amount is None
        or plan.columns.direction is not None
        or plan.columns.growth is not None
    ):
        return False
    if (amounts > 0).any() and (amounts < 0).any():
        return False
    is_told = np.isin(payments.told, (Meaning.PAID_IN, Meaning.PAID_OUT)).any()
    has_both = payments.of(*PAYS_IN).any() and payments.of(*PAYS_OUT).any()
    words = {
        label for label, is_paid in zip(payments.labels, payments.is_paid, strict=True) if is_paid
    }
    return bool(is_told or has_both or (payments.is_value.any() and len(words) > 1))


def _sign_by_words(plan: Plan, payments: Payments) -> None:
    """Beside deposits, the words take the account's view: interest adds to it, and buying spends."""
    plan.kinds |= {None: Meaning.UNCLEAR}
    plan.kinds |= {kind: Meaning.PAID_IN for kind in PAYS_IN}
    plan.kinds |= {kind: Meaning.PAID_OUT for kind in PAYS_OUT}
    inside = (*_EARNINGS, *(_TRADES if payments.of(Kind.BUY, Kind.LEND).any() else ()))
    is_account = (payments.told == Meaning.INTERNAL).any() or (
        payments.of(Kind.DEPOSIT).any()
        and not (payments.is_paid & payments.of(*_TRADES) & ~payments.of(*inside)).any()
    )
    plan.statement.paid_in = plan.statement.paid_in or (1 if is_account else -1)
    inward = (payments.told == Meaning.PAID_IN) | payments.of(*PAYS_IN)
    signs = np.where(inward, 1, -1) * plan.statement.paid_in
    if payments.of(Kind.DEPOSIT).any():
        signs = np.where(payments.of(*inside), -signs, signs)
    is_clear = payments.tells_direction | np.isin(
        payments.told, (Meaning.PAID_IN, Meaning.PAID_OUT)
    )
    payments.amounts = np.where(is_clear, signs * abs(payments.amounts), payments.amounts)


def _check_opposites(plan: Plan, payments: Payments) -> None:
    for one, other in _OPPOSITES:
        if not payments.sign_of(one) or payments.sign_of(one) != payments.sign_of(other):
            continue
        if one != Kind.DEPOSIT and plan.statement.closing and payments.of(*_TRANSFERS).any():
            plan.statement.has_trades = True
            continue
        first, second = (payments.label(payments.of(kind)) for kind in (one, other))
        text = (
            f"{quoted(first)} and {quoted(second)} have the same sign, though other amounts have signs"
            f" of their own; give {means_flag(first, 'paid-in')} {means_flag(second, 'paid-out')}"
        )
        if one != Kind.DEPOSIT and payments.of(*_TRANSFERS).any():
            text += (
                f" {means_flag('*', 'skip')} for the rate of the trades, or --closing VALUE for that of"
                " the whole account"
            )
        if payments.share_known >= 0.8:
            raise FileError(text)
        plan.doubts.append(f"{text}.")


def _sign_of_paying_in(payments: Payments) -> int:
    first = np.flatnonzero(payments.is_paid)[:1]
    if payments.of(Kind.TRANSFER)[first].any() and not payments.of(Kind.DEPOSIT).any():
        return int(np.sign(payments.amounts[first[0]]))
    for inward, outward in (
        ((Kind.DEPOSIT,), (Kind.WITHDRAWAL,)),
        ((Kind.BUY, Kind.LEND), (Kind.SELL, Kind.REPAY)),
    ):
        if sign := payments.sign_of(*inward) or -payments.sign_of(*outward):
            return sign
    return 0


def _has_trades(plan: Plan, payments: Payments, paid_in: int) -> bool:
    """Whether money is paid in, and then spent on holdings inside the account."""
    spending = payments.sign_of(Kind.BUY, Kind.LEND) or -payments.sign_of(Kind.SELL, Kind.REPAY)
    transfers, trades = (abs(payments.amounts[payments.of(*k)]) for k in (_TRANSFERS, _TRADES))
    if not len(transfers) or not spending or spending != -paid_in or payments.share_known < 0.5:
        return False
    # A tenant's deposit pays for no house.
    return bool(plan.statement.step or transfers.sum() >= trades[0] / 2 or len(trades) > 2)


def _adds_up_to_its_value(payments: Payments, undated: Sequence[float]) -> bool:
    """Whether the opening value and all amounts give the closing value, or 0."""
    if payments.accounts.any():
        return False
    values = [*abs(payments.amounts[payments.is_value]), *map(abs, undated)]
    total, sign = payments.changes.sum(), usual_sign(payments.first_amounts)
    if len(values) > 1 and agree(abs(values[-1] - values[0]), abs(total)) and total:
        return True
    gains = payments.changes[payments.changes * sign > 0].sum()
    return bool(agree(abs(gains), abs(gains - total) + (values[-1] if values else 0)) and gains)


def _refuse_without_earnings(sample: Sample, payments: Payments) -> None:
    """With its opening and closing balance, such a stream has the rate 0 % by construction."""
    plan, rules = sample.plan, sample.plan.statement
    column, labels = plan.columns.balance, plan.columns.type
    labels = next(iter(sample.texts()), None) if labels is None else labels
    what = "its closing value" if column is None else plan.column_name(column)
    how = "--type COLUMN" if labels is None else plan.flag("type", labels)
    cause = f"its amounts add up to {what}, and no row is known to be interest or a fee"
    advice = f"If some are, give {how} --means WORD=internal"
    is_investor = rules.step < 0 or usual_sign(payments.first_amounts) < 0
    if (
        column is not None
        and is_investor
        and not rules.is_balance_named
        and agree(
            abs(payments.figures(column)[payments.is_first]),
            abs(payments.changes[payments.is_first]),
        ).all()
    ):
        sample.set(balance=None)
        rules.step, rules.paid_in, plan.left_out[column] = 0, 0, balances.RUNNING_TOTAL
        plan.doubts.append(
            f"This may be an account's statement: {cause}. {advice}; if not, give --balance none."
        )
        return
    raise FileError(
        f"is an account's statement: {cause}. A current account has no rate of return, and this"
        f" one's would be 0 %. {advice}; if the account is worth more than its balance, give"
        " --closing VALUE; to take the amounts as they are, give --balance none"
    )


def _keep_earnings_inside(plan: Plan, payments: Payments) -> None:
    rules = plan.statement
    inside = (*_EARNINGS, *(_TRADES if rules.has_trades else ()))
    plan.kinds |= {
        kind: Meaning.SPENT if plan.kinds.get(kind) == Meaning.PAID_IN else Meaning.INTERNAL
        for kind in inside
    }
    rules.needs_closing = True
    unknown = (
        payments.is_paid
        & payments.of(None, *(() if rules.has_trades else (Kind.BUY, Kind.SELL)))
        & (payments.told < 0)
    )
    is_inside = payments.of(*inside) & payments.is_paid
    if (
        unknown.any()
        and plan.kinds.get(None) != Meaning.UNCLEAR
        and not (payments.told == Meaning.INTERNAL).any()
    ):
        word = payments.label(unknown)
        example = means_flag(payments.label(is_inside), "internal") + " " if is_inside.any() else ""
        plan.doubts.append(
            f"{int(unknown.sum()):,} of the rows, such as {quoted(word)}, were taken for the owner's"
            " payments in and out, as on a current account, whose rate means little. Confirm which"
            f" rows are interest, fees or trades, as with {example}{means_flag('*', 'signed')}."
        )
    elif (odd := payments.of(Kind.INCOME) & (payments.amounts * rules.paid_in < 0)).any():
        word = payments.label(odd)
        plan.doubts.append(
            f"{quoted(word)} lowers the balance, and was taken for a loss inside the account. If it was"
            f" paid out to the owner, give {means_flag(word, 'signed')}; if not, {means_flag(word, 'internal')}."
        )


def _choose_meanings(
    sample: Sample, payments: Payments, undated: Sequence[float], options: Options
) -> None:
    plan, rules = sample.plan, sample.plan.statement
    plan.kinds = dict(_VALUES.items())
    if by_words := _lacks_signs(plan, payments):
        _sign_by_words(plan, payments)
    else:
        _check_opposites(plan, payments)
    if plan.columns.growth is not None:
        return
    uses_balance = not is_declined(options, "balance")
    told_sign = rules.paid_in
    if uses_balance:
        balances.take_running_balance(sample, payments)
    rules.paid_in = told_sign or rules.paid_in or _sign_of_paying_in(payments)
    rules.has_trades = rules.has_trades or _has_trades(plan, payments, rules.paid_in)
    is_cash = (
        rules.step
        and not rules.has_trades
        and payments.of(Kind.BUY, Kind.SELL).any()
        and payments.share_known >= 0.8
    )
    if is_cash and not payments.of(*_TRANSFERS).any() and not rules.is_balance_named:
        plan.left_out[plan.columns.balance or 0] = "the cash beside the holdings"
        sample.set(balance=None)
        rules.step, rules.paid_in = 0, told_sign or _sign_of_paying_in(payments)
    if uses_balance and not rules.step:
        balances.take_valuations(sample, payments)

    sign = rules.paid_in or usual_sign(payments.first_amounts)
    earning = payments.sign_of(Kind.INCOME) or -payments.sign_of(Kind.COST)
    adds_up = not rules.step and _adds_up_to_its_value(payments, undated)
    has_value = payments.is_value.any() or bool(undated)
    has_deposits = payments.of(Kind.DEPOSIT, Kind.TRANSFER).any()
    if adds_up and has_value and uses_balance and not by_words:
        rules.paid_in = sign = told_sign or _sign_by_values(payments, undated)
    starts_by_earning = payments.of(*_EARNINGS)[np.flatnonzero(payments.is_paid)[:1]].any()
    grows = bool(earning) and earning == sign and (has_value or not starts_by_earning)
    if by_words and grows and has_deposits and not (rules.step or rules.has_trades or adds_up):
        plan.kinds |= dict.fromkeys(_EARNINGS, Meaning.UNCLEAR)
        return
    is_running = bool(rules.step) or (
        adds_up and has_value and uses_balance and sign > 0 and not by_words
    )
    is_told_inside = (payments.told == Meaning.INTERNAL).any()
    if is_running or rules.has_trades or is_told_inside or (grows and (has_deposits or adds_up)):
        rules.paid_in = sign
        has_earnings = is_told_inside or (payments.of(*_EARNINGS) & payments.is_paid).any()
        is_valued = rules.closing or (has_value and not adds_up and not rules.step)
        if is_running and not (has_earnings or rules.has_trades or is_valued):
            return _refuse_without_earnings(sample, payments)
        _keep_earnings_inside(plan, payments)
    elif (payments.told > Meaning.SIGNED).any() and not rules.paid_in:
        is_signed = payments.is_paid & ~np.isin(payments.told, (Meaning.PAID_IN, Meaning.PAID_OUT))
        rules.paid_in = (
            usual_sign(payments.first_amounts) if is_signed[payments.is_first].all() else -1
        )


def _sign_by_values(payments: Payments, undated: Sequence[float]) -> int:
    """That of the amounts which raise the value."""
    values = [*abs(payments.amounts[payments.is_value]), *map(abs, undated)]
    if len(values) < 2:
        return usual_sign(payments.first_amounts)
    return 1 if (values[-1] - values[0]) * payments.changes.sum() > 0 else -1


def understand_statement(
    sample: Sample, rows: list[Row], undated: list[Row], options: Options
) -> None:
    plan, rules = sample.plan, sample.plan.statement
    rules.is_balance_named = options.get("balance") is not None
    rules.paid_in = {"plus": 1, "minus": -1}.get(options.get("paid_in") or "", rules.paid_in)
    payments = Payments(plan, rows) if rows else None
    if payments is None or not payments.rows:
        return
    rules.is_reversed = payments.is_reversed
    balances.take_units(sample, payments)
    values = net_amounts(plan, undated).tolist()
    _choose_meanings(sample, payments, values, options)
    check_undated_values(plan, payments, undated, values)
    check_completeness(sample, payments)
    meanings = {plan.meaning_of(label) for label in set(payments.labels)}
    if meanings == {Meaning.SIGNED} and plan.columns.units is None and not plan.words:
        sample.set(type=None)

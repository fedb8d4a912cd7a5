"""Gives amounts their signs from the words beside them, or checks the signs against the words."""

import numpy as np

from pyverify.files.errors import FileError
from pyverify.files.notation.cells import quoted
from pyverify.files.notation.words import PAYS_IN, PAYS_OUT, Kind
from pyverify.files.plan import Meaning, Plan, means_flag
from pyverify.files.understand.payments import (
    EARNINGS,
    TRADES,
    TRANSFERS,
    Payments,
)

_OPPOSITES = (Kind.BUY, Kind.SELL), (Kind.DEPOSIT, Kind.WITHDRAWAL), (Kind.LEND, Kind.REPAY)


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
    """Beside deposits, words take the account's view: interest adds to it, and buying spends."""
    plan.kinds |= {None: Meaning.UNCLEAR}
    plan.kinds.update((kind, Meaning.PAID_IN) for kind in PAYS_IN)
    plan.kinds.update((kind, Meaning.PAID_OUT) for kind in PAYS_OUT)
    inside = (*EARNINGS, *(TRADES if payments.of(Kind.BUY, Kind.LEND).any() else ()))
    is_account = (payments.told == Meaning.INTERNAL).any() or (
        payments.of(Kind.DEPOSIT).any()
        and not (payments.is_paid & payments.of(*TRADES) & ~payments.of(*inside)).any()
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
        if one != Kind.DEPOSIT and plan.statement.closing and payments.of(*TRANSFERS).any():
            plan.statement.has_trades = True
            continue
        first, second = (payments.label(payments.of(kind)) for kind in (one, other))
        text = (
            f"{quoted(first)} and {quoted(second)} have the same sign, though other amounts have"
            f" signs of their own; give {means_flag(first, 'paid-in')}"
            f" {means_flag(second, 'paid-out')}"
        )
        if one != Kind.DEPOSIT and payments.of(*TRANSFERS).any():
            text += (
                f" {means_flag('*', 'skip')} for the rate of the trades, or --closing VALUE for"
                " that of the whole account"
            )
        if payments.share_known >= 0.8:
            raise FileError(text)
        plan.doubts.append(f"{text}.")


def sign_of_paying_in(payments: Payments) -> int:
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


def settle_signs(plan: Plan, payments: Payments) -> bool:
    """Whether they come from the words."""
    by_words = _lacks_signs(plan, payments)
    (_sign_by_words if by_words else _check_opposites)(plan, payments)
    return by_words

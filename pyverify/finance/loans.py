"""Loan schedules, after Bleicher (1888), section 18."""

import decimal
import math
from collections.abc import Callable
from decimal import Decimal
from fractions import Fraction
from typing import Any, NamedTuple

from flint import arb

from pyverify.finance.annuities import whole_count
from pyverify.kernels.inputs import Real, exact_number, one_of, shown, whole_number
from pyverify.rates.exact.balls import ball, sharp_ball, sharp_balls, to_float, to_fraction
from pyverify.rates.interest_rate import InterestRate, as_interest_rate, growth_ball

_MAX_PAYMENTS = 100_000
_MAX_DECIMALS = 100
_RATE_BITS = 600
_ROUNDINGS = tuple(name for name in dir(decimal) if name.startswith("ROUND_"))


class Instalment(NamedTuple):
    number: int
    payment: Any
    interest: Any
    principal: Any
    balance: Any
    """What is owed just after this payment."""


def _rational(formula: Callable[[], arb]) -> Fraction:
    """The value itself if it is a short fraction, so that half a cent is seen as one."""
    value = to_fraction(sharp_ball(formula, _RATE_BITS))
    short = value.limit_denominator(2 ** (_RATE_BITS // 3))
    return short if abs(short - value) * 2**_RATE_BITS <= abs(value) else value


class _Loan(NamedTuple):
    debt: Fraction
    rate: Fraction
    """For the time from one payment to the next."""
    due: bool

    def interest_rate(self, number: int) -> Fraction:
        return Fraction(0) if self.due and number == 1 else self.rate

    def annuity(self, count: int) -> arb:
        """The present value of `count` payments of 1."""
        if not self.rate:
            return arb(count)
        shrinkage = -(-count * ball(self.rate).log1p()).expm1()
        return shrinkage * ball((1 + self.rate * self.due) / self.rate)

    def last_payment(self, count: int, regular: Fraction) -> arb:
        unpaid = ball(self.debt) - ball(regular) * self.annuity(count - 1)
        return unpaid * ball(1 + self.rate) ** (count - self.due)

    def count_for(self, payment: Fraction, odd_payment: str) -> int:
        share = self.debt * self.rate / (payment * (1 + self.rate * self.due))
        if share >= 1:
            raise ValueError(
                f"payment={float(payment)} never repays the loan: interest takes it all"
            )
        count = self.debt / payment
        if self.rate:
            count = _rational(lambda: -ball(-share).log1p() / ball(self.rate).log1p())
        return max(1, math.floor(count)) if odd_payment == "raised" else math.ceil(count)


def _level_rows(loan: _Loan, count: int, payment: Fraction | None) -> list[arb]:
    """Backwards from the last payment, so that nothing cancels in a balance."""
    regular = ball(loan.debt) / loan.annuity(count) if payment is None else ball(payment)
    paid = regular if payment is None else loan.last_payment(count, payment)
    rows, balance = [], arb(0)
    for number in range(count, 0, -1):
        rate = ball(loan.interest_rate(number))
        before = (balance + paid) / (1 + rate)
        rows.append([paid, before * rate, before - balance, balance])
        balance, paid = before, regular
    return [cell for row in reversed(rows) for cell in row]


def _constant_principal_rows(loan: _Loan, count: int) -> list[arb]:
    part = loan.debt / count
    cells: list[arb] = []
    for number in range(1, count + 1):
        interest = part * (count - number + 1) * loan.interest_rate(number)
        cells += map(ball, (interest + part, interest, part, part * (count - number)))
    return cells


def _rounded(value: Fraction, rounding: str) -> int:
    """One digit that stands for the whole rest lets `decimal` apply any of its rules."""
    whole, rest = divmod(abs(value), 1)
    digit = 0 if rest == 0 else 5 if 2 * rest == 1 else 2 if 2 * rest < 1 else 7
    size = Decimal((value < 0, (whole % 10, digit), -1)).to_integral_value(rounding).copy_abs()
    return (whole - whole % 10 + int(size)) * (-1 if value < 0 else 1)


def _rows_in_cents(
    loan: _Loan, count: int, regular: int, is_level: bool, rounding: str
) -> list[tuple[int, int, int, int]]:
    """`regular` is the payment, or the principal in it. The last payment takes up the rounding."""
    balance = int(loan.debt)
    rows: list[tuple[int, int, int, int]] = []
    while balance:
        number = len(rows) + 1
        interest = _rounded(balance * loan.interest_rate(number), rounding)
        repaid = balance if number == count else min(balance, regular - interest * is_level)
        balance -= repaid
        rows.append((interest + repaid, interest, repaid, balance))
    return rows


def _in_units(name: str, value: Real, places: int | None) -> Fraction:
    """In cents, or whatever the last decimal place is."""
    units: Fraction = exact_number(name, value, above=0) * 10 ** (places or 0)
    if places is None or units.denominator == 1:
        return units
    if isinstance(value, float) and round(units) / 10**places == value:
        return Fraction(round(units))
    raise ValueError(f"{name}={shown(value)} has more than {places} decimals")


def _count_of(term: Real, per_year: Fraction) -> int:
    count = whole_count(exact_number("term", term, above=0) * per_year)
    if not count:
        raise ValueError(f"term={shown(term)} times the frequency must be a whole number")
    return count


def loan_schedule(
    rate: InterestRate | Real,
    principal: Real,
    term: Real | None = None,
    *,
    payment: Real | None = None,
    frequency: Real = 1,
    due: bool = False,
    repayment: str = "level",
    odd_payment: str = "lowered",
    decimals: int | None = None,
    rounding: str = decimal.ROUND_HALF_UP,
) -> list[Instalment]:
    """The payments that repay `principal`, `frequency` times a year. A plain rate is effective.

    Give the `term`, or a level `payment`. With a payment the last one is odd: "lowered" adds a
    smaller one, and "raised" adds the rest to the last full one. `repayment` is "level" or
    "constant principal". With `decimals`, which is 2 for a Decimal principal, amounts are Decimals,
    each period's interest is rounded, and the last payment leaves exactly 0.
    """
    is_level = one_of("repayment", repayment, ("level", "constant principal")) == "level"
    one_of("odd_payment", odd_payment, ("lowered", "raised"))
    one_of("rounding", rounding, _ROUNDINGS)
    places = 2 if decimals is None and isinstance(principal, Decimal) else decimals
    if (
        places is not None
        and (places := whole_number("decimals", places, minimum=0)) > _MAX_DECIMALS
    ):
        raise ValueError(f"decimals={places} must be {_MAX_DECIMALS} or less")
    interest, per_year = as_interest_rate(rate), exact_number("frequency", frequency, above=0)
    periodic = _rational(lambda: growth_ball(interest, 1 / per_year) - 1)
    if periodic <= -1:
        raise ValueError(f"rate={shown(interest.rate)} leaves next to nothing after one period")
    loan = _Loan(_in_units("principal", principal, places), periodic, bool(due))

    if term is not None and payment is None:
        given, count = None, _count_of(term, per_year)
    elif term is None and payment is not None and is_level:
        given = _in_units("payment", payment, places)
        count = loan.count_for(given, odd_payment)
    else:
        raise ValueError("pass either term or, for level repayment, payment")
    if count > _MAX_PAYMENTS:
        raise ValueError(
            f"the schedule would have {shown(count)} payments; the limit is {_MAX_PAYMENTS}"
        )

    if places is None:
        cells = sharp_balls(
            lambda: (
                _level_rows(loan, count, given)
                if is_level
                else _constant_principal_rows(loan, count)
            )
        )
        return [Instalment(j + 1, *map(to_float, cells[4 * j : 4 * j + 4])) for j in range(count)]
    if not is_level:
        regular = loan.debt / count
    else:
        regular = given or _rational(lambda: ball(loan.debt) / loan.annuity(count))
    rows = _rows_in_cents(loan, count, _rounded(regular, rounding), is_level, rounding)
    return [
        Instalment(number, *(Decimal(f"{cents}e-{places}") for cents in row))
        for number, row in enumerate(rows, 1)
    ]

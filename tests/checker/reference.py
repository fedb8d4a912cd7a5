"""A plain library that is right on everyday inputs. `make checker` mutates it."""

import math
from itertools import pairwise

NAN = math.nan
TIMING = {"end": 0, "begin": 1, 0: 0, 1: 1}


def _factors(rate, nper, when):
    growth = (1 + rate) ** nper
    if rate == 0:
        return growth, nper
    return growth, (1 + rate * TIMING[when]) * math.expm1(nper * math.log1p(rate)) / rate


def fv(rate, nper, pmt, pv=0, when="end"):
    growth, annuity = _factors(rate, nper, when)
    return -(pv * growth + pmt * annuity)


def pv(rate, nper, pmt, fv=0, when="end"):
    growth, annuity = _factors(rate, nper, when)
    return -(fv + pmt * annuity) / growth


def pmt(rate, nper, pv, fv=0, when="end"):
    growth, annuity = _factors(rate, nper, when)
    return -(fv + pv * growth) / annuity


def ipmt(rate, per, nper, pv, fv=0, when="end"):
    if per < 1 or per > nper:
        return NAN
    if per == 1 and TIMING[when] == 1:
        return 0.0
    return _owed(rate, per - 1, pmt(rate, nper, pv, fv, when), pv, when) * rate


def _owed(rate, periods, payment, pv, when):
    owed = fv(rate, periods, payment, pv, when)
    return owed / (1 + rate) if TIMING[when] else owed


def ppmt(rate, per, nper, pv, fv=0, when="end"):
    return pmt(rate, nper, pv, fv, when) - ipmt(rate, per, nper, pv, fv, when)


def nper(rate, pmt, pv, fv=0, when="end"):
    if rate == 0:
        return -(pv + fv) / pmt
    perpetuity = pmt * (1 + rate * TIMING[when]) / rate
    ratio = (perpetuity - fv) / (perpetuity + pv)
    if ratio <= 0:
        return NAN
    return math.log(ratio) / math.log1p(rate)


def _bisected(gap, low, high):
    rises = gap(low) < 0
    for _ in range(50):
        middle = (low + high) / 2
        if (gap(middle) < 0) == rises:
            low = middle
        else:
            high = middle
    return high


def _solved(gap, guess):
    """The rate nearest to the guess, among those that a grid from -55 % to 215 % brackets."""
    grid = [(step - 55.1234) / 100 for step in range(272)]
    cells = sorted(pairwise(grid), key=lambda cell: abs(sum(cell) / 2 - guess))
    for low, high in cells:
        try:
            if gap(low) * gap(high) < 0:
                return _bisected(gap, low, high)
        except OverflowError:
            continue
    return NAN


def rate(nper, pmt, pv, fv=0, when="end", guess=0.1):
    def gap(rate):
        growth, annuity = _factors(rate, nper, when)
        return pv * growth + pmt * annuity + fv

    return _solved(gap, guess)


def npv(rate, values):
    total = 0.0
    for amount in reversed(values):
        total = total / (1 + rate) + amount
    return total


def irr(values, guess=0.1):
    return _solved(lambda rate: npv(rate, values), guess)


def mirr(values, finance_rate, reinvest_rate):
    last = len(values) - 1
    paid = npv(finance_rate, [min(amount, 0) for amount in values])
    received = npv(reinvest_rate, [max(amount, 0) for amount in values])
    if paid == 0:
        return NAN
    return (received / -paid) ** (1 / last) * (1 + reinvest_rate) - 1


def xnpv(rate, dates, amounts):
    start = min(dates)
    years = [(day - start).days / 365 for day in dates]
    return sum(amount / (1 + rate) ** time for time, amount in zip(years, amounts, strict=True))


def xirr(dates, amounts, guess=0.1):
    return _solved(lambda rate: xnpv(rate, dates, amounts), guess)


def bond_yield(settlement, maturity, coupon_rate, price, redemption, frequency):
    months = 12 * (maturity.year - settlement.year) + maturity.month - settlement.month
    periods = (30 * months + maturity.day - settlement.day) * frequency / 360
    count, coupon = math.ceil(periods), 100 * coupon_rate / frequency
    dirty = price + coupon * (count - periods)

    def gap(rate):
        growth = 1 + rate / frequency
        coupons = sum(coupon / growth ** (periods - k) for k in range(count))
        return coupons + redemption / growth**periods - dirty

    return _solved(gap, 0.05)


def polyval(coefficients, x):
    total = 0
    for coefficient in coefficients:
        total = total * x + coefficient
    return total

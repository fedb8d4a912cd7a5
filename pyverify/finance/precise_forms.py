"""The spreadsheet functions in balls: for Decimals, and for what doubles cannot hold."""

import math
from collections.abc import Callable, Mapping, Sequence
from decimal import Decimal
from fractions import Fraction
from typing import Any

import numpy as np
from flint import arb, arb_poly
from numpy.typing import NDArray

from pyverify.kernels.formulas import Formula, common_shape
from pyverify.kernels.inputs import exact_number, is_finite
from pyverify.rates.exact.balls import as_decimal, as_float, ball, ball_power


def _growth(rate: Fraction, n: Fraction) -> arb:
    return ball_power(ball(1 + rate), n)


def _accumulated(rate: Fraction, n: Fraction) -> arb:
    return (ball(n) * ball(rate).log1p()).expm1() / ball(rate) if rate else ball(n)


def _fv(rate: Fraction, n: Fraction, pmt: Fraction, pv: Fraction, when: Fraction) -> arb:
    payment = pmt * (1 + rate * when)
    if rate * n > 0:
        return -ball(pv) - ball(pv * rate + payment) * _accumulated(rate, n)
    return -ball(pv) * _growth(rate, n) - ball(payment) * _accumulated(rate, n)


def _pv(rate: Fraction, n: Fraction, pmt: Fraction, fv: Fraction, when: Fraction) -> arb:
    return _fv(rate, -n, -pmt, fv, when)


def _pmt(rate: Fraction, n: Fraction, pv: Fraction, fv: Fraction, when: Fraction) -> arb:
    debt = ball(pv) * _growth(rate, n) + ball(fv)
    return -debt / (ball(1 + rate * when) * _accumulated(rate, n))


def _ipmt(
    rate: Fraction, per: Fraction, n: Fraction, pv: Fraction, fv: Fraction, when: Fraction
) -> arb:
    if when and per == 1:
        return arb(0)
    owed = ball(pv) * _growth(rate, per - 1) * _accumulated(rate, n - per + 1)
    balance = (owed - ball(fv) * _accumulated(rate, per - 1)) / _accumulated(rate, n)
    return -balance * ball(rate / (1 + rate * when))


def _ppmt(
    rate: Fraction, per: Fraction, n: Fraction, pv: Fraction, fv: Fraction, when: Fraction
) -> arb:
    if when and per == 1:
        return _pmt(rate, n, pv, fv, when)
    return -ball(pv + fv) * _growth(rate, per - 1 - when) / _accumulated(rate, n)


_FORMS: dict[Formula, Callable[..., arb]] = {
    Formula.FV: _fv,
    Formula.PV: _pv,
    Formula.PMT: _pmt,
    Formula.IPMT: _ipmt,
    Formula.PPMT: _ppmt,
}


def _in_decimals(formula: Formula, arguments: Mapping[str, Any]) -> Decimal:
    if not all(is_finite(name, value) for name, value in arguments.items()):
        return Decimal("NaN")
    exact = {name: exact_number(name, value) for name, value in arguments.items()}
    no_payments = exact["nper"] == 0 and formula not in (Formula.FV, Formula.PV)
    if exact["rate"] <= -1 or exact.get("per", 1) < 1 or no_payments:
        return Decimal("NaN")
    return as_decimal(lambda: _FORMS[formula](*exact.values()))


def apply_to_decimals(formula: Formula, arrays: Mapping[str, NDArray[Any]]) -> Any:
    """A Decimal, or an array of them."""
    common_shape(arrays)

    def element(*numbers: Any) -> Decimal:
        return _in_decimals(formula, dict(zip(arrays, numbers, strict=True)))

    with np.errstate(all="ignore"):  # FLINT may leave floating-point flags set
        return np.frompyfunc(element, len(arrays), 1)(*arrays.values())


def precise_mirr(amounts: Sequence[float], finance_rate: Any, reinvest_rate: Any) -> float:
    rates = {"finance_rate": finance_rate, "reinvest_rate": reinvest_rate}
    if not all(map(math.isfinite, amounts)) or not all(is_finite(*pair) for pair in rates.items()):
        return math.nan
    finance, reinvest = (1 + exact_number(*pair) for pair in rates.items())
    if min(finance, reinvest) <= 0:
        return math.nan
    outlays = arb_poly([max(-amount, 0.0) for amount in amounts])
    receipts = arb_poly([max(amount, 0.0) for amount in reversed(amounts)])
    periods = len(amounts) - 1
    return as_float(
        lambda: ((receipts(ball(reinvest)) / outlays(ball(1 / finance))).log() / periods).expm1()
    )

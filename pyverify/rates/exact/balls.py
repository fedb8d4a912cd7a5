"""Evaluates a formula in FLINT's balls, at whatever precision its result turns out to need."""

import math
from collections.abc import Callable, Sequence
from decimal import Decimal, getcontext
from fractions import Fraction

from flint import arb, fmpq

from pyverify.rates.exact.work import limited_work

_SPARE_BITS = 30
_BELOW_ALL_DOUBLES = 1074
_MAX_PRECISION = 1 << 17


def ball(value: Fraction | int) -> arb:
    return arb(fmpq(value.numerator, value.denominator))


def ball_power(base: arb, power: Fraction) -> arb:
    return base ** ball(power)


def to_float(value: arb) -> float:
    return float(value.mid())


def to_fraction(value: arb) -> Fraction:
    mantissa, exponent = map(int, value.mid().man_exp())
    if abs(exponent) > 2 * _MAX_PRECISION:
        raise ValueError("a factor is too large or too small to work with; check rate and time")
    return mantissa * Fraction(2) ** exponent


def sharp_balls(formula: Callable[[], Sequence[arb]], bits: int = 53) -> list[arb]:
    """Each is right to 30 more bits than asked for. One that no double could tell from 0 is 0."""
    bits += _SPARE_BITS
    with limited_work(math.inf) as work:
        negligible = arb(2) ** -(_BELOW_ALL_DOUBLES + bits)
        while True:
            values = [arb(0) if 0 in v and v.rad() < negligible else v for v in formula()]
            if all(value.rel_accuracy_bits() >= bits for value in values):
                return values
            if work.precision >= max(_MAX_PRECISION, 4 * bits):
                raise ValueError(f"the result is not settled by {work.precision} bits of precision")
            work.double_precision()


def sharp_ball(formula: Callable[[], arb], bits: int = 53) -> arb:
    return sharp_balls(lambda: [formula()], bits)[0]


def as_float(formula: Callable[[], arb]) -> float:
    """Less than an ulp from the exact value."""
    return to_float(sharp_ball(formula))


def decimal_bits() -> int:
    """The precision of the current Decimal context."""
    return math.ceil(getcontext().prec * math.log2(10))


def to_decimal(value: arb) -> Decimal:
    """Rounded in the current context, and without zeros at the end of its decimals."""
    # Digits beyond the ball's accuracy are dropped, so that 12.5 never rounds down to 12.4999...
    digits = getcontext().prec + 5
    with limited_work(math.inf) as work:
        while work.precision < 4 * digits:
            work.double_precision()
        scaled, _, exponent = value.mid().mid_rad_10exp(digits)
    if exponent > getcontext().Emax:
        raise ValueError("the result is too large for a Decimal")
    if exponent < getcontext().Etiny() - 2 * digits:
        return Decimal(0)
    sign, places, _ = Decimal(int(scaled)).as_tuple()
    context = getcontext().copy()
    context.prec, context.rounding = digits, "ROUND_HALF_EVEN"
    number = context.normalize(Decimal((sign, places, int(exponent)))).normalize()
    whole = 0 < number.adjusted() < getcontext().prec and number == number.to_integral_value()
    return number.quantize(1) if whole else number


def as_decimal(formula: Callable[[], arb]) -> Decimal:
    return to_decimal(sharp_ball(formula, decimal_bits()))

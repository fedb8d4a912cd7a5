"""What the oracles know of a call. Callers set FLINT's precision to `exponential_sums.BITS`."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from datetime import date
from functools import cached_property, lru_cache
from itertools import pairwise
from typing import Any, NamedTuple, TypeAlias

from flint import arb, fmpq

from pyverify.conformance.calls import Call
from pyverify.oracles import spreadsheet
from pyverify.oracles.exponential_sums import ExponentialSum
from pyverify.oracles.polynomials import differentiate, power_sum
from pyverify.oracles.rounding import exact

_LARGEST = arb(10) ** 300
_DAYS_A_YEAR = 365
# 1 + rate from 2^-52 to 10^300: beyond, a double cannot hold the rate.
_FORCES = arb(-36), arb(690)


class Value(NamedTuple):
    value: arb
    sensitivity: arb
    """Σ |x ∂f/∂x| over the inputs, or the size of the terms that the value is made of."""
    steps: int = 0
    """The length of the series, with which rounding errors add up."""
    may_refuse: bool = False


class NoValue(NamedTuple):
    reason: str


class Anything(NamedTuple):
    """No answer can fairly be called wrong."""

    reason: str


@dataclass
class Rates:
    """The rates r at which the terms are worth 0, where 1 + r / scale is a unit's growth."""

    terms: list[tuple[int, fmpq]]
    ticks_per_unit: int = 1
    scale: fmpq | int = 1

    @cached_property
    def present_value(self) -> ExponentialSum:
        return ExponentialSum(self.terms, self.ticks_per_unit)

    @cached_property
    def _roots(self) -> list[tuple[arb, bool]]:
        return self.present_value.roots()

    @cached_property
    def rates(self) -> list[arb]:
        return [u.expm1() * self.scale for u, _ in self._roots]

    @property
    def has_tangent(self) -> bool:
        return any(flat for _, flat in self._roots)

    @property
    def steps(self) -> int:
        return max(len(self.terms), max(t for t, _ in self.terms) // self.ticks_per_unit)

    def _blurred(self, noise: fmpq) -> ExponentialSum:
        return ExponentialSum(self.terms, self.ticks_per_unit, noise)

    def fits(self, rate: arb, noise: fmpq) -> bool:
        """Whether this is a true rate of amounts that differ from ours by a relative `noise`."""
        share = rate / self.scale
        return bool(share > -1) and not self._blurred(noise).sign(share.log1p())

    def has_firm_rate(self, noise: fmpq) -> bool:
        """Whether all such amounts have a rate that a double can hold."""
        forces = [u for u, _ in self._roots]
        if not forces:
            return False
        probes = [forces[0] - 1, *((a + b) / 2 for a, b in pairwise(forces)), forces[-1] + 1]
        blurred, (low, high) = self._blurred(noise), _FORCES
        return {-1, 1} <= {blurred.sign(u.max(low).min(high)) for u in probes}

    def condition(self, index: int) -> arb | None:
        """How far that rate moves, against max(1, |rate|), for a relative change in the amounts."""
        u, flat = self._roots[index]
        size = ExponentialSum([(t, abs(c)) for t, c in self.terms], self.ticks_per_unit).value(u)
        movement = abs(size / self.present_value.derivative().value(u)) * u.exp() * self.scale
        return None if flat else movement / abs(self.rates[index]).max(1)


Truth: TypeAlias = Value | NoValue | Anything | Rates


def _value(value: fmpq | arb, sensitivity: fmpq | arb, steps: int = 0, **options: bool) -> Truth:
    if not abs(arb(value)) + sensitivity < _LARGEST:
        return Anything("the numbers leave the range of doubles")
    return Value(arb(value), arb(sensitivity), steps, **options)


def _rates(terms: list[tuple[int, fmpq]], ticks_per_unit: int = 1, scale: Any = 1) -> Truth:
    if not any(amount for _, amount in terms):
        return Anything("every rate fits") if terms else NoValue("there are no amounts")
    rates = Rates(terms, ticks_per_unit, scale)
    return rates if rates.present_value.terms else Anything("every rate fits")


def _derivative(coefficients: list[Any], x: float, order: int = 0) -> Iterator[Truth]:
    terms = differentiate([exact(c) for c in coefficients or [0]], order)
    size = power_sum([arb(abs(c)) for c in terms], abs(arb(x)))
    value = power_sum([arb(c) for c in terms], arb(x))
    yield _value(value, size, len(coefficients), may_refuse=order >= len(coefficients))


def _closed_form(function: Callable[..., arb], *given: Any, added: fmpq | int = 0) -> Truth:
    """The last argument is `when`."""
    arguments = [*map(exact, given[:-1]), given[-1]]
    value = spreadsheet.sharp_value(function, arguments)
    if value is None:
        return NoValue("there is no solution")
    return _value(value, spreadsheet.sensitivity(function, arguments) + added)


def _level(function: Callable[..., arb]) -> Callable[..., Iterator[Truth]]:
    return lambda *given: iter([_closed_form(function, *given)])


def _part_of_a_payment(function: Callable[..., arb]) -> Callable[..., Iterator[Truth]]:
    """Either part may be had by subtracting the other, so noise in the whole is no fault."""

    def truths(rate: float, per: int, *loan: Any) -> Iterator[Truth]:
        whole = spreadsheet.sharp_value(
            spreadsheet.pmt, [*map(exact, (rate, *loan[:-1])), loan[-1]]
        )
        yield _closed_form(function, rate, per, *loan, added=abs(whole or fmpq(0)))

    return truths


def _nper(rate: float, pmt: float, pv: float, fv: float, when: int) -> Iterator[Truth]:
    paid = exact(pmt) * (1 + exact(rate) * when)
    interests = exact(pv) * exact(rate), -exact(fv) * exact(rate)
    if pv + fv == 0 or any(abs(paid + interest) * 10**6 <= abs(paid) for interest in interests):
        yield Anything("the term is 0, or on the edge of being infinite")
        return
    truth = _closed_form(spreadsheet.nper, rate, pmt, pv, fv, when, added=1)
    yield truth._replace(may_refuse=bool(truth.value < 0)) if isinstance(truth, Value) else truth


def _discounted(rate: float, times: list[fmpq], amounts: list[Any], may_refuse: bool) -> Truth:
    force = arb(rate).log1p()
    terms = [(t, c * (-force * t).exp()) for t, c in zip(times, amounts, strict=True)]
    leverage = abs(force) + abs(rate / (1 + arb(rate)))
    size = sum((abs(term) * (1 + abs(t) * leverage) for t, term in terms), arb(0))
    steps = max(len(amounts), int(max(map(abs, times), default=0)))
    return _value(sum((term for _, term in terms), arb(0)), size, steps, may_refuse=may_refuse)


def _npv(rate: float, values: list[Any], first_time: int = 0) -> Iterator[Truth]:
    times = [fmpq(first_time + t) for t in range(len(values))]
    yield _discounted(rate, times, values, may_refuse=not values)


def _days(dates: list[str]) -> list[int]:
    return [date.fromisoformat(text).toordinal() for text in dates]


def _xnpv(rate: float, dates: list[str], amounts: list[Any]) -> Iterator[Truth]:
    """Some value at the earliest date and some at the first. Spreadsheets ask for both signs."""
    days = _days(dates)
    one_sided = not min(amounts, default=0) < 0 < max(amounts, default=0)
    for origin in dict.fromkeys([min(days), days[0]] if days else [0]):
        times = [fmpq(day - origin, _DAYS_A_YEAR) for day in days]
        yield _discounted(rate, times, amounts, may_refuse=one_sided)


def _mirr(values: list[Any], finance_rate: float, reinvest_rate: float) -> Iterator[Truth]:
    if not any(amount < 0 for amount in values):
        yield NoValue("nothing is paid in")
    elif not any(amount > 0 for amount in values):
        yield Anything("nothing comes back: some say -100 %, and some refuse")
    else:
        rate = spreadsheet.mirr(arb(finance_rate), arb(reinvest_rate), *map(arb, values))
        leverage = sum(abs(r / (1 + arb(r))) for r in (finance_rate, reinvest_rate))
        yield _value(rate, 1 + (1 + rate) * (2 + leverage + abs(rate.log1p())), len(values))


def _irr(values: list[Any]) -> Iterator[Truth]:
    yield _rates(list(enumerate(map(exact, values))))


def _xirr(dates: list[str], amounts: list[Any]) -> Iterator[Truth]:
    days = _days(dates)
    first = min(days, default=0)
    yield _rates([(d - first, exact(c)) for d, c in zip(days, amounts, strict=True)], _DAYS_A_YEAR)


def _rate(nper: int, pmt: float, pv: float, fv: float, when: int) -> Iterator[Truth]:
    payments = [(t - when, exact(pmt)) for t in range(1, nper + 1)]
    yield _rates([(0, exact(pv)), *payments, (nper, exact(fv))])


def _yield_of(payments: list[Any], present_value: float, guess: float) -> Iterator[Truth]:
    yield _rates([(0, -exact(present_value)), *enumerate(map(exact, payments))])


def _bond_yield(
    settlement: str, maturity: str, coupon_rate: float, price: float, redemption: float, m: int
) -> Iterator[Truth]:
    """Under 30/360. In the last period, some compound and some use simple interest."""
    now, end = date.fromisoformat(settlement), date.fromisoformat(maturity)
    days_left = 360 * (end.year - now.year) + 30 * (end.month - now.month) + end.day - now.day
    period, coupon = 360 // m, 100 * exact(coupon_rate) / m
    coupons = [(days, coupon) for days in range(days_left, 0, -period)]
    accrued = coupon * (period - coupons[-1][0]) / period
    terms = [(0, -exact(price)), (0, -accrued), *coupons, (days_left, exact(redemption))]
    yield _rates(terms, period, m)
    if len(coupons) == 1:
        yield _rates(terms, days_left, fmpq(360, days_left))


_ORACLES: dict[str, Callable[..., Iterator[Truth]]] = {
    "polyval": _derivative,
    "derivative": _derivative,
    "newton": _yield_of,
    "halley": _yield_of,
    "fv": _level(spreadsheet.fv),
    "pv": _level(spreadsheet.pv),
    "pmt": _level(spreadsheet.pmt),
    "ipmt": _part_of_a_payment(spreadsheet.ipmt),
    "ppmt": _part_of_a_payment(spreadsheet.ppmt),
    "nper": _nper,
    "rate": _rate,
    "npv": _npv,
    "irr": _irr,
    "mirr": _mirr,
    "xnpv": _xnpv,
    "xirr": _xirr,
    "bond_yield": _bond_yield,
}

NPV_FROM_ONE = "npv-from-one"
CONVENTIONS = {NPV_FROM_ONE: "npv discounts the first amount by one period, as spreadsheets do"}


def checked_conventions(names: Iterable[str]) -> frozenset[str]:
    conventions = frozenset([names] if isinstance(names, str) else names)
    if unknown := sorted(conventions - set(CONVENTIONS)):
        raise ValueError(f"convention={unknown[0]!r} must be one of {', '.join(CONVENTIONS)}")
    return conventions


@lru_cache(maxsize=1 << 14)
def truths_of(call: Call, conventions: frozenset[str] = frozenset()) -> tuple[Truth, ...]:
    """Where common conventions differ there is one for each, and any of them will do."""
    options = {"first_time": 1} if call.role == "npv" and NPV_FROM_ONE in conventions else {}
    return tuple(_ORACLES[call.role](*call.arguments.values(), **options))

"""The kinds of exact answer, each with the way that it judges a number.

Their methods need the precision that `in_balls` sets.
"""

import math
from contextlib import AbstractContextManager
from dataclasses import dataclass, field
from decimal import MAX_EMAX, MIN_EMIN, Decimal, localcontext
from functools import cached_property
from itertools import pairwise

from flint import arb, fmpq

from pyverify.conformance.tolerance import Tolerance
from pyverify.conformance.verdicts import (
    BELOW_ALL_RATES,
    NO_NUMBER,
    NO_RATE_FITS,
    Judgement,
    Reply,
    Verdict,
)
from pyverify.oracles.exponential_sums import BITS, ExponentialSum
from pyverify.oracles.rounding import centre_and_radius
from pyverify.precision import working_precision

_LARGEST = arb(10) ** 300
_UNDERFLOW = fmpq(1, 10**290)
# 1 + rate from 2^-52 to 10^300: beyond, a double cannot hold the rate.
_FORCES = arb(-36), arb(690)
_MOST_GROWTH = math.log(10_000)
WELL_CONDITIONED = 1000


def in_balls() -> AbstractContextManager[None]:
    return working_precision(BITS)


def digits(number: arb, count: int, zero_below: arb | int = 0) -> str:
    if not abs(number) > zero_below:
        return "0"
    centre = centre_and_radius(number)[0]
    with localcontext(prec=count, Emin=MIN_EMIN, Emax=MAX_EMAX):
        rounded = (Decimal(int(centre.p)) / Decimal(int(centre.q))).normalize()
        return f"{rounded:f}" if -6 < rounded.adjusted() < count else f"{rounded:e}"


def finite(value: arb | None) -> float | None:
    return float(value) if value is not None and math.isfinite(float(value)) else None


def is_usual_rate(rate: float, periods: float) -> bool:
    is_in_range = -0.5 <= rate <= 2 and not 0 < abs(rate) < 1e-5
    return is_in_range and abs(math.log1p(rate)) * periods <= _MOST_GROWTH


@dataclass
class Truth:
    may_refuse: bool = field(default=False, kw_only=True)
    """Whether it is fair to decline, although there may be an answer."""

    is_everyday = True
    """As far as the answer decides it."""
    is_unique = True
    seeks_a_root = False

    def exists(self, tolerance: Tolerance) -> bool:
        """Whether there is an answer, also after noise in the inputs."""
        return False

    def judge(self, reply: Reply, tolerance: Tolerance) -> Judgement | None:
        """None if the reply holds no number."""
        if len(reply.numbers) > 1 and not self.seeks_a_root:
            return Judgement(Verdict.WRONG, NO_NUMBER)
        judgements = [self.judge_number(x, tolerance) for x in reply.numbers if math.isfinite(x)]
        return max(judgements, key=lambda each: each.severity, default=None)

    def judge_number(self, answer: float, tolerance: Tolerance) -> Judgement:
        raise NotImplementedError

    def permitted(self, tolerance: Tolerance) -> list[dict[str, str]]:
        """Each answer to 30 digits, with the error that is allowed around it."""
        return []


@dataclass
class NoValue(Truth):
    reason: str
    seeks_a_root: bool = False

    def judge_number(self, answer: float, tolerance: Tolerance) -> Judgement:
        if self.seeks_a_root:
            return Judgement(Verdict.PHANTOM_ROOT, NO_RATE_FITS)
        return Judgement(Verdict.WRONG, "a number where there is none")

    def __str__(self) -> str:
        return f"none: {self.reason}"


@dataclass
class Anything(NoValue):
    """No answer can fairly be called wrong."""

    is_everyday = False

    def judge(self, reply: Reply, tolerance: Tolerance) -> Judgement | None:
        is_an_answer = reply.complex_numbers or any(map(math.isfinite, reply.numbers))
        return Judgement(Verdict.CORRECT) if is_an_answer else None


@dataclass
class Value(Truth):
    value: arb
    sensitivity: arb
    """Σ |x ∂f/∂x| over the inputs, or the size of the terms that the value is made of."""
    steps: int = 0
    """The length of the series, with which rounding errors add up."""

    def exists(self, tolerance: Tolerance) -> bool:
        return True

    def reach(self, tolerance: Tolerance) -> arb:
        noise = tolerance.noise(self.steps) * self.sensitivity
        return tolerance.around(abs(self.value)) + noise + _UNDERFLOW

    def admits(self, answer: float, tolerance: Tolerance) -> bool:
        """A comparison that balls cannot decide goes to the target."""
        return not abs(answer - self.value) > self.reach(tolerance)

    def judge_number(self, answer: float, tolerance: Tolerance) -> Judgement:
        size = abs(self.value)
        measures = finite(abs(answer - self.value) / size), finite(self.sensitivity / size)
        if self.admits(answer, tolerance):
            return Judgement(Verdict.CORRECT, "", *measures)
        is_near = self.admits(answer, tolerance.roughly())
        return Judgement(Verdict.INACCURATE if is_near else Verdict.WRONG, "", *measures)

    def permitted(self, tolerance: Tolerance) -> list[dict[str, str]]:
        value = digits(self.value, 30, self.sensitivity / 10**40)
        return [{"value": value, "within": digits(self.reach(tolerance), 3)}]

    def __str__(self) -> str:
        return digits(self.value, 17, self.sensitivity / 10**40)


def value_of(
    value: fmpq | arb, sensitivity: fmpq | arb, steps: int = 0, *, may_refuse: bool = False
) -> Truth:
    if not abs(arb(value)) + sensitivity < _LARGEST:
        return Anything("the numbers leave the range of doubles")
    return Value(arb(value), arb(sensitivity), steps, may_refuse=may_refuse)


@dataclass
class Rates(Truth):
    """The rates r at which the terms are worth 0, where 1 + r / scale is a unit's growth."""

    terms: list[tuple[int, fmpq]]
    ticks_per_unit: int = 1
    scale: fmpq | int = 1

    seeks_a_root = True

    @cached_property
    def present_value(self) -> ExponentialSum:
        return ExponentialSum(self.terms, self.ticks_per_unit)

    @cached_property
    def _roots(self) -> list[tuple[arb, bool]]:
        return self.present_value.roots()

    @cached_property
    def rates(self) -> list[arb]:
        return [u.expm1() * self.scale for u, _ in self._roots]

    @cached_property
    def conditions(self) -> list[float | None]:
        """How far each rate moves, against max(1, |rate|), for a relative change in the amounts."""
        if not self._roots:
            return []
        sizes = ExponentialSum([(t, abs(c)) for t, c in self.terms], self.ticks_per_unit)
        slope, found = self.present_value.derivative(), []
        for (u, flat), rate in zip(self._roots, self.rates, strict=True):
            movement = abs(sizes.value(u) / slope.value(u)) * u.exp() * self.scale
            found.append(None if flat else finite(movement / abs(rate).max(1)))
        return found

    @cached_property
    def usual_rates(self) -> list[float]:
        periods = max(t for t, _ in self.terms) / self.ticks_per_unit / float(self.scale)
        pairs = zip(map(float, self.rates), self.conditions, strict=True)
        return [r for r, c in pairs if c and c <= WELL_CONDITIONED and is_usual_rate(r, periods)]

    @property
    def is_everyday(self) -> bool:  # type: ignore[override]
        return bool(self.usual_rates) or not self.rates

    @property
    def is_unique(self) -> bool:  # type: ignore[override]
        return len(self.rates) == 1

    @property
    def has_tangent(self) -> bool:
        return any(flat for _, flat in self._roots)

    def _blurred(self, tolerance: Tolerance) -> ExponentialSum:
        steps = max(len(self.terms), max(t for t, _ in self.terms) // self.ticks_per_unit)
        return ExponentialSum(self.terms, self.ticks_per_unit, tolerance.noise(steps))

    def _fits(self, rate: arb, tolerance: Tolerance) -> bool:
        """Whether this is a true rate of amounts that differ from ours by noise."""
        share = rate / self.scale
        return bool(share > -1) and not self._blurred(tolerance).sign(share.log1p())

    def exists(self, tolerance: Tolerance) -> bool:
        """Whether all such amounts have a rate that a double can hold."""
        forces = [u for u, _ in self._roots]
        if not forces:
            return False
        probes = [forces[0] - 1, *((a + b) / 2 for a, b in pairwise(forces)), forces[-1] + 1]
        blurred, (low, high) = self._blurred(tolerance), _FORCES
        return {-1, 1} <= {blurred.sign(u.max(low).min(high)) for u in probes}

    def admits(self, answer: float, tolerance: Tolerance) -> bool:
        near = (not abs(answer - r) > tolerance.around(abs(r).max(1)) for r in self.rates)
        return any(near) or self._fits(arb(answer), tolerance)

    def _is_absurd(self, answer: float) -> bool:
        """To prefer any positive rate to a negative one is a common rule, and no fault."""
        if answer >= 10:
            return any(rate >= 0 for rate in self.usual_rates)
        return answer <= -0.9 and bool(self.usual_rates)

    def judge(self, reply: Reply, tolerance: Tolerance) -> Judgement | None:
        found = super().judge(reply, tolerance)
        if reply.numbers == (math.inf,) and self.rates and finite(self.rates[-1]) is None:
            found = Judgement(Verdict.CORRECT)  # a true rate, rounded
        is_one_true_rate = found and not found.verdict.is_fault and len(reply.numbers) == 1
        if is_one_true_rate and self._is_absurd(*reply.numbers):
            return Judgement(
                Verdict.ABSURD_ROOT, "it passes over an everyday rate", excused_as=Verdict.CORRECT
            )
        return found

    def judge_number(self, answer: float, tolerance: Tolerance) -> Judgement:
        measures: tuple[float | None, float | None] = None, None
        if self.rates:
            j = min(range(len(self.rates)), key=lambda j: abs(answer - self.rates[j]).mid())
            error = abs(answer - self.rates[j]) / abs(self.rates[j]).max(1)
            measures = finite(error), self.conditions[j]
        if self.admits(answer, tolerance):
            return Judgement(Verdict.CORRECT, "", *measures)
        if self.rates and self.admits(answer, tolerance.roughly()):
            return Judgement(Verdict.INACCURATE, "", *measures)
        verdict, symptom = (
            (Verdict.WRONG, "") if self.rates else (Verdict.PHANTOM_ROOT, NO_RATE_FITS)
        )
        is_a_rate = arb(answer) / self.scale > -1
        return Judgement(verdict, symptom if is_a_rate else BELOW_ALL_RATES, *measures)

    def permitted(self, tolerance: Tolerance) -> list[dict[str, str]]:
        answers = []
        for rate in self.rates:
            reach = tolerance.around(abs(rate).max(1))
            while any(self._fits(rate + side * reach, tolerance) for side in (-1, 1)):
                reach *= 2
                if reach > 1 + abs(rate):
                    break
            answers.append({"value": digits(rate, 30), "within": digits(reach, 3)})
        return answers

    def __str__(self) -> str:
        return " or ".join(digits(r, 17) for r in self.rates) or "none: no rate above -100 % fits"


def rates_of(
    terms: list[tuple[int, fmpq]],
    ticks_per_unit: int = 1,
    scale: fmpq | int = 1,
    *,
    may_refuse: bool = False,
) -> Truth:
    if not terms:
        return NoValue("there are no amounts", seeks_a_root=True)
    rates = Rates(terms, ticks_per_unit, scale, may_refuse=may_refuse)
    return rates if rates.present_value.terms else Anything("every rate fits")

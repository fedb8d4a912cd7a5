"""Streams whose present value ignores the rate, after Knobloch (2014)."""

import math
from fractions import Fraction

from pyverify.kernels.inputs import Real, Reals, exact_number, exact_numbers, shown, whole_number
from pyverify.rates.exact.reduction import reduce_flow
from pyverify.rates.exact.work import OutOfWork
from pyverify.rates.flow_input import exact_times, timed_flow
from pyverify.rates.flows import ExactFlow
from pyverify.rates.models import Model


def ignores_rate(
    amounts: Reals,
    times: Reals | None = None,
    *,
    compounding: str = "compound",
    frequency: Real = 1,
) -> bool:
    """Whether the stream has the same present value at every rate, decided exactly."""
    exact = exact_numbers("amounts", amounts)
    # That value can only be the one at rate 0, so the stream less its sum must be null.
    model = Model.named(compounding, frequency)
    flow = ExactFlow.of(
        timed_flow([*exact, -sum(exact)], [*exact_times(times, len(exact)), 0], model)
    )
    assert flow is not None
    if flow.model.compounding != "mixed":
        return not any(flow.amounts)
    try:
        return not reduce_flow(flow).f.terms
    except OutOfWork:
        raise ValueError("times spans too many periods, or parts of one, to decide") from None


def null_streams(
    years: int, per_year: int = 1, *, compounding: str = "mixed", frequency: Real = 1
) -> list[tuple[Fraction, ...]]:
    """A basis of the streams that are worth 0 at every rate.

    Each has an amount for each of the times 1/per_year, 2/per_year, ..., years. The basis is empty
    for every model but the mixed one, whose periods must end on those times.
    """
    steps = whole_number("years", years, minimum=1) * whole_number("per_year", per_year, minimum=1)
    model = Model.named(compounding, frequency)
    if model.compounding != "mixed":
        return []
    period, remainder = divmod(Fraction(per_year), model.frequency)
    if remainder:
        raise ValueError(f"per_year={per_year} must be a multiple of frequency={shown(frequency)}")
    basis = []
    for start in range(steps - period):
        if part := (start + 1) % period:
            stream = [Fraction(0)] * steps
            stream[start] = Fraction(1)
            stream[start + period - part] = -Fraction(period, part)
            stream[start + period] = Fraction(period, part) - 1
            basis.append(tuple(stream))
    return basis


def discount_series(
    time: Real, terms: int, *, per_year: int = 1, compounding: str = "compound"
) -> list[Fraction]:
    """The exact coefficients of h^0 to h^(terms - 1) in the discount factor for `time`.

    h is the discount factor for 1/per_year, and the time is a positive multiple of that.
    """
    count, m = (
        whole_number("terms", terms, minimum=1),
        whole_number("per_year", per_year, minimum=1),
    )
    steps = exact_number("time", time, above=0) * m
    if steps.denominator > 1:
        raise ValueError(f"time={shown(time)} must be an exact multiple of 1/{m}")
    if Model.named(compounding, 1).has_constant_force:
        return [Fraction(power == steps) for power in range(count)]
    years = math.ceil(steps / m) - 1 if compounding == "mixed" else 0
    series = [Fraction(power == 0) for power in range(count)]
    # Simple interest for j steps discounts by (h / j) / (1 - h (j - 1) / j).
    for j in [m] * min(years, count) + [int(steps) - years * m]:
        factor, series = series, [Fraction(0)]
        for coefficient in factor[:-1]:
            series.append((series[-1] * (j - 1) + coefficient) / j)
    return series

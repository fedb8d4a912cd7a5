"""Rates a hair from halfway between two doubles, where too small a bound would round wrong."""

import math

import flint
import numpy as np
import pytest
from flint import arb

from pyverify import solve
from pyverify.oracles.rounding import rounding_cell

pytestmark = pytest.mark.usefixtures("each_instruction_set")


def terms(amounts, years, rate):
    return [a * (1 + arb(rate)) ** -t for a, t in zip(amounts.tolist(), years, strict=True)]


def near_tie(random, years, rate):
    tie, count = rounding_cell(rate)[1], len(years)
    amounts = random.uniform(50, 150, count) * random.choice([1, 1, 1, -0.3], count)
    amounts[0], amounts[-2], amounts[-1] = 0, 100, 0
    amounts[0] = -float(sum(terms(amounts, years, tie))) - 2.0**-43 * count
    # A last, tiny payment takes up what rounding left, but for a chosen share.
    rest = -float(sum(terms(amounts, years, tie)) * (1 + arb(tie)) ** years[-1])
    amounts[-1] = rest * (1 + random.choice([-1, 1]) * 2.0 ** -random.integers(8, 70))
    return amounts


@pytest.mark.parametrize(("length", "streams"), [(4, 40), (31, 20), (200, 4)])
@pytest.mark.parametrize("size", [0.1, -0.01, 1e-7, 1e-12, -1e-16])
@pytest.mark.parametrize("dated", [False, True])
def test_the_value_changes_sign_within_the_rounding_cell(length, streams, size, dated):
    random = np.random.default_rng(length)
    for _ in range(streams):
        days = np.append(0, random.integers(1, 300, length - 1).cumsum())
        with flint.ctx.workprec(400):
            years = [arb(day) / 365 for day in days.tolist()] if dated else range(length)
            amounts = near_tie(random, years, size * random.uniform(1, 2))
            rates = solve(amounts, days.astype("M8[D]") if dated else None).rates
            rate = min(rates, key=lambda found: abs(found - size))
            assert math.prod(sum(terms(amounts, years, end)) for end in rounding_cell(rate)) < 0

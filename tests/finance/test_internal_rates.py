import math
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest

from pyverify import IterationsExceededError, NoRealSolutionError, RateWarning, irr, xirr
from pyverify.rates.exact import tier

YEARS = ["2021-01-01", "2022-01-01", "2023-01-01"]


@pytest.mark.parametrize(
    "values",
    [
        [-100, 10, 110],
        (-100.0, 10, 110.0),
        np.array([110.0, 10, -100])[::-1],
        np.array([-100, 10, 110], ">f8"),
        pd.Series([-100, 10, 110]),
        [Decimal(-1), Decimal("0.1"), Decimal("1.1")],
        [-1, Fraction(11, 10)],
        [-(10**400), 11 * 10**399],
    ],
)
def test_one_rate_comes_without_a_warning(values):
    assert irr(values) == 0.1


def test_the_short_path_does_not_round_integers():
    assert irr([-(2**53), 2**53 + 1]) == 2.0**-53


def test_a_multiple_rate_is_one_rate():
    assert irr([-1, 3, -3, 1]) == 0


@pytest.mark.parametrize("values", [[1, 2, 3], [-1, 1, -1], [1, 2, 0], [-1, math.nan]])
def test_no_rate_gives_nan(values):
    assert math.isnan(irr(values))


@pytest.mark.parametrize(
    ("values", "guess", "expected", "listed"),
    [
        ([-100, 230, -132], None, 0.1, "0.1, 0.2"),
        ([-100, 245, -142.5], None, 0.5, "-0.05, 0.5"),
        ([-100, 130, -40], None, -0.2, "-0.5, -0.2"),
        ([-100, 210, -110], None, 0.0, "0.0, 0.1"),
        ([-100, 230, -132], 0.16, 0.2, "0.1, 0.2"),
        ([-100, 245, -142.5], 0, -0.05, "-0.05, 0.5"),
    ],
)
def test_several_rates_are_listed_in_a_warning(values, guess, expected, listed):
    for call in (lambda: irr(values, guess=guess), lambda: xirr(YEARS, values, guess=guess)):
        with pytest.warns(RateWarning, match=f"2 rates: {listed}") as caught:
            assert call() == expected
        assert caught[0].filename == __file__


def test_nan_that_does_not_mean_no_rate_comes_with_a_warning(monkeypatch):
    with pytest.warns(RateWarning, match="every rate fits"):
        assert math.isnan(irr([0, 0]))
    monkeypatch.setattr(tier, "WORK_LIMIT", 0)
    with pytest.warns(RateWarning, match="may have rates"):
        assert math.isnan(irr([-100, 220, -121]))


def test_a_table_gives_a_rate_per_row():
    with pytest.warns(RateWarning, match="row 1 has 2 rates"):
        found = irr([[-100, 10, 110], [-100, 230, -132], [1, 1, 1]], guess=1)
    np.testing.assert_array_equal(found, [0.1, 0.2, math.nan])


def test_a_table_of_one_row_gives_a_number():
    assert type(irr([[-100, 110]])) is float


@pytest.mark.parametrize("values", [[1, 2, 3], [-1, 1, -1], [1, 2, 0], [0, 0], [-1, math.nan]])
def test_no_rate_raises_on_request(values):
    with pytest.raises(NoRealSolutionError, match="this stream"):
        irr(values, raise_exceptions=True)
    with pytest.raises(NoRealSolutionError, match="row 1"):
        irr([[-1, 2, 0][: len(values)], values], raise_exceptions=True)


def test_running_out_of_work_is_not_reported_as_no_rate(monkeypatch):
    monkeypatch.setattr(tier, "WORK_LIMIT", 0)
    with pytest.raises(IterationsExceededError, match="may have rates"):
        irr([-100, 220, -121], raise_exceptions=True)


def test_selection_logic_is_asked_only_about_several_rates():
    seen = []

    def largest(rates):
        seen.append(rates.tolist())
        return rates.max()

    assert irr([[-100, 10, 110], [-100, 230, -132]], selection_logic=largest).tolist() == [0.1, 0.2]
    assert seen == [[0.1, 0.2]]


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        (lambda: irr([]), ValueError, "values is empty"),
        (lambda: irr(["-1", "2"]), TypeError, "values.*text"),
        (lambda: irr([[[-1, 2]]]), ValueError, "values has 3 dimensions"),
        (lambda: irr([-1, 2], guess=math.nan), ValueError, "guess=nan"),
        (lambda: irr([-1, 2], guess="0.1"), TypeError, "guess="),
        (lambda: xirr(None, [-1, 2]), TypeError, "dates=None"),
    ],
)
def test_misuse_names_the_argument(call, error, message):
    with pytest.raises(error, match=message):
        call()

from functools import cache

import numpy as np
import pytest
import QuantLib as ql

from pyverify import solve
from pyverify.rates.day_counts import DAY_COUNTS, day_count_named

QUANTLIB = {
    "act/365f": ql.Actual365Fixed(),
    "act/360": ql.Actual360(),
    "act/act isda": ql.ActualActual(ql.ActualActual.ISDA),
    "30/360 us": ql.Thirty360(ql.Thirty360.USA),
    "30e/360": ql.Thirty360(ql.Thirty360.European),
}
MONTHS = np.array(
    ["1999-12", "2000-01", "2000-02", "2023-02", "2023-04", "2024-02", "2100-02"], "M8[M]"
)
MONTH_ENDS = (((MONTHS + 1).astype("M8[D]"))[:, None] + np.arange(-4, 1)).ravel()


@cache
def quantlib_date(day):
    return ql.Date(str(day), "%Y-%m-%d")


@pytest.mark.parametrize("name", DAY_COUNTS)
@pytest.mark.parametrize(
    "days",
    [MONTH_ENDS, np.repeat(np.arange("2023-12-20", "2025-03-05", dtype="M8[D]"), 2)],
    ids=["month ends", "many dates, by table"],
)
def test_year_fractions_agree_with_quantlib(name, days):
    rule = DAY_COUNTS[name]
    for start in MONTH_ENDS:
        first = np.array([start]).view(np.int64)
        years = (
            rule.ticks(days.view(np.int64), first) - rule.ticks(first, first)
        ) / rule.ticks_per_year
        expected = [
            QUANTLIB[name].yearFraction(quantlib_date(start), quantlib_date(d)) for d in days
        ]
        np.testing.assert_allclose(years, expected, rtol=0, atol=1e-12)


@pytest.mark.parametrize("name", DAY_COUNTS)
def test_quantlib_values_the_stream_at_zero_at_our_rate(name):
    dates = ["2024-08-31", "2023-02-28", "2024-02-29", "2023-03-31", "2027-12-30"]
    amounts = [300, -1000, 200, 50, 700]
    rate = ql.InterestRate(
        solve(amounts, dates, day_count=name).rate, QUANTLIB[name], ql.Compounded, ql.Annual
    )
    factors = [rate.discountFactor(quantlib_date(min(dates)), quantlib_date(d)) for d in dates]
    assert np.dot(amounts, factors) == pytest.approx(0, abs=1e-11)


def test_a_zero_payment_does_not_move_the_start_under_30_360_us():
    dates = ["2023-01-30", "2023-05-15", "2024-03-31"]
    padded = solve([0, -100, 110], dates, day_count="30/360 us")
    assert padded.roots == solve([-100, 110], dates[1:], day_count="30/360 us").roots


@pytest.mark.parametrize(
    ("spelling", "name"),
    [
        ("ACT/365F", "act/365f"),
        ("Actual/365 (Fixed)", "act/365f"),
        ("act/act-ISDA", "act/act isda"),
    ],
)
def test_case_and_punctuation_do_not_matter(spelling, name):
    assert day_count_named(spelling).name == name

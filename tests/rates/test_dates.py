import datetime as dt

import numpy as np
import pandas as pd
import polars as pl
import pytest

from pyverify import solve, solve_many

TEXTS = ["1968-03-01", "1969-03-01"]  # before 1970, where truncating is not flooring
DATES = [dt.date.fromisoformat(text) for text in TEXTS]
TIMES = [dt.datetime(1968, 3, 1, 0, 30), dt.datetime(1969, 3, 1, 23, 30)]
EAST = dt.timezone(dt.timedelta(hours=9))

FORMS = {
    "date": DATES,
    "datetime": TIMES,
    "aware": [time.replace(tzinfo=EAST) for time in TIMES],
    "text": TEXTS,
    "timestamps as text": ["1968-03-01T00:30:00+09:00", " 1969-03-01 23:30 "],
    "array of text": np.array(TEXTS),
    "mixed": (np.datetime64("1968-03-01T12"), pd.Timestamp(TEXTS[1])),
    "days": np.array(TEXTS, "M8[D]"),
    "months": np.array(TEXTS, "M8[D]").astype("M8[M]"),
    "nanoseconds": np.array(TIMES, "M8[ns]"),
    "byte-swapped": np.array(TEXTS, "M8[D]").astype(">M8[D]"),
    "strided": np.repeat(np.array(TEXTS, "M8[D]"), 2)[::2],
    "pandas": pd.Series(TIMES, index=[5, 0]),
    "pandas index": pd.DatetimeIndex(TIMES),
    "pandas aware": pd.Series(TIMES).dt.tz_localize("Asia/Tokyo"),
    "pandas text": pd.Series(TEXTS),
    "polars": pl.Series(DATES),
    "polars aware": pl.Series(TIMES).dt.replace_time_zone("Asia/Tokyo"),
}


@pytest.mark.parametrize("dates", FORMS.values(), ids=FORMS)
def test_every_form_means_its_calendar_date(dates):
    assert solve([-100, 107], dates).rate == 0.07
    assert solve_many([[-100, 107]] * 2, dates).rate.tolist() == [0.07] * 2
    assert solve_many([[-100, 107]] * 2, [dates] * 2).rate.tolist() == [0.07] * 2
    assert solve_many([-100, 107], dates, offsets=[0, 2]).rate.tolist() == [0.07]


def test_any_order():
    random = np.random.default_rng(0)
    amounts, days = random.normal(size=77), random.integers(0, 60, 77).astype("M8[D]")
    in_order = np.argsort(days)
    expected = solve(amounts[in_order], days[in_order]).roots
    assert expected
    for order in (in_order[::-1], *(random.permutation(77) for _ in range(5))):
        assert solve(amounts[order], days[order]).roots == expected


@pytest.mark.parametrize(
    ("dates", "error", "message"),
    [
        (["2020-01-01", "01/02/2021"], ValueError, "'01/02/2021'.*ISO"),
        (["2020-01-01", "2021"], ValueError, "'2021'.*ISO"),
        (["2020-01-01", "2021-02-30"], ValueError, "'2021-02-30'"),
        ([0, 365], TypeError, "dates holds 0"),
        (np.array([0.0, 1.0]), TypeError, "dates holds 0.0"),
        (np.array([0, 1], "m8[D]"), TypeError, "durations"),
        ("2020-01-01", ValueError, "dates=.*flat sequence"),
        (["2020-01-01", None], ValueError, r"dates\[1\] is missing"),
        ([pd.NaT, "2020-01-01"], ValueError, r"dates\[0\] is missing"),
        (np.array(["NaT", "2020-01-01"], "M8[s]"), ValueError, r"dates\[0\] is missing"),
        (np.array([0, 10**7], "M8[D]"), ValueError, "years 1 to 9999"),
    ],
)
def test_bad_dates_are_named(dates, error, message):
    with pytest.raises(error, match=message):
        solve([-1, 2], dates)

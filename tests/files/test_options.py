"""The options for what a file cannot say."""

import pytest

from pyverify import read_cash_flows
from tests.files.support import assert_stream, lines, options_in

PLAIN = (
    "Date,Who,Amount,Fee / 2020-02-03,Ann,-390,10 / 2020-08-03,Bob,-100,0 / 2022-02-03,Ann,655,5"
)


@pytest.mark.parametrize(
    ("flags", "expected"),
    [
        ("--subtract Fee", "2020-02-03:-400 2020-08-03:-100 2022-02-03:650"),
        ("--add Fee --where who=ANN", "2020-02-03:-380 2022-02-03:660"),
        ("--amount Amount --where Who!=B*", "2020-02-03:-390 2022-02-03:655"),
        ("--amount 3 --where 2=Bob --opening 50@2020-01-01 --closing 160 --paid-in minus",
         "2020-01-01:-50 2020-08-03:-100 2020-08-03:160"),
        ("--amount 3 --means Bob=skip --means *=signed", "2020-02-03:-390 2022-02-03:655"),
    ],
)  # fmt: skip
def test_options_for_what_a_file_cannot_say(flags, expected):
    assert_stream(read_cash_flows(lines(PLAIN), strict=True, **options_in(flags)), expected)


def test_options_in_the_forms_of_python():
    flows = read_cash_flows(
        lines("kind,amount / a,100 / b,5 / c,30"),
        means={"a": "paid-in", "c": "paid-out"},
        where={"kind!": "b"},
        closing=(90, 2),
    )
    assert_stream(flows, "0:-100 1:30 2:90")


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"closing": "1,200"}, "closing='1,200' must be like"),
        ({"closing": "5@2021-01-01"}, "payments after 2021-01-01"),
        ({"opening": "5@2021-01-01"}, "payments before 2021-01-01"),
        ({"closing": "5@7"}, "needs a date"),
        ({"closing": 5, "by": "Who"}, "for one stream"),
        ({"means": "Ann"}, "like Buy=paid-in"),
        ({"means": "Ann=in"}, "choose from 'signed'"),
        ({"where": "Who"}, "like Status=Booked"),
        ({"where": "Whom=Ann"}, "no column 'Whom'"),
        ({"where": "Who=Cy"}, "no amounts"),
    ],
)
def test_bad_options(options, message):
    with pytest.raises(ValueError, match=message):
        read_cash_flows(lines(PLAIN), **options)

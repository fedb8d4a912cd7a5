import decimal
from decimal import Decimal
from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from pyverify import InterestRate, loan_schedule

MONTHLY = InterestRate(Decimal("0.06"), frequency=12)


def cells(rows):
    return [" ".join(map(str, row)) for row in rows]


def test_a_small_loan_to_the_cent():
    assert cells(loan_schedule(Decimal("0.1"), Decimal(1000), 3)) == [
        "1 402.11 100.00 302.11 697.89",
        "2 402.11 69.79 332.32 365.57",
        "3 402.13 36.56 365.57 0.00",
    ]


@settings(max_examples=80)
@given(
    cents=st.integers(1, 10**9),
    years=st.integers(1, 10),
    rate=st.sampled_from((MONTHLY, 0, 0.035, -0.01, InterestRate(0.3, "continuous"))),
    due=st.booleans(),
    repayment=st.sampled_from(("level", "constant principal")),
    rounding=st.sampled_from((decimal.ROUND_HALF_EVEN, decimal.ROUND_UP, decimal.ROUND_FLOOR)),
)
def test_cents_add_up_and_end_at_zero(cents, years, rate, **options):
    principal = Decimal(cents).scaleb(-2)
    rows = loan_schedule(rate, principal, years, frequency=12, **options)
    assert sum(row.principal for row in rows) == principal
    assert all(row.payment == row.interest + row.principal for row in rows)
    assert rows[-1].balance == 0 < min([row.balance for row in rows[:-1]], default=1)
    assert len(rows) <= 12 * years


@pytest.mark.parametrize("rounding", [name for name in dir(decimal) if name.startswith("ROUND_")])
@pytest.mark.parametrize("rate", ["0.1", "-0.1"])
def test_interest_is_rounded_as_decimal_does(rounding, rate):
    for cents in (1, 5, 15, 25, 44, 55, 96, 100, 105, 995):
        debt = Decimal(cents).scaleb(-2)
        expected = (debt * Decimal(rate)).quantize(Decimal("0.01"), rounding)
        assert loan_schedule(Decimal(rate), debt, 1, rounding=rounding)[0].interest == expected


def test_half_a_cent_is_seen_through_a_square_root():
    (row,) = loan_schedule(Decimal("0.21"), Decimal("0.05"), 0.5, frequency=2)
    assert row.interest == Decimal("0.01")


def test_cents_do_not_depend_on_the_context():
    with decimal.localcontext(prec=3):
        assert str(loan_schedule(0, Decimal("123456.78"), 1)[0].payment) == "123456.78"


def test_floats_may_stand_for_cents():
    assert cells(loan_schedule(0, 0.3, payment=0.1, decimals=2))[-1] == "3 0.10 0.00 0.10 0.00"


@pytest.mark.parametrize("decimals", [None, 0])
@pytest.mark.parametrize(
    ("options", "payments"),
    [
        ({"payment": 600}, [600, 600, 600, 200]),
        ({"payment": 600, "odd_payment": "raised"}, [600, 600, 800]),
        ({"payment": 500}, [500] * 4),
        ({"payment": 5000, "odd_payment": "raised"}, [2000]),
    ],
)
def test_the_odd_last_payment(options, payments, decimals):
    assert [row.payment for row in loan_schedule(0, 2000, decimals=decimals, **options)] == payments


@pytest.mark.parametrize("decimals", [None, 2])
def test_a_first_payment_in_advance_holds_no_interest(decimals):
    rows = loan_schedule(0.5, 100, payment=50, due=True, decimals=decimals)
    assert [row[1:] for row in rows] == [(50, 0, 50, 50), (50, 25, 25, 25), (37.5, 12.5, 25, 0)]


def test_a_long_schedule_keeps_its_first_principal():
    rows = loan_schedule(Fraction(1, 10), 1, 3000)
    assert rows[0].principal == float(Fraction(1, 10) / (Fraction(11, 10) ** 3000 - 1))


@pytest.mark.parametrize(
    ("arguments", "options", "message"),
    [
        ((0.5, 100), {"payment": 50}, "never repays"),
        ((0.1, 100), {}, "either term or"),
        ((0.1, 100, 3), {"payment": 50}, "either term or"),
        ((0.1, 100), {"payment": 50, "repayment": "constant principal"}, "either term or"),
        ((0.1, 100, 2.5), {}, "term=2.5 times the frequency"),
        ((0.1, -100, 2), {}, "principal=-100 must be above 0"),
        ((-1, 100, 2), {}, "rate=-1 must be above -1"),
        ((0.1, Decimal("1.005"), 2), {}, "more than 2 decimals"),
        ((0.1, 100, 10**6), {}, "the limit is 100000"),
        ((0.1, 100, 2), {"repayment": "bullet"}, "repayment='bullet'"),
        ((0.1, 100, 2), {"rounding": "up"}, "rounding='up'"),
        (
            (InterestRate(0.1, "simple"), 100, 4),
            {"frequency": 0.5, "decimals": 999},
            "decimals=999",
        ),
    ],
)
def test_misuse_names_its_cause(arguments, options, message):
    with pytest.raises(ValueError, match=message):
        loan_schedule(*arguments, **options)

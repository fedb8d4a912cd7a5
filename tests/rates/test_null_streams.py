from fractions import Fraction

import pytest

from pyverify import Status, discount_series, ignores_rate, null_streams, solve


@pytest.mark.parametrize(("years", "per_year", "frequency"), [(4, 12, 1), (2, 12, 4), (6, 1, 0.5)])
def test_any_combination_of_the_basis_fits_every_rate(years, per_year, frequency):
    basis = null_streams(years, per_year, frequency=frequency)
    assert len(basis) == (years * frequency - 1) * (per_year / frequency - 1)
    amounts = [
        sum(k * k * c for k, c in enumerate(column, 1)) for column in zip(*basis, strict=True)
    ]
    options = {"compounding": "mixed", "frequency": frequency}
    times = [Fraction(step + 1, per_year) for step in range(len(amounts))]
    assert solve(amounts, times=times, **options).status == Status.EVERY_RATE
    assert ignores_rate(amounts, times, **options)


def test_payments_before_time_zero_can_leave_a_constant_value():
    assert ignores_rate([1, 1], [-0.5, 0.5], compounding="mixed")
    assert not ignores_rate([1, 1], [-0.5, 0.5], compounding="simple")


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: null_streams(0, 2), "years=0"),
        (lambda: null_streams(2, 3, frequency=2), "per_year=3 must be a multiple"),
        (lambda: discount_series(0.3, 5, per_year=2), "multiple of 1/2"),
        (lambda: ignores_rate([1, float("nan")]), r"amounts\[1\]=nan"),
        (lambda: ignores_rate([1, -1], [1, 10**9], compounding="mixed"), "too many periods"),
    ],
)
def test_misuse_names_its_cause(call, message):
    with pytest.raises(ValueError, match=message):
        call()

import array
import datetime
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pandas as pd
import polars as pl
import pytest

import pyverify

NUMBERS = [3, 0, 2, 5]


def read_only(values):
    frozen = np.array(values, dtype=float)
    frozen.flags.writeable = False
    return frozen


def unaligned(values):
    return np.frombuffer(b"\0" + np.array(values, dtype=float).tobytes(), offset=1)


FORMS = {
    "tuple": tuple,
    "array module": lambda values: array.array("i", values),
    "decimals": lambda values: [Decimal(value) for value in values],
    "mixed": lambda values: [
        Fraction(values[0]),
        np.float32(values[1]),
        np.int8(values[2]),
        values[3],
    ],
    "strided": lambda values: np.repeat(np.array(values, dtype=float), 3)[::3],
    "reversed": lambda values: np.array(values[::-1], dtype=float)[::-1],
    "read-only": read_only,
    "unaligned": unaligned,
    "unmasked": np.ma.array,
    **{
        name: lambda values, name=name: np.array(values, dtype=name)
        for name in ("u1", "i4", "i8", "u8", "f2", "f4", ">f8", ">i8", "longdouble", "object")
    },
    "pandas": lambda values: pd.Series(values, index=[9, 7, 8, 0]),
    "pandas nullable": lambda values: pd.Series(values, dtype="Int64"),
    "polars": pl.Series,
    "polars chunks": lambda values: pl.Series(values[:1]).append(pl.Series(values[1:])),
    "polars decimals": lambda values: pl.Series([Decimal(value) for value in values]),
}

WITH_X = {
    "horner": pyverify.horner,
    "enclosure": pyverify.horner_enclosure,
    "scheme": pyverify.horner_scheme,
    "complete": pyverify.complete_horner,
    "taylor": pyverify.taylor_coefficients,
    "derivatives": lambda coefficients, x: pyverify.derivatives(coefficients, x, 1),
}


@pytest.mark.parametrize("form", FORMS.values(), ids=FORMS)
def test_every_form_means_the_same_numbers(form):
    assert pyverify.horner(form(NUMBERS), form(NUMBERS)).tolist() == [92, 5, 33, 390]
    assert pyverify.derivatives(form(NUMBERS), form(NUMBERS), 1)[1].tolist() == [83, 2, 38, 227]
    assert pyverify.newton(form(NUMBERS), 10).rate == 0


@pytest.mark.parametrize(
    "layout",
    [
        np.asfortranarray,
        np.transpose,
        lambda grid: grid[::-2, 1::3],
        lambda grid: grid.astype(">f4", order="F"),
        lambda grid: np.broadcast_to(grid[0], grid.shape),
    ],
)
def test_any_layout_of_x_keeps_its_shape(layout):
    x = layout(np.arange(300 * 170.0).reshape(300, 170))  # several pieces of conversion
    np.testing.assert_array_equal(pyverify.horner([2, 1], x), 2 * x + 1)
    np.testing.assert_array_equal(pyverify.horner_scheme([2, 1], x)[1], 2 * x + 1)


@pytest.mark.parametrize("series", [lambda v: pd.Series(v, dtype="Int64"), pl.Series])
def test_a_missing_value_is_nan_and_rounds_no_neighbour(series):
    values = pyverify.horner([1, -(2**60)], series([2**60 + 1, None]), compensated=True)
    np.testing.assert_array_equal(values, [1, np.nan])


def test_long_doubles_keep_their_extra_bits():
    step = np.finfo(np.longdouble).eps
    assert pyverify.horner([1, -1], np.longdouble(1) + step, compensated=True) == step


@pytest.mark.parametrize("function", WITH_X.values(), ids=WITH_X)
@pytest.mark.parametrize(
    ("bad", "error", "cause"),
    [
        ([], ValueError, "empty"),
        (pl.Series([], dtype=pl.Float64), ValueError, "empty"),
        ([1, 2j], TypeError, "complex"),
        (np.array([1, 2j], dtype=object), TypeError, "2j"),
        ("12", TypeError, "text"),
        (b"12", TypeError, "text"),
        ([1, "2"], TypeError, "text"),
        (pd.Series(["1", "2"]), TypeError, "'1'"),
        (pl.Series(["1", "2"]), TypeError, "text|'1'"),
        ([1, None], TypeError, "None"),
        ([datetime.date(2020, 1, 1)], TypeError, "datetime"),
        (np.array([1], dtype="timedelta64[D]"), TypeError, "durations"),
        ([[1], [1, 2]], ValueError, "regular"),
        (np.ma.array([1, 2], mask=[0, 1]), ValueError, "masked"),
        ([10**5000], ValueError, "range of doubles"),
        ([Decimal("1e999999999")], ValueError, "range of doubles"),
        ([Decimal("1e-999999999")], ValueError, "range of doubles"),
        ([Fraction(1, 10**310)], ValueError, "range of doubles"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_bad_input_names_the_argument_and_the_cause(function, bad, error, cause):
    with pytest.raises(error, match=f"^coefficients.*({cause})"):
        function(bad, 1.0)
    with pytest.raises(error, match=f"^x.*({cause})"):
        function([1, 2], bad)


@pytest.mark.parametrize("bad", [3.0, [[1, 2], [3, 4]]])
def test_coefficients_must_be_flat(bad):
    with pytest.raises(ValueError, match=r"coefficients=.*dimensions"):
        pyverify.horner(bad, 1.0)

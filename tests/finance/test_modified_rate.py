import math

import numpy as np
import numpy_financial
import pytest

from pyverify import NoRealSolutionError, mirr

ROWS = [[-4500, -800, 800, 800, 600, 3000], [100, 200, -50, 300, -200, 5]]


def test_rows_cross_with_pairs_of_rates():
    pairs = [(0.05, 0.08), (0.1, -0.02), (0.0, 0.3)]
    expected = [[numpy_financial.mirr(row, *pair) for pair in pairs] for row in ROWS]
    np.testing.assert_allclose(mirr(ROWS, *zip(*pairs, strict=True)), expected, rtol=1e-13)
    assert mirr(ROWS, 0.05, 0.08).shape == (2,)
    assert type(mirr(ROWS[0], 0.05, 0.08)) is float


@pytest.mark.parametrize("values", [[1, 2], [-1, 0], [0], []])
def test_one_sign_gives_nan_or_an_error(values):
    assert math.isnan(mirr(values, 0.1, 0.1))
    with pytest.raises(NoRealSolutionError, match="row 0"):
        mirr(values, 0.1, 0.1, raise_exceptions=True)


def test_unpaired_rates_give_nan_or_an_error():
    assert math.isnan(mirr(ROWS, [0.1, 0.2], 0.1))
    with pytest.raises(ValueError, match="finance_rate has 2 entries"):
        mirr(ROWS, [0.1, 0.2], 0.1, raise_exceptions=True)


def test_a_bad_rate_or_amount_spoils_only_its_own_element():
    found = mirr([[-1, 2], [-1, math.nan], [-1, math.inf]], [0, -1, 0, math.nan], [0, 0, -3, 0])
    np.testing.assert_array_equal(found.ravel(), [1, *[math.nan] * 11])


def test_receipts_that_outgrow_the_doubles():
    assert mirr([-1, 2, *[0] * 20_000], 0.5, 1) == 1

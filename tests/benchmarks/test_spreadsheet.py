from functools import cache

import numpy as np
import numpy_financial
import pytest
import pyxirr

import pyverify
from tests.benchmarks.summary import CLOSED_FORMS

SIZE = 10**6
LIBRARIES = {"ours": pyverify, "peer/numpy-financial": numpy_financial, "peer/pyxirr": pyxirr}


@cache
def arguments():
    random = np.random.default_rng(0)
    rate, debt = random.uniform(0.001, 0.01, SIZE), random.uniform(1e4, 1e6, SIZE)
    term = random.integers(12, 361, SIZE).astype(float)
    period, payment = np.ceil(term * random.uniform(0.01, 1, SIZE)), pyverify.pmt(rate, term, debt)
    stream = random.uniform(-50, 150, SIZE)
    return {
        "fv": (rate, term, payment / 2, debt),
        "pv": (rate, term, payment),
        "pmt": (rate, term, debt),
        "ipmt": (rate, period, term, debt),
        "ppmt": (rate, period, term, debt),
        "nper": (rate, payment, debt),
        "npv": (1e-5, stream),
        "mirr": (stream, 1e-5, 2e-5),
        "rate": (term, payment, debt, 0),
    }


@pytest.mark.parametrize("who", LIBRARIES)
@pytest.mark.parametrize("name", [*CLOSED_FORMS, "rate"])
def test_spreadsheet_function(measure, name, who):
    if (name, who) == ("nper", "peer/numpy-financial") and numpy_financial.__version__ != "1.0.0":
        pytest.skip("it crosses its arguments, which for a million of each fits no memory")
    given, function = arguments()[name], getattr(LIBRARIES[who], name)
    found = measure(f"{name}: {who}", lambda: function(*given))
    other = getattr(pyxirr if who == "ours" else pyverify, name)(*given)
    np.testing.assert_allclose(found, other, rtol=1e-6)

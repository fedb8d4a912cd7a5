import ctypes
import subprocess
import tracemalloc
from pathlib import Path

import numba
import numpy as np
import pytest

import pyverify
from pyverify.kernels import instruction_set

POINTS = 2**20
X = np.random.default_rng(0).uniform(0.5, 1.0, POINTS)
SHORT, LONG = (np.random.default_rng(n).uniform(1, 2, n + 1) for n in (30, 360))
VECTORS = {
    "scalar": (1, []),
    "neon": (2, []),
    "avx2": (4, ["-mavx2", "-mfma"]),
    "avx512": (8, ["-mavx512f"]),
}


@numba.njit(fastmath={"contract"})
def blocked_horner(coefficients, x, block):
    values = np.empty_like(x)
    for start in range(0, len(x), block):
        sums, points = values[start : start + block], x[start : start + block]
        sums[:] = coefficients[0]
        for coefficient in coefficients[1:]:
            for i in range(len(points)):
                sums[i] = sums[i] * points[i] + coefficient
    return values


CALLS = {
    "numpy": lambda: np.polyval(SHORT, X),
    **{f"numba/{b}": lambda b=b: blocked_horner(SHORT, X, b) for b in (256, 512, 1024)},
    "plain": lambda: pyverify.horner(SHORT, X),
    "compensated": lambda: pyverify.horner(SHORT, X, compensated=True),
    "enclosure": lambda: pyverify.horner_enclosure(SHORT, X)[0],
}


@pytest.mark.parametrize("name", CALLS)
def test_degree_30(measure, name):
    values = measure(f"degree 30: {name}", CALLS[name])
    np.testing.assert_allclose(values, np.polyval(SHORT, X), rtol=1e-13)


@pytest.mark.parametrize(("name", "threads"), [("plain", 1), ("two threads", 2)])
def test_degree_360(measure, name, threads):
    values = measure(f"degree 360: {name}", lambda: pyverify.horner(LONG, X), threads=threads)
    np.testing.assert_allclose(values[::1000], np.polyval(LONG, X[::1000]), rtol=1e-12)


def test_fma_peak(measure, tmp_path):
    lanes, flags = VECTORS[instruction_set()]
    source, library = Path(__file__).with_name("fma_peak.c"), tmp_path / "peak.so"
    options = ["-O2", "-ffp-contract=fast", "-shared", "-fPIC", f"-DLANES={lanes}", *flags]
    subprocess.run(["cc", *options, source, "-o", library], check=True)
    run_chains = ctypes.CDLL(str(library)).run_chains
    run_chains.argtypes = ctypes.c_long, ctypes.c_double, ctypes.c_double
    run_chains.restype = ctypes.c_double
    rounds = 360 * POINTS // (12 * lanes)
    # Every chain settles at the fixed point of s / 2 + 1.
    assert measure("degree 360: peak", lambda: run_chains(rounds, 0.5, 1.0)) == 2 * 12 * lanes


@pytest.mark.parametrize(
    ("name", "layout"),
    [("contiguous doubles", lambda x: x), ("strided float32", lambda x: x.astype("f4")[::-1])],
)
def test_memory(summary, name, layout):
    extra = []
    for x in (layout(X), layout(np.tile(X, 10))):
        tracemalloc.start()
        with pyverify.using(threads=1):
            values = pyverify.horner(SHORT, x)
        extra.append(tracemalloc.get_traced_memory()[1] - values.nbytes)
        tracemalloc.stop()
        assert values[-1] == pytest.approx(np.polyval(SHORT, float(x[-1])), rel=1e-13)
    summary.extra_bytes[f"Horner on {name}"] = extra

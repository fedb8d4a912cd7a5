"""Whole processes, from a Parquet file of payments to a Parquet file of rates."""

import subprocess
import sys
import time

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

from tests.benchmarks.test_solver import loans

PAYMENTS = 50
BOOKS = {
    "1 million rows": 10**6,
    "5 million rows": 5 * 10**6,
    "10 million rows": 10**7,
    "10 million shuffled": 10**7,
}
PROGRAMS = {
    "ours": """
from pyverify.cli import main
main(["solve", "book.parquet", "--by", "loan", "--out", "ours.parquet"], standalone_mode=False)
""",
    "peer": """
import pandas, pyxirr
book = pandas.read_parquet("book.parquet")
rates = book.groupby("loan")[["date", "amount"]].apply(pyxirr.xirr)
rates.to_frame("rate").to_parquet("peer.parquet")
""",
}
PEAK = "print(*(line.split()[1] for line in open('/proc/self/status') if 'VmHWM' in line))"


def write_book(path, rows, is_shuffled):
    count, random = rows // PAYMENTS, np.random.default_rng(0)
    days = random.integers(20, 41, (count, PAYMENTS)).cumsum(axis=1) + np.datetime64("2015-01-01")
    names = pa.array([f"loan {number:07}" for number in range(count)])
    columns = {
        "loan": names.take(np.repeat(np.arange(count), PAYMENTS)),
        "date": days.ravel().astype("datetime64[ms]"),
        "amount": loans(count, PAYMENTS, 0.001, 0.01).ravel(),
    }
    table = pa.table(columns)
    pq.write_table(table.take(random.permutation(rows)) if is_shuffled else table, path)


@pytest.mark.parametrize("name", BOOKS)
def test_book(summary, tmp_path, name):
    write_book(tmp_path / "book.parquet", BOOKS[name], "shuffled" in name)
    for sweep in range(2):
        for who, program in PROGRAMS.items():
            start = time.perf_counter()
            output = subprocess.check_output([sys.executable, "-c", program + PEAK], cwd=tmp_path)
            summary.seconds[f"{name}: {who}/{sweep}"] = time.perf_counter() - start
            peak = 1024 * int(output.split()[-1])
            summary.peak_bytes[name, who] = max(peak, summary.peak_bytes.get((name, who), 0))
    ours, peer = (pq.read_table(tmp_path / f"{who}.parquet")["rate"] for who in PROGRAMS)
    np.testing.assert_allclose(ours, peer, atol=1e-7)

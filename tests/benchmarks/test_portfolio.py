"""Whole processes, from a file of payments to a Parquet file of rates."""

import os
import subprocess
import sys
import time

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv
import pyarrow.parquet as pq
import pytest

from tests.benchmarks.summary import BOOKS
from tests.benchmarks.test_solver import loans

PAYMENTS = 50
OURS = """
from pyverify.cli import main
main(["solve", "book", "--by", "loan", "--out", "ours.parquet"], standalone_mode=False)
"""
PEER = """
import pandas, pyxirr
{}
rates = {}
pandas.DataFrame({{"rate": rates}}).to_parquet("peer.parquet")
"""
READERS = {
    "Parquet": 'book = pandas.read_parquet("book")',
    "CSV": 'book = pandas.read_csv("book", parse_dates=["date"])',
    "German CSV": 'book = pandas.read_csv("book", sep=";", decimal=",", thousands=".",'
    ' dtype={"date": str}); book["date"] = pandas.to_datetime(book["date"], format="%d.%m.%Y")',
    "CSV with debits and credits": 'book = pandas.read_csv("book", parse_dates=["date"]);'
    ' book["amount"] = book["credit"].fillna(0) - book["debit"].fillna(0)',
}
GROUPED = 'book.groupby("loan")[["date", "amount"]].apply(pyxirr.xirr)'
BY_HAND = (
    '[pyxirr.xirr(d[i], a[i]) for d, a in [(book["date"].to_numpy(), book["amount"].to_numpy())]'
    ' for i in book.groupby("loan").indices.values()]'
)
PEAK = "print(*(line.split()[1] for line in open('/proc/self/status') if 'VmHWM' in line))"


def write_book(path, form, rows, is_shuffled):
    count, random = rows // PAYMENTS, np.random.default_rng(0)
    days = random.integers(20, 41, (count, PAYMENTS)).cumsum(axis=1) + np.datetime64("2015-01-01")
    names = pa.array([f"loan {number:07}" for number in range(count)])
    amounts = loans(count, PAYMENTS, 0.001, 0.01).ravel()
    columns = {"loan": names.take(np.repeat(np.arange(count), PAYMENTS)), "date": days.ravel()}
    if form == "Parquet":
        table = pa.table(columns | {"date": days.ravel().astype("M8[ms]"), "amount": amounts})
        return pq.write_table(table.take(random.permutation(rows)) if is_shuffled else table, path)
    if form == "German CSV":
        columns["date"] = pc.strftime(pa.array(columns["date"]), "%d.%m.%Y")
        columns["amount"] = [f"{x:,.2f}".translate({44: ".", 46: ","}) for x in amounts.tolist()]
    elif form == "CSV":
        columns["amount"] = amounts
    else:
        columns["debit"] = pa.array(-amounts, mask=amounts > 0)
        columns["credit"] = pa.array(amounts, mask=amounts < 0)
    delimiter = ";" if form == "German CSV" else ","
    style = pyarrow.csv.WriteOptions(delimiter=delimiter, quoting_style="none")
    pyarrow.csv.write_csv(pa.table(columns), path, style)


@pytest.mark.parametrize("name", BOOKS)
def test_book(summary, tmp_path, name):
    form, millions, _ = BOOKS[name]
    write_book(tmp_path / "book", form, millions * 10**6, "shuffled" in name)
    programs = {"ours": OURS, "peer": PEER.format(READERS[form], GROUPED)}
    if name == "CSV, 1 million rows":
        programs["by hand"] = PEER.format(READERS[form], BY_HAND)
    # An installed package has its byte code, so the first sweep may write it.
    environment = {key: value for key, value in os.environ.items() if "BYTECODE" not in key}
    for sweep in range(2 if millions > 1 else 5):
        for who, program in programs.items():
            start, command = time.perf_counter(), [sys.executable, "-c", program + PEAK]
            output = subprocess.check_output(command, cwd=tmp_path, env=environment)
            summary.seconds[f"{name}: {who}/{sweep}"] = time.perf_counter() - start
            peak = 1024 * int(output.split()[-1])
            summary.peak_bytes[name, who] = max(peak, summary.peak_bytes.get((name, who), 0))
    ours, peer = (pq.read_table(tmp_path / f"{who}.parquet")["rate"] for who in ("ours", "peer"))
    np.testing.assert_allclose(ours, peer, atol=1e-7)

import tracemalloc
from itertools import pairwise

import flint
import numpy as np
import pytest
import pyxirr

import pyverify

PEER_STREAMS = 200


def loans(streams, length, low, high):
    random = np.random.default_rng(length)
    payments = random.uniform(50, 150, (streams, length - 1)).round(2)
    discount = (1 + random.uniform(low, high, (streams, 1))) ** -np.arange(1, length)
    return np.column_stack([-(payments * discount).sum(axis=1).round(2), payments])


def dated_loans(shortest_gap, longest_gap):
    gaps = np.random.default_rng(0).integers(shortest_gap, longest_gap + 1, (60_000, 100))
    return loans(60_000, 100, 0.001, 0.01), np.datetime64("1990-01-01") + gaps.cumsum(axis=1)


def projects_with_a_closing_cost():
    amounts = loans(200_000, 31, 0.05, 0.12)
    amounts[:, -1] = -300
    return amounts, None


def with_an_overhaul():
    amounts = projects_with_a_closing_cost()[0][:20_000]
    amounts[:, 15] = -150
    return amounts, None


def of_mixed_lengths(is_dated):
    random = np.random.default_rng(0)
    lengths = random.integers(3, 362, 30_000)
    offsets = np.concatenate([[0], lengths.cumsum()])
    months = np.arange(offsets[-1]) - np.repeat(offsets[:-1], lengths)
    amounts = random.uniform(50, 150, len(months)).round(2) * (months > 0)
    discount = np.repeat(1 + random.uniform(0.001, 0.01, len(lengths)), lengths) ** -months
    amounts[offsets[:-1]] = -np.add.reduceat(amounts * discount, offsets[:-1]).round(2)
    dates = (np.datetime64("2000-01") + months).astype("M8[D]") if is_dated else None
    return amounts, dates, offsets


BATCHES = {
    "31 payments": lambda: (loans(200_000, 31, 0.01, 0.12), None),
    "361 payments": lambda: (loans(17_000, 361, 0.001, 0.01), None),
    "dated": lambda: dated_loans(20, 40),
    "century": lambda: dated_loans(300, 430),
    "interest-free": lambda: (loans(200_000, 31, 0, 0), None),
    "dated interest-free": lambda: (loans(60_000, 100, 0, 0), dated_loans(28, 31)[1]),
    "two rates": projects_with_a_closing_cost,
    "overhaul": with_an_overhaul,
    "mixed": lambda: of_mixed_lengths(False),
    "dated mixed": lambda: of_mixed_lengths(True),
}


def first_rows(table, offsets):
    if offsets is None:
        return table[:PEER_STREAMS].tolist()
    return [table[start:stop].tolist() for start, stop in pairwise(offsets[: PEER_STREAMS + 1])]


@pytest.mark.parametrize("who", ["ours", "peer"])
@pytest.mark.parametrize("name", BATCHES)
def test_batch(measure, name, who):
    amounts, dates, offsets = (*BATCHES[name](), None)[:3]
    rows, days = first_rows(amounts, offsets), None if dates is None else first_rows(dates, offsets)
    calls = {
        "ours": lambda: pyverify.solve_many(amounts, dates, offsets=offsets).rate,
        "peer": lambda: list(map(pyxirr.xirr, days, rows) if days else map(pyxirr.irr, rows)),
    }
    streams = len(amounts) if offsets is None else len(offsets) - 1
    rates = measure(f"{name}: {who}", calls[who], per=streams if who == "ours" else len(rows))
    other = calls["peer" if who == "ours" else "ours"]()
    np.testing.assert_allclose(rates[:PEER_STREAMS], other[:PEER_STREAMS], atol=1e-8)


@pytest.mark.parametrize("threads", [1, 2])
@pytest.mark.parametrize("name", ["31 payments", "361 payments", "dated"])
def test_ten_times_the_batch(measure, name, threads):
    tables = [None if each is None else np.tile(each, (10, 1)) for each in BATCHES[name]()]
    found = measure(
        f"{name}: large, {threads}",
        lambda: pyverify.solve_many(*tables),
        threads=threads,
        per=len(tables[0]),
    )
    assert (found.status == pyverify.Status.UNIQUE).all()


@pytest.mark.parametrize(("who", "irr"), [("ours", pyverify.irr), ("peer", pyxirr.irr)])
def test_single(measure, who, irr):
    rows = loans(PEER_STREAMS, 31, 0.01, 0.12).tolist()
    rates = measure(f"single: {who}", lambda: list(map(irr, rows)), per=len(rows))
    np.testing.assert_allclose(rates, list(map(pyxirr.irr, rows)), atol=1e-8)


@pytest.mark.parametrize("who", ["ours", "peer"])
def test_all_roots(measure, who):
    cents = np.random.default_rng(1).integers(-(10**6), 10**6, 361).tolist()

    def by_flint():
        roots = flint.fmpz_poly(cents[::-1]).complex_roots()
        return sorted(float(z.real - 1) for z, _ in roots if z.imag.is_zero() and z.real > 0)

    calls = {"ours": lambda: pyverify.solve(cents).rates, "peer": by_flint}
    rates = measure(f"roots: {who}", calls[who])
    assert len(rates) > 1
    np.testing.assert_allclose(rates, calls["peer" if who == "ours" else "ours"](), atol=1e-13)


def test_memory(summary):
    extra = []
    for streams in (200_000, 2_000_000):
        amounts = np.tile(loans(1000, 31, 0.01, 0.12), (streams // 1000, 1))
        tracemalloc.start()
        found = pyverify.solve_many(amounts, threads=1)
        result = sum(array.nbytes for array in vars(found).values())
        extra.append(tracemalloc.get_traced_memory()[1] - result)
        tracemalloc.stop()
        assert (found.status == pyverify.Status.UNIQUE).all()
    summary.extra_bytes["`solve_many` on loans of 31 payments"] = extra

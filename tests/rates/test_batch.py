import math
import tracemalloc
from decimal import Decimal

import numpy as np
import pandas as pd
import pytest

from pyverify import Status, solve, solve_many
from pyverify.rates.day_counts import DAY_COUNTS

ROWS = [
    [-100, 10, 110],
    [-100, 230, -132],
    [-100, 130, -40],
    [1, 2, 3],
    [0, 0, 0],
    [-1, math.nan, 2],
    [-100, 220, -121],
    [-3, 1, 2],
]
RATES = [0.1, 0.1, -0.2, math.nan, math.nan, math.nan, 0.1, 0]
STATUSES = ["UNIQUE", "MULTIPLE", "MULTIPLE", "NONE", "EVERY_RATE", "INVALID", "UNIQUE", "UNIQUE"]


@pytest.mark.parametrize(
    "call",
    [
        lambda: solve_many(ROWS),
        lambda: solve_many(np.asfortranarray(ROWS).astype(">f4")),
        lambda: solve_many(pd.DataFrame(ROWS)),
        lambda: solve_many([[Decimal(amount) for amount in row] for row in ROWS]),
        lambda: solve_many([row + [0] * k for k, row in enumerate(ROWS)]),
        lambda: solve_many(np.ravel(ROWS), offsets=np.arange(0, 25, 3, dtype="u1")),
        lambda: solve_many(ROWS, ["2021-01-01", "2022-01-01", "2023-01-01"]),
    ],
)
def test_every_form_of_a_batch(call):
    found = call()
    np.testing.assert_array_equal(found.rate, RATES)
    assert [Status(status).name for status in found.status] == STATUSES
    assert found.count.tolist() == [1, 2, 2, 0, 0, 0, 1, 1]
    assert (found.lower[0], found.upper[0]) == (math.nextafter(0.1, 0), math.nextafter(0.1, 1))
    assert (found.lower[-1], found.upper[-1], len(found)) == (0, 0, 8)


@pytest.mark.usefixtures("each_instruction_set")
def test_every_size_around_the_blocks():
    for streams in range(1, 70):
        coupons = np.arange(1.0, streams + 1)
        table = np.tile(coupons[:, None], 2 + streams % 9)
        table[:, 0], table[:, -1] = -128, 128 + coupons
        assert solve_many(table).rate.tolist() == (coupons / 128).tolist()


@pytest.mark.usefixtures("each_instruction_set")
@pytest.mark.parametrize("day_count", [None, *DAY_COUNTS])
def test_mixed_lengths_equal_single_calls(day_count):
    random = np.random.default_rng(1)
    rows = [random.normal(1, 0.6, random.integers(1, 30)) for _ in range(70)]
    for row in rows:
        row[0] = -0.8 * len(row)
    dates = [np.sort(random.integers(0, 4000, len(row))).astype("M8[D]") for row in rows]
    dates = [days[::-1] if k % 3 == 0 else days for k, days in enumerate(dates)]
    options = {"day_count": day_count or "act/365f"}
    singles = [
        solve(row, days if day_count else None, **options)
        for row, days in zip(rows, dates, strict=True)
    ]
    found = solve_many(rows, dates if day_count else None, **options)
    np.testing.assert_array_equal(found.rate, [single.rate for single in singles])
    assert found.status.tolist() == [single.status for single in singles]


@pytest.mark.parametrize("day_count", DAY_COUNTS)
@pytest.mark.parametrize("number", [float, Decimal])
def test_a_missing_date_or_an_empty_stream_spoils_only_itself(day_count, number):
    dates = np.array(["2021-01-01", "NaT", "2021-01-01", "2021-06-01"], "M8[D]")
    amounts = [number(amount) for amount in (-1, 2, -1, 1)]
    found = solve_many(amounts, dates, offsets=[0, 0, 2, 4, 4], day_count=day_count)
    assert found.status.tolist() == [Status.INVALID, Status.INVALID, Status.UNIQUE, Status.INVALID]


def test_large_integers_beside_floats_are_not_rounded():
    found = solve_many([np.array([-(2**60), 2**60 + 1]), [-1.0, 0.0, 2.25]])
    assert found.rate.tolist() == [2.0**-60, 0.5]


def test_an_absurd_exponent_spoils_only_its_stream():
    found = solve_many([[-1, Decimal("1e999999999")], [-1, 2]])
    assert found.status.tolist() == [Status.UNDECIDED, Status.UNIQUE]


def test_working_memory_does_not_grow_with_the_batch():
    extra = []
    for streams in (100_000, 400_000):
        table = np.broadcast_to(np.array([-20, *[1] * 30], dtype="f4"), (streams, 31))
        tracemalloc.start()
        found = solve_many(table, threads=1)
        extra.append(
            tracemalloc.get_traced_memory()[1] - sum(a.nbytes for a in vars(found).values())
        )
        tracemalloc.stop()
    assert extra[1] < 1.1 * extra[0]


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        (lambda: solve_many([-1, 2]), ValueError, "a row per stream"),
        (lambda: solve_many([[-1, 2]], offsets=[0, 2]), ValueError, "flat array"),
        (lambda: solve_many([-1, 2], offsets=[0, 3]), ValueError, "offsets runs from 0 to 3"),
        (lambda: solve_many([-1, 2], offsets=[1, 2]), ValueError, "start at 0"),
        (lambda: solve_many([-1, 2], offsets=[0, 9, 1, 2]), ValueError, r"offsets\[2\] is below"),
        (lambda: solve_many([-1, 2], offsets=[0.0, 2.0]), TypeError, "whole numbers"),
        (lambda: solve_many([[-1, 2]], ["2020-01-01"]), ValueError, "dates has the shape"),
        (lambda: solve_many([[-1, 2], [1]], [["2020-01-01"]] * 2), ValueError, r"dates\[0\]"),
        (lambda: solve_many([[-1, 2], ["a"]]), TypeError, r"amounts\[1\]"),
        (lambda: solve_many([[-1, 2]], threads=0), ValueError, "threads=0"),
    ],
)
def test_misuse_names_the_argument(call, error, message):
    with pytest.raises(error, match=message):
        call()

"""Loan books for the tests, with what `solve` says of each loan alone."""

from collections import defaultdict
from decimal import Decimal

import numpy as np
import pyarrow as pa

import pyverify


def loan_book(loans, seed=0):
    """Rows in random order. Every seventh loan has a closing cost, and so two rates or none."""
    random = np.random.default_rng(seed)
    lengths = random.integers(3, 30, loans)
    loan, ends = np.repeat(np.arange(loans), lengths), np.cumsum(lengths)
    step = np.arange(len(loan)) - np.repeat(ends - lengths, lengths)
    cents = random.integers(5_000, 15_000, len(loan))
    cents[ends - lengths] = -lengths * 7_001
    cents[ends[::7] - 1] = -9_000
    days = np.datetime64("2020-01-31") + 30 * step + loan % 50
    order = random.permutation(len(loan))
    return pa.table({"loan": loan, "date": days, "amount": cents / 100}).take(order)


def with_column(table, name, values):
    return table.set_column(table.column_names.index(name), name, values)


def assert_as_alone(portfolio, table, **options):
    by_loan = defaultdict(list)
    for row in table.to_pylist():
        by_loan[str(row["loan"])].append((Decimal(str(row["amount"])), row.get("date")))
    assert sorted(map(str, portfolio.name)) == sorted(by_loan)
    for at, name in enumerate(portfolio.name):
        amounts, dates = zip(*by_loan[str(name)], strict=True)
        alone = pyverify.solve(amounts, dates if dates[0] else None, **options)
        found = portfolio.rate[at], portfolio.count[at], portfolio.status[at], portfolio.rows[at]
        np.testing.assert_equal(found, (alone.rate, len(alone.roots), alone.status, len(amounts)))
        assert len(alone.roots) < 2 or portfolio.roots[name] == alone.roots


def assert_same_bits(found, expected):
    for name, column in expected.columns().items():
        other = found.columns()[name]
        assert other == column if isinstance(column, list) else other.tobytes() == column.tobytes()
    assert found.roots == expected.roots

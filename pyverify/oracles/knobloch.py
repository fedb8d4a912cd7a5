"""Knobloch's (2014) discount factors for year k and payment j of m, and their series."""

from collections.abc import Sequence

from flint import fmpq, fmpq_mat

from pyverify.oracles.numbers import Powered, total
from pyverify.oracles.polynomials import multiply


def simple_factor(rate: Powered, time: Powered) -> Powered:
    return (rate * time + 1) ** -1


def mixed_factor(rate: Powered, whole: int, part: Powered) -> Powered:
    return (rate + 1) ** -whole / (rate * part + 1)


def mixed_value(stream: Sequence[Powered], m: int, rate: Powered) -> Powered:
    """The amounts fall due at the times 1/m, 2/m..."""
    one = rate * 0 + 1
    return total(
        c * mixed_factor(rate, s // m, one * (s % m + 1) / m) for s, c in enumerate(stream)
    )


def simple_weights(k: int, terms: int) -> list[fmpq]:
    return [fmpq((k - 1) ** (power - 1), k**power) if power else fmpq(0) for power in range(terms)]


def mixed_weights(k: int, j: int, m: int, terms: int) -> list[fmpq]:
    """Those of h^k m^(1-k) / j, over (1 - h (m-1)/m)^(k-1) (1 - h (j-1)/j), by geometric series."""
    series = [fmpq(0)] * k + [fmpq(1, m ** (k - 1) * j)]
    for ratio in [fmpq(m - 1, m)] * (k - 1) + [fmpq(j - 1, j)]:
        series = multiply(series, [ratio**power for power in range(terms)])[:terms]
    return series


def rank(rows: Sequence[Sequence[fmpq]]) -> int:
    return int(fmpq_mat([list(row) for row in rows]).rank()) if rows else 0

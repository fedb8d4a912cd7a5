"""Counts the real roots of a non-zero polynomial, by Sturm's theorem. Highest power first."""

from collections.abc import Sequence

from pyverify.oracles.numbers import Ordered, sign
from pyverify.oracles.polynomials import differentiate, divide, power_sum, sign_changes


def _without_leading_zeros(coefficients: Sequence[Ordered]) -> list[Ordered]:
    first = next((j for j, c in enumerate(coefficients) if sign(c)), len(coefficients))
    return list(coefficients[first:])


def sturm_chains(coefficients: Sequence[Ordered]) -> list[list[list[Ordered]]]:
    """Chain k counts the roots whose multiplicity exceeds k, each of them once."""
    chains, polynomial = [], _without_leading_zeros(coefficients)
    while len(polynomial) > 1:
        chain, following = [polynomial], differentiate(polynomial)
        while following:
            chain.append(following)
            following = _without_leading_zeros([c * -1 for c in divide(chain[-2], chain[-1])[1]])
        # The last member is gcd(p, p'), which has each root once less than p has.
        polynomial = chain[-1]
        chains.append([divide(member, polynomial)[0] for member in chain])
    return chains


def multiplicities(
    chains: Sequence[Sequence[Sequence[Ordered]]], low: Ordered, high: Ordered | None = None
) -> list[int]:
    """The multiplicity of each root in low < x <= high, largest first. None stands for infinity."""
    counts = [
        sign_changes([power_sum(member, low) for member in chain])
        - sign_changes([member[0] if high is None else power_sum(member, high) for member in chain])
        for chain in chains
    ]
    return [sum(count > k for count in counts) for k in range(max(counts, default=0))]


def count_positive_roots(coefficients: Sequence[Ordered]) -> int:
    return len(multiplicities(sturm_chains(coefficients), coefficients[0] * 0))

"""Polynomials by their definitions, without Horner's recursion. Highest power first."""

from collections.abc import Sequence
from itertools import pairwise
from math import perm

from pyverify.oracles.numbers import Number, Ordered, sign


def power_sum(coefficients: Sequence[Number], x: Number) -> Number:
    """The sum of c_j x^(n-j)."""
    total, power = coefficients[-1], x
    for coefficient in reversed(coefficients[:-1]):
        total, power = total + coefficient * power, power * x
    return total


def differentiate(coefficients: Sequence[Number], order: int = 1) -> list[Number]:
    n = len(coefficients) - 1
    if order > n:
        return [coefficients[0] * 0]
    return [coefficients[j] * perm(n - j, order) for j in range(n - order + 1)]


def derivative_at(coefficients: Sequence[Number], order: int, x: Number) -> Number:
    return power_sum(differentiate(coefficients, order), x)


def multiply(left: Sequence[Number], right: Sequence[Number]) -> list[Number]:
    product = [left[0] * 0] * (len(left) + len(right) - 1)
    for i, a in enumerate(left):
        for j, b in enumerate(right):
            product[i + j] = product[i + j] + a * b
    return product


def with_roots(leading: Sequence[Number], roots: Sequence[Number]) -> list[Number]:
    """`leading`, multiplied by (x - root) for each root."""
    product = list(leading)
    for root in roots:
        zero = root * 0
        product = multiply(product, [zero + 1, zero - root])
    return product


def divide(
    dividend: Sequence[Number], divisor: Sequence[Number]
) -> tuple[list[Number], list[Number]]:
    """Long division: the quotient and the remainder."""
    quotient, rest = [], list(dividend)
    for i in range(len(dividend) - len(divisor) + 1):
        quotient.append(rest[i] / divisor[0])
        for j, term in enumerate(divisor):
            rest[i + j] = rest[i + j] - quotient[i] * term
    return quotient, rest[len(quotient) :]


def sign_changes(values: Sequence[Ordered]) -> int:
    """Zeros are skipped."""
    signs = [sign(value) for value in values if sign(value)]
    return sum(a != b for a, b in pairwise(signs))

"""Present values and Newton's step, after Amsler (1956). Payments c_0..c_n come in time order."""

from collections.abc import Sequence

from pyverify.oracles.numbers import Number, Ordered


def backward_step(
    value: Number, slope: Number, v: Number, payment: Number
) -> tuple[Number, Number]:
    return value * v + payment, slope * v + value


def value_and_slope(payments: Sequence[Number], v: Number) -> tuple[Number, Number]:
    """B(v) and B'(v), in one backward pass."""
    value, slope = payments[-1], v * 0
    for payment in reversed(payments[:-1]):
        value, slope = backward_step(value, slope, v, payment)
    return value, slope


def present_value(payments: Sequence[Number], v: Number) -> Number:
    return value_and_slope(payments, v)[0]


def plan_value_and_slope(
    start: Sequence[Number], end: Sequence[Number], lives: Number, v: Number
) -> tuple[Number, Number]:
    """B(v) and B'(v) when start[t] is paid at time t and end[t] at time t + 1."""
    value = slope = v * 0
    for a, b in zip(reversed(start), reversed(end), strict=True):
        value, slope = backward_step(value + b, slope, v, a)
    return value / lives, slope / lives


def tangent_step(v: Number, value: Number, slope: Number, target: Number) -> Number:
    return v - (value - target) / slope


def newton_step(payments: Sequence[Number], target: Number, v: Number) -> Number:
    return tangent_step(v, *value_and_slope(payments, v), target)


def bisection_step(
    payments: Sequence[Ordered], target: Ordered, low: Ordered, high: Ordered
) -> tuple[Ordered, Ordered]:
    middle = (low + high) / 2
    return (middle, high) if present_value(payments, middle) < target else (low, middle)

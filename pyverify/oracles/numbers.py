"""What the oracles ask of a number type."""

from collections.abc import Iterable
from functools import reduce
from typing import Any, Protocol, Self, TypeVar


class Field(Protocol):
    def __add__(self, other: Any, /) -> Self: ...
    def __sub__(self, other: Any, /) -> Self: ...
    def __mul__(self, other: Any, /) -> Self: ...
    def __truediv__(self, other: Any, /) -> Self: ...


class FieldWithPowers(Field, Protocol):
    def __pow__(self, exponent: Any, /) -> Self: ...


class OrderedField(Field, Protocol):
    def __lt__(self, other: Any, /) -> bool: ...
    def __gt__(self, other: Any, /) -> bool: ...


Number = TypeVar("Number", bound=Field)
Powered = TypeVar("Powered", bound=FieldWithPowers)
Ordered = TypeVar("Ordered", bound=OrderedField)


def total(terms: Iterable[Number]) -> Number:
    """Of at least one term."""
    return reduce(lambda a, b: a + b, terms)


def sign(value: OrderedField) -> int:
    return int(value > 0) - int(value < 0)

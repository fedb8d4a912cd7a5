"""What the oracles ask of a number type."""

from typing import Any, Protocol, Self, TypeVar


class Field(Protocol):
    def __add__(self, other: Any, /) -> Self: ...
    def __sub__(self, other: Any, /) -> Self: ...
    def __mul__(self, other: Any, /) -> Self: ...
    def __truediv__(self, other: Any, /) -> Self: ...


class OrderedField(Field, Protocol):
    def __lt__(self, other: Any, /) -> bool: ...
    def __gt__(self, other: Any, /) -> bool: ...


Number = TypeVar("Number", bound=Field)
Ordered = TypeVar("Ordered", bound=OrderedField)


def sign(value: OrderedField) -> int:
    return int(value > 0) - int(value < 0)

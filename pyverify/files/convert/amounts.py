"""Columns of exact amounts, held as doubles wherever those lose nothing."""

import math
import re
import sys
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from decimal import MAX_PREC, Context, Decimal
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from pyverify.files.convert.shapes import MOST_DIGITS, Shapes, shapes_in
from pyverify.files.errors import BadCell
from pyverify.files.notation.amounts import NumberStyle, currency_of, is_blank, read_amount
from pyverify.files.notation.cells import Cell
from pyverify.files.read.table import Column, Indices, coded, taken
from pyverify.kernels.inputs import Floats

EXACT = Context(prec=MAX_PREC)
BINARY = -1
_MOST_PLACES = 100
_POWERS = np.array([float(10**k) for k in range(23)])  # all exact


@dataclass(frozen=True)
class Amounts:
    values: Floats
    """Each stands for the decimal that prints for it. NaN where there is no amount."""
    places: NDArray[np.int8]
    """As written; BINARY for a double that was stored as one."""
    exact: NDArray[Any] | None = None
    """The size of each amount that no double prints as, and None for the others."""

    @classmethod
    def of(cls, decimals: Sequence[Decimal | None]) -> "Amounts":
        values, places, exact = [], [], []
        for each in decimals:
            value = math.nan if each is None else float(each)
            digits = 0 if each is None else max(0, -int(each.as_tuple().exponent))
            is_short = each is None or (Decimal(repr(value)) == each and digits <= _MOST_PLACES)
            if each and not is_short:  # its sign is kept in the double
                value = math.copysign(min(max(abs(value), math.ulp(0)), sys.float_info.max), value)
            values.append(value)
            places.append(min(digits, _MOST_PLACES))
            exact.append(None if each is None or is_short else each.copy_abs())
        sizes = np.array(exact, object) if any(each is not None for each in exact) else None
        return cls(np.array(values, float), np.array(places, np.int8), sizes)

    @classmethod
    def joined(cls, parts: Sequence["Amounts"]) -> "Amounts":
        values = np.concatenate([part.values for part in parts])
        has_exact = any(part.exact is not None for part in parts)
        exact = np.concatenate([part.sizes for part in parts]) if has_exact else None
        return cls(values, np.concatenate([part.places for part in parts]), exact)

    @property
    def sizes(self) -> NDArray[Any]:
        return np.full(len(self.values), None) if self.exact is None else self.exact

    @property
    def is_long(self) -> NDArray[np.bool_]:
        if self.exact is None:
            return np.zeros(len(self.values), bool)
        return np.fromiter((each is not None for each in self.exact), bool, len(self.exact))

    def __getitem__(self, rows: Any) -> "Amounts":
        exact = None if self.exact is None else self.exact[rows]
        return Amounts(self.values[rows], self.places[rows], exact)

    def with_values(self, values: Floats) -> "Amounts":
        """The same sizes with other signs, or with 0 for NaN."""
        return Amounts(values + 0.0, self.places, self.exact)

    def with_rows(self, rows: Indices, others: "Amounts") -> "Amounts":
        order = np.arange(len(self.values))
        order[rows] = len(order) + np.arange(len(rows))
        return Amounts.joined([self, others])[order]

    def decimal(self, row: int, *, as_binary: bool = False) -> Decimal:
        value, places = float(self.values[row]), int(self.places[row])
        if self.exact is not None and self.exact[row] is not None:
            return Decimal(self.exact[row]).copy_sign(Decimal(value))
        if places == BINARY:
            return Decimal(value) if as_binary else Decimal(repr(value).removesuffix(".0"))
        return Decimal(repr(value)).quantize(Decimal(1).scaleb(-places), context=EXACT)

    def plus(self, other: "Amounts") -> "Amounts":
        """Exactly. Neither may hold NaN."""
        places = np.maximum(self.places, other.places)
        scale = _POWERS[places.clip(0, len(_POWERS) - 1)]
        with np.errstate(over="ignore", invalid="ignore"):
            left, right = np.rint(self.values * scale), np.rint(other.values * scale)
            is_short = np.maximum(abs(left), abs(right)) < 1e14
            is_short &= (left / scale == self.values) & (right / scale == other.values)
            values = np.where(is_short, (left + right) / scale, self.values + other.values)
        is_alone = (self.values == 0) | (other.values == 0)
        is_binary = np.where(self.values == 0, other.places, self.places) == BINARY
        total = Amounts(values, np.where(is_alone & is_binary, np.int8(BINARY), places))
        rows = np.flatnonzero(~(is_short | is_alone) | self.is_long | other.is_long)
        sums = [EXACT.add(self.decimal(row), other.decimal(row)) for row in rows.tolist()]
        return total.with_rows(rows, Amounts.of(sums)) if sums else total


class Figures(NamedTuple):
    """A column as read."""

    amounts: Amounts
    is_blank: NDArray[np.bool_]
    currencies: tuple[Indices, list[str]] | None = None
    """Codes and names, if any cell names one."""


def _of_typed(column: Column) -> Figures | None:
    import pyarrow as pa

    from pyverify.files.read.buffers import nulls_in, numbers_in

    if not (
        pa.types.is_integer(column.type)
        or pa.types.is_floating(column.type)
        or pa.types.is_decimal(column.type)
    ):
        return None
    is_null = nulls_in(column)
    if pa.types.is_floating(column.type):
        values = numbers_in(column, np.float64, null=np.nan)
        values = np.where(np.isinf(values), np.nan, values) if np.isinf(values).any() else values
        return Figures(Amounts(values, np.full(len(column), BINARY, np.int8)), is_null)
    if pa.types.is_integer(column.type):
        column = column.cast(pa.decimal128(20, 0))
    for places in (max(0, min(column.type.scale, 2)), 6):
        try:
            short = column.cast(pa.decimal128(MOST_DIGITS, places))
        except pa.ArrowInvalid:
            continue
        units = np.frombuffer(short.buffers()[1], np.int64)[2 * short.offset :: 2][: len(short)]
        values = np.where(is_null, np.nan, units / 10**places)
        return Figures(Amounts(values, np.full(len(column), places, np.int8)), is_null)
    return None


def _read(cell: Cell, style: NumberStyle) -> Decimal | None:
    try:
        return None if is_blank(cell) else read_amount(cell, style)
    except BadCell:
        return None


def _scale(example: Cell, style: NumberStyle) -> tuple[float, int]:
    """The sign and places that make an amount of a shape's digits; NaN if they do not."""
    ones = re.sub("[0-9]", "1", text := str(example))
    count, amount = ones.count("1"), _read(ones, style)
    if amount is None or count > MOST_DIGITS or re.search(r"\d\.?[eE][-+]?\d|[^\D0-9]", text):
        return math.nan, 0
    sign, digits, exponent = amount.as_tuple()
    return (-1.0 if sign else 1.0, -int(exponent)) if digits == (1,) * count else (math.nan, 0)


def figures_in(
    column: Column, style: NumberStyle, shapes: Callable[[], Shapes] | None = None
) -> Figures:
    if not isinstance(column, list) and len(column) and (typed := _of_typed(column)):
        return typed
    codes, examples, digits = shapes() if shapes else shapes_in(column)
    decimals = [_read(cell, style) for cell in examples]
    blanks = np.array(list(map(is_blank, examples)), bool)
    names = list(map(currency_of, examples))
    currencies = (codes, names) if any(names) else None
    if digits is None:
        return Figures(Amounts.of(decimals)[codes], blanks[codes], currencies)
    signs, places = map(np.array, zip(*(_scale(cell, style) for cell in examples), strict=True))
    signs[[each is None for each in decimals]] = np.nan
    amounts = Amounts(digits / (signs * _POWERS[places])[codes], places.astype(np.int8)[codes])
    if len(rows := np.flatnonzero((np.isnan(signs) & ~blanks)[codes])):
        own, cells = coded(taken(column, rows))
        amounts = amounts.with_rows(rows, Amounts.of([_read(cell, style) for cell in cells])[own])
    return Figures(amounts, blanks[codes], currencies)

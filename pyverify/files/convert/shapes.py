"""Groups written numbers by their shape, as -1.234,56 and -9.876,54 share one.

A million amounts have a few dozen shapes. Each shape is read once, by the reader of single cells,
and the digits of all its cells are read at once.
"""

from typing import NamedTuple

import numpy as np

from pyverify.files.notation.cells import Cell
from pyverify.files.read.table import Column, Indices, cells_in, coded, first_of_each, taken

MOST_DIGITS = 15
_FEW_CELLS = 500
_DIGITS = b"0123456789"
_TO_ONES = bytes.maketrans(_DIGITS, b"1" * 10)
_NO_DIGITS = bytes(set(range(256)) - set(_DIGITS))


class Shapes(NamedTuple):
    codes: Indices
    examples: list[Cell]
    """The first cell of each shape."""
    digits: Indices | None = None
    """Of each cell, as one whole number. None where each distinct cell is its own shape."""


def _of_text(column: Column) -> Shapes:
    import pyarrow as pa

    from pyverify.files.read.arrow import encoded
    from pyverify.files.read.buffers import numbers_in, strings_in, strings_of

    column = column.fill_null(strings_of([""])[0]) if column.null_count else column
    _, offsets, text = column.buffers()
    ends = np.frombuffer(offsets, np.int32)[column.offset :][: len(column) + 1]
    data = text[ends[0] : ends[-1]].to_pybytes() if text else b""
    codes, shapes = encoded(strings_in(data.translate(_TO_ONES), ends - ends[0]))
    counts = np.array([shape.count("1") for shape in shapes.to_pylist()])[codes]
    starts, digits = np.concatenate([[0], np.cumsum(counts)]), data.translate(None, _NO_DIGITS)
    # 0,123 has no thousands mark, though 1,123 may.
    keys = 2 * codes + (np.frombuffer(digits + b"1", np.uint8)[starts[:-1]] == ord("0")) * (
        counts > 0
    )
    firsts = first_of_each(keys, 2 * len(shapes))
    numbers = strings_in(digits, starts, (counts == 0) | (counts > MOST_DIGITS)).cast(pa.int64())
    return Shapes(
        (np.cumsum(firsts >= 0) - 1)[keys],
        cells_in(taken(column, firsts[firsts >= 0])),
        numbers_in(numbers, np.int64),
    )


def shapes_in(column: Column) -> Shapes:
    if isinstance(column, list) and len(column) > _FEW_CELLS and {*map(type, column)} == {str}:
        from pyverify.files.read.buffers import strings_of

        column = strings_of(column)
    is_text = not isinstance(column, list) and len(column) and str(column.type) == "string"
    return _of_text(column) if is_text else Shapes(*coded(column))

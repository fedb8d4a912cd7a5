"""Between NumPy and Arrow, by their buffers.

Arrow's own conversions import pandas if it is installed, which takes as long as reading a million
rows.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray


def nulls_in(column: Any) -> NDArray[np.bool_]:
    if not column.null_count:
        return np.zeros(len(column), bool)
    bits = np.frombuffer(column.buffers()[0], np.uint8)
    return ~np.unpackbits(bits, bitorder="little").view(bool)[column.offset :][: len(column)]


def numbers_in(column: Any, kind: Any, *, null: Any = 0) -> NDArray[Any]:
    """Of an array whose values are stored as `kind`."""
    values = np.frombuffer(column.buffers()[1] or b"", kind, column.offset + len(column))
    values = values[column.offset :]
    return np.where(nulls_in(column), kind(null), values) if column.null_count else values


def _validity(is_null: NDArray[np.bool_] | None) -> Any:
    if is_null is None or not is_null.any():
        return None
    return pa.py_buffer(np.packbits(~is_null, bitorder="little"))


def array_of(values: NDArray[Any], is_null: NDArray[np.bool_] | None = None) -> Any:
    buffers = [_validity(is_null), pa.py_buffer(np.ascontiguousarray(values))]
    return pa.Array.from_buffers(pa.from_numpy_dtype(values.dtype), len(values), buffers)


def strings_in(data: bytes, ends: NDArray[Any], is_null: NDArray[np.bool_] | None = None) -> Any:
    """`ends` starts with 0."""
    offsets = pa.py_buffer(ends.astype(np.int32))
    return pa.StringArray.from_buffers(
        len(ends) - 1, offsets, pa.py_buffer(data), _validity(is_null)
    )


def strings_of(texts: Sequence[str]) -> Any:
    encoded = [text.encode(errors="backslashreplace") for text in texts]
    return strings_in(b"".join(encoded), np.cumsum([0, *map(len, encoded)]))

"""Arrow's types, brought down to a few: text, integers, doubles, decimals and days."""

import json
import uuid
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from pyverify.files.errors import FileError
from pyverify.files.notation.cells import Cell, Flaw, as_cell
from pyverify.files.read.buffers import array_of, nulls_in, numbers_in
from pyverify.rates.dates import MISSING, outside_calendar, within_calendar

_PER_DAY = {"s": 86_400, "ms": 86_400 * 10**3, "us": 86_400 * 10**6, "ns": 86_400 * 10**9}
_MONTHS = "JAN FEB MAR APR MAY JUN JUL AUG SEP OCT NOV DEC"
_FAR = 2**30
_FAR_DATE = Flaw("a date outside the years 1 to 9999")


@contextmanager
def arrow_errors(what: str) -> Iterator[None]:
    try:
        yield
    except (pa.ArrowException, OSError, UnicodeError, OverflowError) as error:
        raise FileError(f"cannot be read as {what}: {str(error)[:300]!r}") from None


def _extension(field: Any) -> tuple[str, bytes]:
    """Its name and settings, whether or not this process knows the extension."""
    if name := getattr(field.type, "extension_name", ""):
        settings = getattr(field.type, "__arrow_ext_serialize__", bytes)
        return name, settings()
    stored = field.metadata or {}
    return stored.get(b"ARROW:extension:name", b"").decode(), stored.get(
        b"ARROW:extension:metadata", b""
    )


def _periods(ordinals: Any, frequency: str) -> Any:
    """A pandas Period counts from 1970. A year stays a number, and a month gets its first day."""
    unit, _, last_month = frequency.partition("-")
    if unit in ("Y", "A"):
        return pc.add(ordinals, 1970)
    if unit not in ("Q", "M", "W", "D"):
        raise FileError(f"has periods of the frequency {frequency!r}; convert them to timestamps")
    counts = ordinals.fill_null(0).to_numpy()
    if unit == "Q":
        counts = 3 * counts + _MONTHS.split().index(last_month or "DEC") - 11
    days = counts.astype(f"datetime64[{unit.replace('Q', 'M')}]").astype("datetime64[D]")
    return pa.array(days, mask=ordinals.is_null().to_numpy(zero_copy_only=False))


def _as_days(column: Any) -> Any:
    local = pc.local_timestamp(column) if getattr(column.type, "tz", None) else column
    ticks = local.view(pa.int64())
    days = numbers_in(ticks, np.int64) // _PER_DAY[getattr(column.type, "unit", "ms")]
    return array_of(days.clip(-_FAR, _FAR).astype(np.int32), nulls_in(ticks)).view(pa.date32())


def plain(column: Any, field: Any = None) -> Any:
    """One array. A float32 becomes the decimal that prints for it, a timestamp its local day."""
    extension, settings = _extension(field or pa.field("", column.type))
    if isinstance(column, pa.ChunkedArray):
        column = column.chunk(0) if column.num_chunks == 1 else column.combine_chunks()
    if isinstance(column, pa.ExtensionArray):
        column = column.storage
    if extension == "pandas.period":
        return _periods(column, json.loads(settings)["freq"])
    kind = column.type
    if pa.types.is_dictionary(kind):
        return plain(column.dictionary).take(column.indices)
    if kind == pa.binary(16):
        ids = [each and str(uuid.UUID(bytes=each)) for each in column.to_pylist()]
        return pa.array(ids, pa.string())
    if kind == pa.string_view():  # Arrow 16 has no cast for it
        return (
            pa.array(column.to_pylist(), pa.string()) if _CANNOT_CAST else column.cast(pa.string())
        )
    if kind in (pa.large_string(), pa.binary(), pa.large_binary(), pa.null()):
        return column.cast(pa.string())
    if kind in (pa.float32(), pa.float16()):
        return column.cast(pa.float32()).cast(pa.string()).cast(pa.float64())
    return _as_days(column) if pa.types.is_timestamp(kind) or kind == pa.date64() else column


_CANNOT_CAST = int(pa.__version__.partition(".")[0]) < 18


def kind_of(column: Any) -> str | None:
    """Of a plain array. None for text."""
    tests = {
        "integer": pa.types.is_integer,
        "number": lambda kind: pa.types.is_floating(kind) or pa.types.is_decimal(kind),
        "date": pa.types.is_date,
        "duration": pa.types.is_duration,
    }
    return next((name for name, test in tests.items() if test(column.type)), None)


def days_of(column: Any) -> NDArray[np.int64]:
    """Since 1970, with MISSING for a null or a far date."""
    days = numbers_in(column, np.int32, null=_FAR).astype(np.int64)
    if not within_calendar(days):
        days[outside_calendar(days)] = MISSING
    return days


def cells_of(column: Any) -> list[Cell]:
    if not pa.types.is_date(column.type):
        return list(map(as_cell, column.to_pylist()))
    days, valid = days_of(column).view("datetime64[D]").tolist(), column.is_valid().to_pylist()
    return [
        day or (_FAR_DATE if is_valid else "") for day, is_valid in zip(days, valid, strict=True)
    ]


def encoded(column: Any) -> tuple[NDArray[np.int32], Any]:
    """For each row an index into an array of the distinct values."""
    if pa.types.is_nested(column.type):
        column = pa.array(cells_of(column), pa.string())
    coded = pc.dictionary_encode(column, null_encoding="encode")
    return numbers_in(coded.indices, np.int32), coded.dictionary

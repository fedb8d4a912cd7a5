"""What a cell can hold, whatever its format."""

import unicodedata
from collections.abc import Sequence
from datetime import date
from decimal import Decimal
from typing import Any, TypeAlias

from pyverify.kernels.inputs import shown

Cell: TypeAlias = str | Decimal | date
"""Text is trimmed, and an empty cell is empty text."""

_INVISIBLE = " \t\r\n\u00a0\u202f\u2009\u200b\u200e\u200f\u3000\ufeff\x1a"
_MISSING = ("NaT", "<NA>")


class Formatted(Decimal):
    """A workbook's number, with what its format or a merger says of it."""

    currency = ""
    is_repeat = False
    """Whether it only continues a merged cell. That repeats a name or a year, but no amount."""

    @classmethod
    def of(cls, number: Decimal, currency: str = "", *, is_repeat: bool = False) -> "Formatted":
        cell = cls(number)
        cell.currency, cell.is_repeat = currency, is_repeat
        return cell


class Flaw(str):
    """A workbook's cell that should hold a value and does not: an error, or a bare formula."""


def trimmed(text: str) -> str:
    return text.strip(_INVISIBLE)


def unwrapped(text: str) -> str:
    """Exports write '123 or ="123" to keep a spreadsheet from changing it."""
    return text[2:-1] if text.startswith('="') and text.endswith('"') else text.removeprefix("'")


def as_cell(value: Any) -> Cell:
    """A float is the decimal that prints for it."""
    if isinstance(value, str):
        return trimmed(value)
    if isinstance(value, float | int) and not isinstance(value, bool):
        value = (
            Decimal(str(value).removesuffix(".0")) if isinstance(value, float) else Decimal(value)
        )
    if isinstance(value, Decimal) and value.is_finite():
        return value
    if value is None or str(value) in _MISSING:
        return ""
    if isinstance(value, date):
        return date(value.year, value.month, value.day)
    return shown(value) if isinstance(value, list | dict) else trimmed(str(value))


def folded(text: str) -> str:
    """In lower case, without accents, and with ordinary digits and widths."""
    if text.isascii():
        return text.lower()
    letters = unicodedata.normalize("NFD", narrowed(text).casefold())
    return unicodedata.normalize("NFC", "".join(c for c in letters if not unicodedata.combining(c)))


def narrowed(text: str) -> str:
    """Unlike NFKC, it makes no digits of ² and ½."""
    return "".join(
        unicodedata.normalize("NFKC", c)
        if "\uff01" <= c <= "\uffe6"
        else str(unicodedata.decimal(c, c))
        for c in text
    )


def quoted(cell: object) -> str:
    """Short, and safe for a terminal."""
    text = str(cell)
    return repr(text if len(text) <= 60 else f"{text[:50]}...")


def listed(items: Sequence[object], most: int = 8, total: int | None = None) -> str:
    more = (len(items) if total is None else total) - min(most, len(items))
    return ", ".join(map(str, items[:most])) + (f" and {more:,} more" if more else "")

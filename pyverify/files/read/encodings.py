"""Finds the encoding of text."""

import codecs
import re
from collections.abc import Iterable
from contextlib import suppress

from pyverify.files.errors import FileError
from pyverify.files.notation.amounts import currency_of
from pyverify.files.notation.dates import hints_at_a_date
from pyverify.files.notation.words import kind_of, role_of

_MARKS = {
    codecs.BOM_UTF32_LE: "UTF-32",
    codecs.BOM_UTF32_BE: "UTF-32",
    codecs.BOM_UTF16_LE: "UTF-16",
    codecs.BOM_UTF16_BE: "UTF-16",
    codecs.BOM_UTF8: "UTF-8",
}
_WESTERN = "Windows-1252"
_SAMPLE_BYTES, _SAMPLE_CELLS = 2**14, 200


def marked_encoding(start: bytes) -> str | None:
    """From a byte-order mark, or from the zero bytes of UTF-16."""
    if marked := [name for mark, name in _MARKS.items() if start.startswith(mark)]:
        return marked[0]
    even, odd = start[:400:2].count(0), start[1:400:2].count(0)
    if max(even, odd) > len(start[:400]) // 4:
        return "UTF-16BE" if even > odd else "UTF-16LE"
    return None


def _sense(sample: bytes, encoding: str) -> int:
    """How many cells beyond ASCII are known words, dates or money. -1 if it is no such text."""
    with suppress(UnicodeError):
        cells = re.split(r'[;\t|"\r\n]|,(?!\d)|(?<!\d),', sample.decode(encoding))
        foreign = [cell.strip() for cell in dict.fromkeys(cells) if not cell.isascii()]
        words = {word for cell in foreign[:_SAMPLE_CELLS] for word in re.findall(r"\w+", cell)}
        known = sum(bool(role_of(w) or kind_of(w)) for w in words if not w.isascii())
        return known + sum(
            bool(currency_of(c) or hints_at_a_date(c)) for c in foreign[:_SAMPLE_CELLS]
        )
    return -1


def detected_encoding(blocks: Iterable[bytes]) -> str:
    """Of text that is not UTF-8.

    A few words are too little for a detector alone. So its candidates compete on how much of the
    table they make sense of, and Western text, whose accents stand singly, wins a tie.
    """
    from charset_normalizer import from_bytes

    sample = b""
    for block in blocks:
        sample += b"".join(line for line in block.splitlines(True) if not line.isascii())
        if len(sample) > _SAMPLE_BYTES:
            sample = b"".join(sample[:_SAMPLE_BYTES].splitlines(True)[:-1]) or sample
            break
    found = (match.encoding for match in from_bytes(sample, threshold=1))
    names = [name for name in found if not name.startswith("utf") and is_like_ascii(name)]
    runs = re.findall(rb"[\x80-\xff]+", sample)
    is_western = sum(len(run) for run in runs if len(run) > 2) <= sum(map(len, runs)) / 3
    names.insert(0 if is_western else len(names), _WESTERN)
    return max(names, key=lambda name: _sense(sample, name))


def is_damaged_utf8(data: bytes) -> bool:
    """A code page hardly ever makes valid UTF-8 by chance, unless it is an East Asian one."""
    text = data.decode(errors="replace")
    bad = text.count("\ufffd")
    return 0 < bad <= len(text) - len(text.encode("ascii", "ignore")) - 2 * bad


def is_like_ascii(encoding: str) -> bool:
    """Whether such text can be cut at its line ends before it is decoded."""
    name = codecs.lookup(encoding).name
    return '\r\n",;0a'.encode(name).endswith(b'\r\n",;0a') and not re.match(
        "iso2022|hz|utf-7", name
    )


def decoded(data: bytes, encoding: str, offset: int = 0) -> str:
    try:
        text = data.decode(encoding)
    except UnicodeError as error:
        place = offset + getattr(error, "start", 0)
        raise FileError(
            f"is not text in {encoding}, at byte {place}; name its encoding with --encoding"
        ) from None
    return text if offset else text.lstrip("\ufeff")

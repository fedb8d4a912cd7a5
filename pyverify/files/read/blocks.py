"""Cuts text into blocks of whole rows, each of which can be decoded and parsed on its own."""

import io
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path
from typing import IO, TypeVar

import numpy as np

from pyverify.files.errors import MAX_BYTES, MAX_LINES, FileError
from pyverify.files.read.encodings import (
    decoded,
    detected_encoding,
    is_like_ascii,
    marked_encoding,
)

# The first is small, as titles above the header make it slow to parse.
_FIRST_BYTES, _BLOCK_BYTES = 2**16, 2**22
_LINES_IN_A_CELL = 1000

Content = TypeVar("Content", bytes, str)


@contextmanager
def reading_errors() -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise FileError(f"cannot be read: {error.strerror or error}") from None


@contextmanager
def opened(source: Path | bytes) -> Iterator[IO[bytes]]:
    with (
        reading_errors(),
        io.BytesIO(source) if isinstance(source, bytes) else source.open("rb") as file,
    ):
        yield file


def _check_size(size: int) -> None:
    if size > MAX_BYTES:
        raise FileError(
            f"is larger than the limit of {MAX_BYTES >> 20} MiB, which only CSV in UTF-8 or a code"
            " page, and Parquet, exceed when given by their path"
        )


def _within_limit(content: Content) -> Content:
    _check_size(len(content))
    return content


def all_of(file: IO[Content]) -> Content:
    with reading_errors():
        return _within_limit(file.read(MAX_BYTES + 1))


@dataclass(frozen=True)
class Block:
    source: Path | bytes
    """Bytes are those of this block alone."""
    start: int
    size: int
    lines_before: int
    lines: int
    encoding: str = "UTF-8"

    def data(self) -> bytes:
        if isinstance(self.source, bytes):
            return self.source
        with opened(self.source) as file:
            file.seek(self.start)
            data = file.read(self.size)
        if len(data) != self.size:
            raise FileError("changed while it was read")
        return data

    def text(self) -> str:
        return decoded(self.data(), self.encoding, self.start)


@dataclass(frozen=True)
class Text:
    blocks: list[Block]
    encoding: str
    is_guessed: bool = False

    def whole(self) -> str:
        _check_size(sum(block.size for block in self.blocks))
        return "".join(block.text() for block in self.blocks)


def _count(data: bytes, byte: bytes) -> int:
    """Several times as fast as `bytes.count`."""
    return int(np.count_nonzero(np.frombuffer(data, np.uint8) == ord(byte))) if byte in data else 0


def _pieces(file: IO[bytes]) -> Iterator[bytes]:
    size = _FIRST_BYTES
    while data := file.read(size):
        lines, quotes = [data, _within_limit(file.readline(MAX_BYTES + 1))], _count(data, b'"')
        quotes += lines[-1].count(b'"')
        while quotes % 2 and len(lines) < _LINES_IN_A_CELL and lines[-1]:
            lines.append(_within_limit(file.readline(MAX_BYTES + 1)))
            quotes += lines[-1].count(b'"')
        yield b"".join(lines)
        size = _BLOCK_BYTES


def _count_lines(data: bytes) -> int:
    returns = _count(data, b"\r")
    ends = _count(data, b"\n") + returns - (returns and data.count(b"\r\n"))
    return ends + (not data.endswith((b"\n", b"\r")))


def _is_utf8(data: bytes) -> bool:
    try:
        return data.isascii() or bool(data.decode())
    except UnicodeError:
        return False


def _cut(source: Path | bytes) -> tuple[list[Block], bool]:
    """And whether it is all UTF-8."""
    blocks, start, lines, is_utf8 = [], 0, 0, True
    with opened(source) as file:
        for data in _pieces(file):
            if np.frombuffer(data, np.uint8).min() < ord("\t"):
                raise FileError("is not text, and no workbook or Parquet file; see --encoding")
            is_utf8 = is_utf8 and _is_utf8(data)
            own = data if isinstance(source, bytes) else source
            blocks.append(Block(own, start, len(data), lines, _count_lines(data)))
            start, lines = start + len(data), lines + blocks[-1].lines
    if isinstance(source, bytes) and lines > MAX_LINES:
        raise FileError(f"has more than the limit of {MAX_LINES:,} lines; pass it by its path")
    return blocks or [Block(b"", 0, 0, 0, 0)], is_utf8


def read_text(source: Path | bytes | str, start: bytes, encoding: str | None) -> Text:
    if isinstance(source, str):
        return Text(_cut(_within_limit(source.encode(errors="backslashreplace")))[0], "text")
    encoding = encoding or marked_encoding(start)
    if encoding and not is_like_ascii(encoding):
        with opened(source) as file:
            text = decoded(all_of(file), encoding)
        return Text(_cut(text.encode(errors="backslashreplace"))[0], encoding)
    blocks, is_utf8 = _cut(source)
    is_guessed = not (encoding or is_utf8)
    name = detected_encoding(b.data() for b in blocks) if is_guessed else encoding or "UTF-8"
    return Text([replace(block, encoding=name) for block in blocks], name, is_guessed)

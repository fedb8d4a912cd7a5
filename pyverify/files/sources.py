"""From a path, an open file or pasted text to a grid. The content decides the format."""

import codecs
import os
import re
from pathlib import Path
from typing import IO, Any, TypeAlias

from pyverify.files.delimited import read_delimited
from pyverify.files.errors import MAX_BYTES, FileError
from pyverify.files.grid import Grid
from pyverify.files.json_tables import read_json
from pyverify.files.options import Options
from pyverify.files.workbooks import read_workbook

Source: TypeAlias = str | os.PathLike[str] | bytes | IO[Any]

_PARQUET, _WORKBOOKS = b"PAR1", (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_NO_TABLES = {b"%PDF": "a PDF; export the statement as CSV", b"\x1f\x8b": "compressed; unpack it"}
_MARKS = {
    codecs.BOM_UTF32_LE: "UTF-32",
    codecs.BOM_UTF32_BE: "UTF-32",
    codecs.BOM_UTF16_LE: "UTF-16",
    codecs.BOM_UTF16_BE: "UTF-16",
    codecs.BOM_UTF8: "UTF-8",
}
_FENCE = re.compile(r"^```\w*", re.MULTILINE)
_JSON = re.compile(r'\s*(\{|\[\s*[-\d"\[{\]])')


def path_of(source: object) -> Path | None:
    """Text with a line break is the content itself."""
    is_path = isinstance(source, str) and not re.search("[\r\n]", source)
    return Path(source) if is_path or isinstance(source, os.PathLike) else None  # type: ignore[arg-type]


def is_source(source: object) -> bool:
    return isinstance(source, str | bytes | os.PathLike) or hasattr(type(source), "read")


def is_parquet(path: Path) -> bool:
    """A folder stands for a data set. A pipe is not looked into, as that would use it up."""
    try:
        if not path.is_file():
            return path.is_dir()
        with path.open("rb") as file:
            return file.read(len(_PARQUET)) == _PARQUET
    except OSError:
        return False


def _content(source: Any) -> bytes | str:
    content: bytes | str
    try:
        if path := path_of(source):
            with path.open("rb") as file:
                content = file.read(MAX_BYTES + 1)
        elif hasattr(source, "read"):
            content = source.read(MAX_BYTES + 1)
        elif isinstance(source, bytes | str):
            content = source
        else:
            raise TypeError(f"source is a {type(source).__name__}; pass a path, a file or text")
    except OSError as error:
        raise FileError(f"cannot be read: {error.strerror or error}") from None
    if len(content) > MAX_BYTES:
        raise FileError(f"is larger than the limit of {MAX_BYTES >> 20} MiB; convert it to Parquet")
    return content


def _encodings(data: bytes) -> list[str]:
    if marked := [name for mark, name in _MARKS.items() if data.startswith(mark)]:
        return marked[:1]
    even, odd = data[:400:2].count(0), data[1:400:2].count(0)
    if max(even, odd) > len(data[:400]) // 4:
        return ["UTF-16BE" if even > odd else "UTF-16LE"]
    return ["UTF-8", "Windows-1252"]


def _decoded(data: bytes, encoding: str | None) -> tuple[str, str]:
    for start, what in _NO_TABLES.items():
        if data.startswith(start):
            raise FileError(f"is {what}")
    for name in [encoding] if encoding else _encodings(data):
        try:
            return data.decode(name), name
        except UnicodeError as error:
            place = getattr(error, "start", 0)
    raise FileError(f"is not text in {name}, at byte {place}; name its encoding with --encoding")


def read_grid(source: Source, options: Options) -> Grid:
    path = path_of(source)
    content = path if path and is_parquet(path) else _content(source)
    if isinstance(content, bytes) and content.startswith(_WORKBOOKS):
        return read_workbook(content, options.get("sheet"))
    if options.get("sheet") is not None:
        raise FileError("is no workbook, so --sheet does not apply")
    if isinstance(content, Path) or content[: len(_PARQUET)] == _PARQUET:
        from pyverify.files.columnar import ColumnarTable

        return ColumnarTable.of_parquet(content).grid()  # type: ignore[arg-type]
    text, encoding = (
        (content, "text")
        if isinstance(content, str)
        else _decoded(content, options.get("encoding"))
    )
    if re.search("[\x00-\x08]", text := text.lstrip("\ufeff")):
        raise FileError("is not text, and no workbook or Parquet file; see --encoding")
    if text.startswith("```"):
        text = _FENCE.sub("", text)
    if _JSON.match(text) and options.get("delimiter") is None:
        return read_json(text)
    return read_delimited(text, encoding, options.get("delimiter"))

"""From a path, an open file, pasted text or a frame to a table. The content decides the format."""

import io
import os
import re
from pathlib import Path
from typing import IO, Any, TypeAlias

from pyverify.files.errors import FileError
from pyverify.files.options import Options
from pyverify.files.read.blocks import all_of, opened, read_text, reading_errors
from pyverify.files.read.delimited import FENCE, read_delimited
from pyverify.files.read.table import Table

Source: TypeAlias = str | os.PathLike[str] | bytes | IO[Any]

_PARQUET, _WORKBOOKS = b"PAR1", (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_NO_TABLES = {
    rb"%PDF": "a PDF; export the statement as CSV",
    rb"\x1f\x8b": "compressed; unpack it",
    rb"\s*(OFXHEADER|(<\?xml[^>]*>\s*)?<\??OFX)": "OFX; export the statement as CSV",
    rb"\s*!(Type:|Account)": "QIF; export the statement as CSV",
    rb"(?s)\s*<\?xml(?!.*<html)": "XML; save it as xlsx or CSV",
}
_JSON = re.compile(r'\s*(```\w*\s*)?(\{|\[\s*[-\d"\[{\]])')
_HTML = re.compile(r"\s*<.*<table", re.DOTALL | re.IGNORECASE)


def path_of(source: object) -> Path | None:
    """Text with a line break is the content itself."""
    is_path = isinstance(source, str) and not re.search("[\r\n]", source)
    return Path(source) if is_path or isinstance(source, os.PathLike) else None  # type: ignore[arg-type]


def _content(source: Any) -> Path | bytes | str:
    """A regular file stays on disk. A pipe can be read only once."""
    if path := path_of(source):
        with reading_errors():
            if path.is_file() or path.is_dir():
                return path.resolve()
        with opened(path) as file:
            return all_of(file)
    return (
        source
        if isinstance(source, str)
        else all_of(io.BytesIO(source) if isinstance(source, bytes) else source)
    )


def _start(content: Path | bytes | str) -> bytes:
    if isinstance(content, str):
        return content[:4096].encode(errors="replace")
    if isinstance(content, Path) and content.is_dir():
        return _PARQUET
    with opened(content) as file:
        return file.read(4096)


def _of_text(content: Path | bytes | str, start: bytes, options: Options) -> Table:
    for pattern, what in _NO_TABLES.items():
        if re.match(pattern, start.removeprefix(b"\xef\xbb\xbf")):
            raise FileError(f"is {what}")
    text = read_text(content, start, options.get("encoding"))
    opening = text.blocks[0].text()
    if _HTML.match(opening):
        from pyverify.files.read.html_tables import html_sheets
        from pyverify.files.read.workbooks import table_of_page

        return table_of_page(html_sheets(text.whole()), options.get("sheet"))
    _check_no_sheet(options)
    if _JSON.match(opening) and options.get("delimiter") is None:
        from pyverify.files.read.json_tables import read_json

        return read_json(FENCE.sub("", text.whole()))
    return read_delimited(text, options.get("delimiter"))


def _check_no_sheet(options: Options) -> None:
    if options.get("sheet") is not None:
        raise FileError("is no workbook, so --sheet does not apply")


def read_table(source: Any, options: Options) -> Table:
    if not (isinstance(source, str | bytes | os.PathLike) or hasattr(type(source), "read")):
        from pyverify.files.read.frames import of_frame

        return of_frame(source)
    content = _content(source)
    start = _start(content)
    if isinstance(content, str) or not start.startswith((_PARQUET, *_WORKBOOKS)):
        return _of_text(content, start, options)
    if start.startswith(_PARQUET):
        from pyverify.files.read.parquet import read_parquet

        _check_no_sheet(options)
        return read_parquet(content)
    from pyverify.files.read.workbooks import read_workbook

    with opened(content) as file:
        return read_workbook(all_of(file), options.get("sheet"))

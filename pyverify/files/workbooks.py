"""xlsx, xls and ods, through python-calamine."""

import io
import re
import zipfile
from collections.abc import Iterator
from typing import Any
from xml.etree import ElementTree

from pyverify.files.amounts import is_number
from pyverify.files.errors import MAX_UNPACKED_BYTES, FileError
from pyverify.files.grid import Cell, Grid, Row, as_cell, listed, quoted

_RELATION = "{http://schemas.openxmlformats.org/officeDocument/2006/relationships}id"
_SUSPECT = re.compile(rb"""t=["']e["']|<(\w+:)?f[ >/]""")
_MAX_CELLS = 50_000_000


def _cells_without_a_value(archive: zipfile.ZipFile, sheet: str) -> Iterator[tuple[int, int, str]]:
    """Calamine shows an xlsx cell as empty if it holds an error, or a formula never calculated."""
    book = ElementTree.fromstring(archive.read("xl/workbook.xml"))
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    ids = [
        each.get(_RELATION) for each in book.iterfind(".//{*}sheet") if each.get("name") == sheet
    ]
    for target in (link.get("Target", "") for link in links if link.get("Id") in ids):
        content = archive.read(target[1:] if target.startswith("/") else f"xl/{target}")
        if not _SUSPECT.search(content):
            return
        for _, cell in ElementTree.iterparse(io.BytesIO(content)):
            if place := re.fullmatch(r"([A-Z]{1,3})(\d{1,7})", cell.get("r", "")):
                value, kind = cell.findtext("{*}v"), cell.get("t")
                column = sum((ord(c) - 64) * 26**k for k, c in enumerate(reversed(place[1])))
                if kind == "e" or (not value and kind != "str" and cell.find("{*}f") is not None):
                    yield int(place[2]) - 1, column - 1, value or "#formula without a value"
                cell.clear()


def _cells(sheet: Any, archive: zipfile.ZipFile | None) -> list[list[Cell]]:
    height, width = sheet.end or (0, 0)
    if (height + 1) * (width + 1) > _MAX_CELLS:
        raise FileError(f"sheet {quoted(sheet.name)} spans more than {_MAX_CELLS:,} cells")
    rows = [list(map(as_cell, row)) for row in sheet.to_python(skip_empty_area=False)]
    if archive and "xl/workbook.xml" in archive.namelist():
        for row, column, text in _cells_without_a_value(archive, sheet.name):
            rows += [[] for _ in range(row + 1 - len(rows))]
            rows[row] += [""] * (column + 1 - len(rows[row]))
            rows[row][column] = text
    return rows


def _chosen_sheet(book: Any, wanted: str | int | None) -> str:
    names: list[str] = book.sheet_names
    if wanted is None and len(names) > 1:
        tops = {name: book.get_sheet_by_name(name).to_python(nrows=200) for name in names}
        filled = [
            n for n, top in tops.items() if any(is_number(as_cell(c)) for r in top for c in r)
        ]
        if len(filled) > 1:
            raise FileError(
                f"has numbers on the sheets {listed(list(map(quoted, filled)))}; choose one with"
                f" --sheet"
            )
        return (filled or names)[0]
    numbered = {str(number): name for number, name in enumerate(names, 1)}
    known = numbered | {name.casefold(): name for name in names}
    if (name := known.get("1" if wanted is None else str(wanted).casefold())) is None:
        raise FileError(
            f"has no sheet {quoted(wanted)}; --sheet takes {listed(list(map(quoted, names)))}"
        )
    return name


def _read(data: bytes, wanted: str | int | None) -> Grid:
    from python_calamine import CalamineWorkbook

    archive = zipfile.ZipFile(io.BytesIO(data)) if data.startswith(b"PK") else None
    if archive and sum(part.file_size for part in archive.infolist()) > MAX_UNPACKED_BYTES:
        raise FileError(f"unpacks to more than the limit of {MAX_UNPACKED_BYTES >> 20:,} MiB")
    book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    sheet = book.get_sheet_by_name(_chosen_sheet(book, wanted))
    cells = _cells(sheet, archive)
    grid = Grid(f"sheet {quoted(sheet.name)}", [Row(n, row) for n, row in enumerate(cells, 1)])
    if grid.rows and not grid.rows[-1].filled:
        grid.notes.append(f"Row {len(cells)} reads as empty, but may hold a formula's error.")
    return grid


def read_workbook(data: bytes, sheet: str | int | None) -> Grid:
    try:
        return _read(data, sheet)
    except (FileError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # a panic in Rust is no Exception
        raise FileError(f"is no readable xlsx, xls or ods workbook: {quoted(error)}") from None

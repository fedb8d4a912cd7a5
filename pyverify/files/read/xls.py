"""xls, through xlrd, which unlike calamine tells errors, formats and what is hidden."""

import io
from datetime import date
from functools import partial
from typing import Any

import xlrd

from pyverify.files.notation.cells import Cell, Flaw, as_cell
from pyverify.files.read.sheets import Sheet, Tab, currency_of_format


def _cell(stored: Any, date_mode: Any) -> Cell:
    if stored.ctype == xlrd.XL_CELL_ERROR:
        return Flaw(xlrd.error_text_from_code.get(stored.value, "#error"))
    if stored.ctype == xlrd.XL_CELL_DATE and 1 <= stored.value < date.max.toordinal() - 695_500:
        return as_cell(xlrd.xldate_as_datetime(stored.value, date_mode))
    return as_cell(bool(stored.value) if stored.ctype == xlrd.XL_CELL_BOOLEAN else stored.value)


def _read(book: Any, stored: Any) -> Sheet:
    formats = {
        key: currency_of_format(each.format_str or "") for key, each in book.format_map.items()
    }
    currencies = [formats.get(style.format_key, "") for style in book.xf_list]
    sheet = Sheet(
        merged=[((r, c), (below - 1, beyond - 1)) for r, below, c, beyond in stored.merged_cells],
        hidden_rows={at for at, row in stored.rowinfo_map.items() if row.hidden},
        hidden_columns={at for at, column in stored.colinfo_map.items() if column.hidden},
    )
    for row in range(stored.nrows):
        for column, cell in enumerate(stored.row(row)):
            currency = currencies[cell.xf_index] if 0 <= cell.xf_index < len(currencies) else ""
            sheet.put((row, column), _cell(cell, book.datemode), currency)
    return sheet


def xls_tabs(data: bytes) -> list[Tab]:
    book = xlrd.open_workbook(
        file_contents=data,
        logfile=io.StringIO(),
        formatting_info=True,
        ragged_rows=True,
        ignore_workbook_corruption=True,
    )
    return [Tab(s.name, bool(s.visibility), partial(_read, book, s)) for s in book.sheets()]

import shutil
import subprocess
from datetime import date, datetime
from decimal import Decimal

import openpyxl
import pytest

from pyverify import FileError, read_cash_flows
from pyverify.files.read import workbooks

ROWS = [["Date", "Amount"], [date(2020, 1, 2), -100.1], [datetime(2021, 3, 4, 23, 59), 110.125]]
EXPECTED = (Decimal("-100.1"), Decimal("110.125")), (date(2020, 1, 2), date(2021, 3, 4))


@pytest.fixture
def workbook(tmp_path):
    def write(**sheets):
        book = openpyxl.Workbook()
        book.remove(book.active)
        for name, rows in sheets.items():
            sheet = book.create_sheet(name)
            for row in rows:
                sheet.append(row)
        book.save(tmp_path / "book.xlsx")
        return tmp_path / "book.xlsx"

    return write


def payments(path, **options):
    flows = read_cash_flows(path, **options)
    return flows.amounts, flows.dates


def test_the_only_sheet_with_numbers_is_read(workbook):
    shifted = [[], ["Title"], *([None, *row] for row in ROWS)]
    assert payments(workbook(notes=[["Read me"]], flows=shifted, empty=[])) == EXPECTED


def test_of_two_sheets_one_must_be_chosen(workbook):
    path = workbook(Old=[[-1], [2]], New=ROWS)
    with pytest.raises(FileError, match="'Old', 'New'; choose one with --sheet"):
        read_cash_flows(path)
    with pytest.raises(FileError, match="no sheet 'Next'"):
        read_cash_flows(path, sheet="Next")
    assert payments(path, sheet="new") == payments(path, sheet=2) == EXPECTED


@pytest.mark.skipif(not shutil.which("soffice"), reason="needs LibreOffice")
@pytest.mark.parametrize("form", ["xlsx", "xls", "ods"])
def test_as_a_spreadsheet_saves_it(workbook, tmp_path, form):
    path = workbook(good=[*ROWS, ["Total", "=SUM(B2:B3)"]], bad=[*ROWS, [date(2022, 1, 1), "=1/0"]])
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    command = ["soffice", profile, "--headless", "--convert-to", form, "--outdir", "saved", path]
    subprocess.run(command, cwd=tmp_path, check=True, capture_output=True, timeout=120)
    assert payments(tmp_path / f"saved/book.{form}", sheet="good") == EXPECTED
    with pytest.raises(FileError, match="row 4, column 2"):
        read_cash_flows(tmp_path / f"saved/book.{form}", sheet="bad")


@pytest.mark.parametrize(("cell", "text"), [("#DIV/0!", "#DIV/0!"), ("=1+1", "without a value")])
def test_an_error_in_the_last_row_does_not_pass_for_the_end(workbook, cell, text):
    with pytest.raises(FileError, match=f"row 3, column 1: .*{text}"):
        read_cash_flows(workbook(flows=[[-1], [2], [cell]]), blanks="skip")


def test_dates_that_a_spreadsheet_converted_by_half(workbook):
    with pytest.raises(FileError, match="swapped day and month"):
        read_cash_flows(workbook(flows=[*ROWS, ["31/12/2021", 5]]))


def test_limits(workbook, monkeypatch):
    monkeypatch.setattr(workbooks, "MAX_UNPACKED_BYTES", 100)
    with pytest.raises(FileError, match="unpacks to more"):
        read_cash_flows(workbook(flows=ROWS))

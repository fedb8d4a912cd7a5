"""CSV, TSV and pasted text: finds the delimiter, and cuts the text into cells."""

import csv
import io
import re
from collections.abc import Iterator
from itertools import islice

from pyverify.files.amounts import is_number
from pyverify.files.errors import MAX_CELL_LENGTH, MAX_LINES, FileError
from pyverify.files.grid import Cell, Grid, Row, trimmed
from pyverify.files.headers import role_of
from pyverify.files.options import DELIMITER_NAMES
from pyverify.files.times import is_date

# Of two that explain the text equally well, the earlier wins.
_NAMES = {
    "": "one column",
    "\t": "separated by tabs",
    ";": "separated by semicolons",
    "|": "separated by bars",
    ", ": "separated by commas",
    ",": "separated by commas",
    "  ": "aligned with spaces",
    " ": "separated by spaces",
}
_PATTERNS = {", ": re.compile(", +"), "  ": re.compile(r"\s{2,}|\t"), " ": re.compile(r"[ \t]+")}
_DECLARATION = re.compile(r'"?sep=(.)"?[,;\t]*(?=[\r\n])', re.IGNORECASE)
_RULE = re.compile(r"[-=+:| ]{3,}")
_SAMPLE_ROWS, _SAMPLE_CELLS, _SAMPLE_LENGTH = 300, 100, 2**18


def _rows(text: str, delimiter: str) -> Iterator[Row]:
    lines = io.StringIO(text, newline="")
    if pattern := _PATTERNS.get(delimiter):
        for number, line in enumerate(lines, 1):
            yield Row(number, list(map(trimmed, pattern.split(trimmed(line)))))
        return
    reader = csv.reader(lines, delimiter=delimiter or "\0", strict=True, skipinitialspace=True)
    number = 1
    try:
        for cells in reader:
            yield Row(number, list(map(trimmed, cells)))
            number = reader.line_num + 1
    except csv.Error as error:
        if "limit" in str(error):
            raise _too_long(number) from None
        raise FileError(f"row {number} has a quotation mark out of place: {error}") from None


def _too_long(row: int) -> FileError:
    return FileError(f"row {row} has a cell beyond the limit of {MAX_CELL_LENGTH:,} characters")


def _is_value(cell: Cell) -> bool:
    return is_number(cell) or is_date(cell)


def _explained(text: str, delimiter: str) -> int:
    """How many digits land in amounts and dates. A header that it cuts up counts too."""
    rows = []
    try:
        for row in islice(_rows(text, delimiter), _SAMPLE_ROWS):
            rows.append(row.filled[:_SAMPLE_CELLS])
    except FileError:
        pass
    with_values = [cells for cells in rows if any(map(_is_value, cells))]
    if delimiter == " " and not all(_is_value(cell) for cells in with_values for cell in cells):
        return 0  # 5 million is no amount with a remark
    if delimiter == ", " and len(with_values) != 1:
        return 0
    if list(map(len, with_values)) == [1] and len(text.strip().splitlines()) == 1:
        return 1  # -100,110 on one line is two amounts
    values = "".join(str(cell) for cells in with_values for cell in cells if _is_value(cell))
    titles = (
        sum(role_of(cell) is not None for cell in cells)
        for cells in rows
        if cells not in with_values
    )
    return sum(map(str.isdigit, values)) + (max(titles, default=0) > 1 and delimiter != " ")


def read_delimited(text: str, encoding: str, delimiter: str | None) -> Grid:
    if max(text.count("\n"), text.count("\r")) > MAX_LINES:
        raise FileError(f"has more than the limit of {MAX_LINES:,} lines; convert it to Parquet")
    if declared := _DECLARATION.match(text):
        text = text[declared.end() :]  # its line stays, so that rows keep their numbers
    if delimiter is not None:
        delimiter = DELIMITER_NAMES.get(delimiter, delimiter)
    elif declared:
        delimiter = declared[1]
    else:
        sample = text[:_SAMPLE_LENGTH]
        delimiter = max(_NAMES, key=lambda each: _explained(sample, each))
    rows = list(_rows(text, delimiter))
    if delimiter in ("|", "  ", " "):
        rows = [row for row in rows if not _RULE.fullmatch("|".join(map(str, row.cells)))]
    for row in rows:
        if row.cells and max(map(len, row.cells)) > MAX_CELL_LENGTH:  # type: ignore[arg-type]
            raise _too_long(row.number)
    form = _NAMES.get(delimiter, f"separated by {delimiter!r}")
    return Grid(f"{encoding}, {form}", rows, delimiter=delimiter)

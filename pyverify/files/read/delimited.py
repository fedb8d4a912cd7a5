"""CSV, TSV and pasted text: finds the delimiter, and cuts the text into cells."""

import csv
import io
import re
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from itertools import islice

import numpy as np

from pyverify.files.errors import MAX_CELL_LENGTH, FileError
from pyverify.files.notation.amounts import is_number
from pyverify.files.notation.cells import Cell, trimmed
from pyverify.files.notation.dates import is_date, is_month
from pyverify.files.notation.words import role_of
from pyverify.files.options import DELIMITER_NAMES
from pyverify.files.read.blocks import Block, Text
from pyverify.files.read.encodings import is_damaged_utf8
from pyverify.files.read.table import Batch, Row, Table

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
_DAMAGED = "It looks like UTF-8 with a stray byte, so its names may be garbled; see --encoding."
FENCE = re.compile(r"^```\w*", re.MULTILINE)
_SAMPLE_ROWS, _SAMPLE_CELLS, _SAMPLE_LENGTH = 100, 100, 2**18
_KEPT_BYTES = 2**26


def _rows(text: str, delimiter: str, lines_before: int = 0) -> Iterator[Row]:
    lines = io.StringIO(text, newline="")
    if pattern := _PATTERNS.get(delimiter):
        for number, line in enumerate(lines, lines_before + 1):
            yield Row(number, list(map(trimmed, pattern.split(trimmed(line)))))
        return
    reader = csv.reader(lines, delimiter=delimiter or "\0", strict=True, skipinitialspace=True)
    number = lines_before + 1
    try:
        for cells in reader:
            yield Row(number, list(map(trimmed, cells)))
            number = lines_before + reader.line_num + 1
    except csv.Error as error:
        if "limit" in str(error):
            raise _too_long(number) from None
        raise FileError(f"row {number} has a quotation mark out of place: {error}") from None


def _too_long(row: int) -> FileError:
    return FileError(f"row {row} has a cell beyond the limit of {MAX_CELL_LENGTH:,} characters")


def _is_value(cell: Cell) -> bool:
    return is_number(cell) or is_date(cell) or is_month(cell)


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
    # With one known word, the header must be as wide as the rows.
    widths = set(map(len, with_values)) - {1} if ", " not in text[:200] else set()
    titles = (
        sum(role_of(cell) is not None for cell in cells) + (widths == {len(cells)})
        for cells in rows
        if cells not in with_values
    )
    return sum(map(str.isdigit, values)) + (max(titles, default=0) > 1 and delimiter != " ")


def _without_wrapping(text: str) -> str:
    """Their lines stay, so that rows keep their numbers."""
    if declared := _DECLARATION.match(text):
        return text[declared.end() :]
    return FENCE.sub("", text) if text.startswith("```") else text


@dataclass(frozen=True)
class _Lines:
    block: Block
    delimiter: str
    kept: list[Batch] | None
    """Where there is the memory, what the survey parsed waits here for the conversion."""

    def _rows(self) -> Iterator[Row]:
        text = self.block.text() if self.block.start else _without_wrapping(self.block.text())
        has_rules = self.delimiter in ("|", "  ", " ")
        for row in _rows(text, self.delimiter, self.block.lines_before):
            if row.cells and max(map(len, row.cells)) > MAX_CELL_LENGTH:  # type: ignore[arg-type]
                raise _too_long(row.number)
            is_rule = has_rules and _RULE.fullmatch("|".join(map(str, row.cells)))
            yield Row(row.number, []) if is_rule else row

    def _by_arrow(self) -> Batch | None:
        """None unless each line is one row, all are as wide, and Arrow reads them as csv would."""
        import pyarrow as pa
        import pyarrow.csv

        block, delimiter = self.block, self.delimiter.encode()
        data = block.data() if block.encoding == "UTF-8" else block.text().encode()
        is_quoted = b'"' in data
        if is_quoted and (data.count(b'"') % 2 or delimiter + b' "' in data or b'\n "' in data):
            return None
        width = len(
            next(_rows(data[:MAX_CELL_LENGTH].decode(errors="ignore"), self.delimiter)).cells
        )
        names = [str(at) for at in range(width or 1)]
        try:
            found = pyarrow.csv.read_csv(
                pa.BufferReader(data),
                pyarrow.csv.ReadOptions(
                    column_names=names, block_size=len(data), use_threads=False
                ),
                pyarrow.csv.ParseOptions(delimiter=self.delimiter, newlines_in_values=is_quoted),
                pyarrow.csv.ConvertOptions(column_types=dict.fromkeys(names, pa.string())),
            )
        except pa.ArrowInvalid:
            return None
        if len(found) != block.lines:
            return None
        columns = [column.chunk(0) for column in found.combine_chunks().columns]
        numbers = block.lines_before + 1 + np.arange(block.lines)
        return Batch(numbers, dict(enumerate(columns)), np.full(block.lines, width))

    def batches(self, columns: Collection[int] | None = None) -> Iterator[Batch]:
        if self.kept:
            yield self.kept.pop()
            return
        is_simple = len(self.delimiter.encode()) == 1 and self.delimiter != " "
        batch = self._by_arrow() if self.block.start and is_simple else None
        batch = batch or Batch.of(list(self._rows()))
        if self.kept is not None and columns is not None and self.block.start:
            self.kept.append(batch)
        yield batch

    def head(self, rows: int) -> list[Row]:
        return list(islice(self._rows(), rows))


def read_delimited(text: Text, delimiter: str | None) -> Table:
    start = text.blocks[0].text()
    if delimiter is not None:
        delimiter = DELIMITER_NAMES.get(delimiter, delimiter)
    elif declared := _DECLARATION.match(start):
        delimiter = declared[1]
    else:
        sample = _without_wrapping(start[:_SAMPLE_LENGTH])
        delimiter = max(
            (each for each in _NAMES if each.strip(" ") in sample),
            key=lambda each: _explained(sample, each),
        )
    return Table(
        f"{text.encoding}, {_NAMES.get(delimiter, f'separated by {delimiter!r}')}",
        [
            _Lines(block, delimiter, [] if block.start < _KEPT_BYTES else None)
            for block in text.blocks
        ],
        sum(block.lines for block in text.blocks),
        delimiter=delimiter,
        doubts=[_DAMAGED] if text.is_guessed and is_damaged_utf8(text.blocks[0].data()) else [],
        is_encoding_guessed=text.is_guessed,
    )

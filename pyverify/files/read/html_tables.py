"""The tables of an HTML page, which many banks hand out under the name .xls."""

from dataclasses import dataclass, field
from html.parser import HTMLParser

from pyverify.files.notation.cells import as_cell
from pyverify.files.read.sheets import Place, Sheet, Tab

_WIDEST_SPAN = 1000


@dataclass
class _Open:
    """A table that is being read."""

    sheet: Sheet = field(default_factory=Sheet)
    row: int = -1
    column: int = 0
    covered_until: dict[int, int] = field(default_factory=dict)
    """By column, the last row that a cell from above covers."""
    place: Place | None = None
    text: str = ""

    def end_cell(self) -> None:
        if self.place:
            self.sheet.put(self.place, as_cell(" ".join(self.text.split())))
        self.place, self.text = None, ""

    def start_cell(self, height: int, width: int) -> None:
        self.row = max(self.row, 0)
        while self.covered_until.get(self.column, -1) >= self.row:
            self.column += 1
        self.place, last = (self.row, self.column), (self.row + height - 1, self.column + width - 1)
        self.covered_until |= dict.fromkeys(range(self.column, self.column + width), last[0])
        if height > 1:
            self.sheet.merged.append((self.place, last))


def _span(attributes: list[tuple[str, str | None]], name: str) -> int:
    text = dict(attributes).get(name) or ""
    return max(1, min(int(text[:9]), _WIDEST_SPAN)) if text.isdecimal() else 1


class _Parser(HTMLParser):
    def __init__(self) -> None:
        super().__init__()
        self.tables: list[_Open] = []
        self.open: list[_Open] = []

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        if tag == "table":
            self.tables.append(_Open())
            self.open.append(self.tables[-1])
        elif self.open and tag == "br":
            self.open[-1].text += " "
        elif self.open and tag in ("tr", "td", "th"):
            (table := self.open[-1]).end_cell()
            if tag == "tr":
                table.row, table.column = table.row + 1, 0
            else:
                table.start_cell(_span(attrs, "rowspan"), _span(attrs, "colspan"))

    def handle_endtag(self, tag: str) -> None:
        if self.open and tag in ("table", "tr", "td", "th"):
            (self.open.pop() if tag == "table" else self.open[-1]).end_cell()

    def handle_data(self, data: str) -> None:
        if self.open and self.open[-1].place:
            self.open[-1].text += data


def html_sheets(text: str) -> list[Tab]:
    parser = _Parser()
    parser.feed(text)
    parser.close()
    for table in parser.open:
        table.end_cell()
    return [
        Tab(str(number), False, lambda sheet=table.sheet: sheet)  # type: ignore[misc]
        for number, table in enumerate(parser.tables, 1)
    ]

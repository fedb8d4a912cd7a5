"""Dates as people write them. The time of day and its zone are ignored."""

import re
from collections.abc import Collection, Mapping
from datetime import date, timedelta
from functools import lru_cache
from typing import NamedTuple

from pyverify.files.errors import BadCell, Unsettled
from pyverify.files.notation.cells import Cell, folded, unwrapped
from pyverify.files.notation.locales import is_weekday, months_named
from pyverify.files.notation.styles import settle
from pyverify.files.notation.words import vocabulary
from pyverify.files.options import CHOICES

ORDERS = CHOICES["date_order"]
_LONGEST_GAP = 30
_ZONE = r" ?(?:[ap]\.?m\.?)? ?(?:z|utc|gmt|[a-z]{1,3}t|uhr)? ?(?:[+-]\d\d(?::?\d\d)?)?"
_CLOCK = re.compile(
    rf"(?:t|[,;] *| +(?:[a-z]{{1,2}} |- )?)\d\d?(?::\d\d){{1,2}}(?:[.,]\d+)?{_ZONE}"
)
_YEAR = r"(\d{4}|\d\d)"
_YEAR_FIRST = re.compile(r"(\d{4}) ?[-/.年년] ?(\d\d?) ?[-/.月월] ?(\d\d?) ?[.日일号]?")
_OPEN_FORM = re.compile(rf"(\d\d?)([-/.]) ?(\d\d?)\2 ?{_YEAR}\.?")
_COMPACT = re.compile(r"((?:19|2[01])\d\d)(\d\d)(\d\d)?")
_MONTH_FIRST = re.compile(r"(\d\d?)[-/.]((?:19|2[01])\d\d)")
_MONTH_LAST = re.compile(r"((?:19|2[01])\d\d) ?[-/.m年년] ?(\d\d?) ?[月월]?")
_FISCAL = r"[-/ ']{0,2}(?:fy ?)?"
_QUARTERS = [
    re.compile(pattern)
    for pattern in (
        rf"(?:(?P<unit>[qth])(?P<n>[1-4])|(?P<nth>[1-4])\.? ?q){_FISCAL}(?P<year>\d{{4}}|\d\d)",
        r"(?:fy ?)?(?P<year>\d{4}|\d\d)[-/ ]?(?P<unit>[qh])(?P<n>[1-4])(?P<nth>)",
    )
]
_TOKEN = re.compile(r"\d+|[^\W\d_]+")
_HINT_OF_A_DATE = re.compile(r"\d{1,4}[^\d\s]\d\d?[^\d\s]\d|\d{4}[-/]\d\d?$|\d\d?/\d+$")
_JAPANESE_ERAS = {"令和": 2018, "平成": 1988, "昭和": 1925}
_ERA = re.compile(rf"({'|'.join(_JAPANESE_ERAS)})(\d\d?|元)")
_SPREADSHEET_EPOCH, _UNIX_EPOCH = date(1899, 12, 30), date(1970, 1, 1)


class _Written(NamedTuple):
    year: str
    month: int | str
    """A word, if languages disagree on it."""
    day: int | None
    """None for a whole month or quarter."""


class DateStyle(NamedTuple):
    order: str = "dmy"
    first_year: int | None = None
    """Of the hundred years in which two-digit years lie. None if there are none."""
    months: tuple[tuple[str, int], ...] = ()
    is_monthly: bool = False
    takes_numbers: bool = False


def _in_order(parts: tuple[str, ...], order: str) -> _Written:
    year, month, day = (parts[order.index(letter)] for letter in "ymd")
    return _Written(year, int(month), int(day))


def _with_a_month_name(text: str) -> _Written | None:
    tokens = [t for t in _TOKEN.findall(text) if t not in vocabulary()["dates"]["fillers"]]
    numbers, words = [t for t in tokens if t.isdigit()], [t for t in tokens if not t.isdigit()]
    if len(words) == 2 and len(numbers) == 2:
        words = words[1:] if is_weekday(words[0]) else words[: 1 if is_weekday(words[1]) else 0]
    lengths = tuple(map(len, numbers))
    # Jan-21 is a spreadsheet's way to write a month, but Jan 21 may lack its year.
    is_month = (lengths == (4,) and 1800 < int(numbers[0]) < 2300) or (
        lengths == (2,) and bool(re.search(r"\D[-']\d\d$", text))
    )
    is_day = lengths in ((1, 2), (2, 2), (1, 4), (2, 4), (4, 1), (4, 2))
    if len(words) != 1 or len(words[0]) < 3 or not (is_month or is_day):
        return None
    if is_day and lengths[0] == 4 and tokens[0] != numbers[0]:
        return None  # Jan 2020, 5 is a month and an amount
    if not (months := set(months_named(words[0]).values())):
        return None
    year, *day = numbers if lengths[0] == 4 else numbers[::-1]
    return _Written(
        year, months.pop() if len(months) == 1 else words[0], int(*day) if day else None
    )


def _without_a_day(text: str) -> _Written | None:
    if found := _MONTH_LAST.fullmatch(text):
        return _Written(found[1], int(found[2]), None)
    if found := _MONTH_FIRST.fullmatch(text):
        return _Written(found[2], int(found[1]), None)
    for found in filter(None, (pattern.fullmatch(text) for pattern in _QUARTERS)):
        length = 6 if found["unit"] == "h" else 3
        return _Written(found["year"], (int(found["n"] or found["nth"]) - 1) * length + 1, None)
    return None


def _in_figures(text: str) -> dict[str, _Written]:
    if found := _YEAR_FIRST.fullmatch(text):
        return dict.fromkeys(ORDERS, _in_order(found.groups(), "ymd"))
    if found := _OPEN_FORM.fullmatch(text):
        orders = ORDERS if len(found[1]) == len(found[4]) else ORDERS[:2]
        return {order: _in_order(found.group(1, 3, 4), order) for order in orders}
    return {}


def _bare(text: str) -> str:
    """Without a time of day, and without the earlier date to which a broker backdates."""
    text = folded(unwrapped(text[:80])).partition(" as of ")[0]
    if ":" in text:
        text = _CLOCK.sub(" ", text, count=1).strip()
    if not text.isascii():
        text = _ERA.sub(lambda m: str(_JAPANESE_ERAS[m[1]] + int(m[2].replace("元", "1"))), text)
    return text


@lru_cache(maxsize=2**16)
def _forms(text: str) -> dict[str, _Written]:
    """The text under each order of day, month and year. It need not be in the calendar."""
    if forms := _in_figures(text):
        return forms
    if not re.search(r"\d", text := _bare(text)):
        return {}
    if forms := _in_figures(text):
        return forms
    for pattern in (
        r"(?P<word>[^\W\d]+)[.,]* +(?P<rest>.+)",
        r"(?P<rest>.+?)[ ,(]+(?P<word>\w+)[.)]*",
    ):
        if (found := re.fullmatch(pattern, text)) and (forms := _in_figures(found["rest"])):
            is_filler = found["word"] in vocabulary()["dates"]["fillers"]
            return forms if is_filler or is_weekday(found["word"]) else {}
    written = _without_a_day(text) or _with_a_month_name(text)
    return dict.fromkeys(ORDERS, written) if written else {}


def _as_date(written: _Written, first_year: int, months: Mapping[str, int] | None) -> date | None:
    year, month = int(written.year), written.month
    if len(written.year) == 2:
        year = first_year + (year - first_year) % 100
    if isinstance(month, str):
        month = 1 if months is None else months.get(month, 0)
    try:
        return date(year, month, 1 if written.day is None else written.day)
    except ValueError:
        return None


def _compact(cell: Cell) -> _Written | None:
    """20241231 and 202412 are also numbers, so they are dates only where one is expected."""
    found = _COMPACT.fullmatch(_bare(str(cell)))
    written = found and _Written(found[1], int(found[2]), int(found[3]) if found[3] else None)
    return written if written and _as_date(written, 0, None) else None


def is_compact_date(cell: Cell) -> bool:
    return (written := _compact(cell)) is not None and written.day is not None


def compact_month(cell: Cell) -> int | None:
    """The number of months since the year 0."""
    written = _compact(cell)
    return 12 * int(written.year) + int(written.month) - 1 if written and not written.day else None


def is_date(cell: Cell) -> bool:
    """A day, and not a whole month, which may be a title."""
    if not isinstance(cell, str):
        return isinstance(cell, date)
    return any(written.day is not None for written in _forms(cell).values())


def is_month(cell: Cell) -> bool:
    return isinstance(cell, str) and any(each.day is None for each in _forms(cell).values())


@lru_cache(maxsize=2**16)
def is_some_date(cell: Cell) -> bool:
    """Whether it could be read where a date is expected."""
    return is_date(cell) or is_month(cell) or bool(_compact(cell) or _counted_date(cell))


def hints_at_a_date(cell: Cell) -> bool:
    """Such a cell must not pass for a remark."""
    if not isinstance(cell, str):
        return isinstance(cell, date)
    return bool(_forms(cell) or _HINT_OF_A_DATE.match(cell))


def shows_its_order(cell: Cell) -> bool:
    valid = isinstance(cell, str) and [_as_date(each, 2000, None) for each in _forms(cell).values()]
    return bool(valid) and None in (valid or ())


def _settle_order(texts: list[str]) -> str:
    texts, readings = [text for text in texts if not _YEAR_FIRST.fullmatch(text)], {}
    for text in texts:
        valid = {order: form for order, form in _forms(text).items() if _as_date(form, 2000, None)}
        if len(set(_forms(text).values())) > 1 and not re.search(r"\d-\d", text[:9]):
            valid.pop("ymd", None)  # a two-digit year comes first only with dashes
        readings[text] = valid
    dotted = [readings[text] for text in texts if re.match(r"\D*\d\d?\.", text)]
    if dotted and all("dmy" in each for each in dotted if each):
        for each in dotted:
            each.update(dict.fromkeys(ORDERS, each["dmy"]) if each else {})
        if all(len(set(each.values())) < 2 and "dmy" in each for each in readings.values() if each):
            return "dmy"
    return settle(
        readings,
        ORDERS,
        lambda orders: (
            "can be read in more than one order, and the column does not settle which;"
            f" give {' or '.join(f'--date-order {order}' for order in orders)}"
        ),
    )


def _settle_first_year(forms: Mapping[str, _Written]) -> int | None:
    """The years must form one run, without a long gap."""
    cells = {int(form.year): text for text, form in forms.items() if len(form.year) == 2}
    if not cells:
        return None
    years = sorted(cells)
    before = [years[-1] - 100, *years]
    starts = [year for year, last in zip(years, before, strict=False) if year - last > _LONGEST_GAP]
    if len(starts) != 1:
        raise Unsettled(
            cells[years[-1]],
            "has a two-digit year, and the column does not settle its century; name the earliest"
            " year with --first-year",
        )
    return starts[0] + (1900 if starts[0] >= 69 else 2000)


def _settle_months(forms: Mapping[str, _Written]) -> dict[str, int]:
    """Listopad is November in Polish, and October in Croatian. The other names tell which."""
    if not (open_words := {f.month: text for text, f in forms.items() if isinstance(f.month, str)}):
        return {}
    names = (months_named(token) for text in forms for token in _TOKEN.findall(_bare(text)))
    languages = set.intersection(*(set(each) for each in names if each))
    months = {}
    for word, text in open_words.items():
        if len(meant := {months_named(word)[language] for language in languages}) != 1:
            raise Unsettled(text, "names another month in each language; write it as a number")
        months[word] = meant.pop()
    return months


def settle_dates(cells: Collection[Cell], order: str | None, first_year: int | None) -> DateStyle:
    texts = [cell for cell in cells if isinstance(cell, str)]
    real = [cell for cell in cells if isinstance(cell, date)]
    open_text = next((text for text in texts if _OPEN_FORM.fullmatch(text)), None)
    if real and open_text and not order and all(day.day <= 12 for day in real):
        raise Unsettled(
            open_text,
            "is text among real dates, so the spreadsheet may have swapped day and month in those;"
            " check them, and then give --date-order",
        )
    order = order or _settle_order(texts)
    forms = {text: form for text in texts if (form := _forms(text).get(order))}
    months = sum(is_month(cell) or compact_month(cell) is not None for cell in cells)
    first_year = first_year or _settle_first_year(forms)
    return DateStyle(
        order, first_year, tuple(_settle_months(forms).items()), 2 * months > len(cells)
    )


def _counted_date(cell: Cell) -> date | None:
    """A spreadsheet's day number, or Unix time in seconds or milliseconds."""
    found = re.fullmatch(r"(\d{5}|\d{9,10}|\d{12,13})([.,]\d+)?", str(cell))
    if not found:
        return None
    if len(found[1]) == 5:
        return _SPREADSHEET_EPOCH + timedelta(int(found[1]))
    return _UNIX_EPOCH + timedelta(seconds=int(found[1]) // (1000 if len(found[1]) > 10 else 1))


def read_date(cell: Cell, style: DateStyle) -> date:
    """A month or a quarter stands for its first day."""
    if isinstance(cell, date):
        return cell
    forms = _forms(cell) if isinstance(cell, str) else {}
    written = forms.get(style.order) or _compact(cell)
    if written and (day := _as_date(written, style.first_year or 0, dict(style.months))):
        if written.day is None and not style.is_monthly:
            raise BadCell("has no day, and the other dates have one")
        return day
    if any(_as_date(each, 2000, None) for each in forms.values()):
        raise BadCell(f"does not fit the column's order, {style.order}; see --date-order")
    if forms:
        raise BadCell("is not in the calendar")
    if day := _counted_date(cell):
        if style.takes_numbers:
            return day
        raise BadCell(f"is a number and no date; name the column with --date if it means {day}")
    raise BadCell("is no date; write it like 2024-12-31")

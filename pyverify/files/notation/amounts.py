"""Amounts as people write them, read as exact decimals."""

import re
from collections.abc import Iterable
from decimal import Decimal, InvalidOperation
from functools import lru_cache
from typing import NamedTuple

from pyverify.files.errors import MAX_DIGITS, MAX_EXPONENT, BadCell
from pyverify.files.notation.cells import Cell, Flaw, Formatted, narrowed, unwrapped
from pyverify.files.notation.currencies import currency_in
from pyverify.files.notation.locales import number_symbols
from pyverify.files.notation.styles import settle

# What typesetting, and Japanese accounts, put in place of the plain signs.
_LOOKALIKES = str.maketrans(
    dict.fromkeys("\u2212\u2013\u2014\u2010\u2011▲△", "-")
    | dict.fromkeys("\u00a0\u202f\u2009\u2007", " ")
    | dict.fromkeys("\u2019\u02bc", "'")
    | dict.fromkeys("\u200e\u200f\u061c", "")
)
_PLAIN = re.compile(r"-?[0-9]+(\.[0-9]{1,2})?")
_SIDE = re.compile(r"(?<![a-z])(dr|cr)\.?$|^(dr|cr)\.?(?![a-z])", re.IGNORECASE)
_WORD = r"[^\d\s()+\-.,']+\.?"
_UNIT = re.compile(rf"^[-+( ]*({_WORD})|({_WORD})[-+) ]*$")
_SIGNED = re.compile(r"([-+(]?) *([0-9.,](?:.*[0-9.]|.*[.,]-+)??) *([-+)]?)")
_SIGNS = {"|": "", "+|": "", "|+": "", "-|": "-", "|-": "-", "(|)": "-"}
_BODIES = {
    ".": re.compile(
        r"(\d+(\.\d*)?|\.\d+)([eE][+-]?\d+)?"
        r"|([1-9]\d{0,2}(?P<gap>[, '])\d{3}((?P=gap)\d{3})*|[1-9]\d?(,\d\d)+,\d{3})(\.\d*)?",
        re.ASCII,
    ),
    ",": re.compile(
        r"(\d+(,\d+)?|,\d+)([eE][+-]?\d+)?"
        r"|[1-9]\d{0,2}(?P<gap>[. '])\d{3}((?P=gap)\d{3})*(,\d+)?",
        re.ASCII,
    ),
}
_TO_PLAIN = {".": str.maketrans("", "", ", '"), ",": str.maketrans(",", ".", ". '")}
_LONGEST = 2 * MAX_DIGITS


class NumberStyle(NamedTuple):
    mark: str = "."
    is_debit_unmarked: bool = False
    """Card statements write Cr after a credit, and nothing after a debit."""


class _Parts(NamedTuple):
    figure: str
    currency: str = ""
    side: str = ""


@lru_cache(maxsize=2**14)
def _parts(text: str) -> _Parts:
    if not text.isascii():
        text = narrowed(text).translate(_LOOKALIKES)
        if re.search(r"\d[^\x00-\x7f]\d", text):
            text = text.translate(number_symbols())
    text, side = unwrapped(text).removesuffix("/-"), ""
    if found := _SIDE.search(text):
        text, side = _SIDE.sub("", text, count=1).strip(), found[0][:2].lower()
    found = _UNIT.search(text)
    if not found:
        return _Parts(text, "", side)
    start, end = found.span(found.lastindex or 0)
    figure = text[:start].strip() + text[end:].strip()
    # Looking a word up may load every language, so the rest must be a figure first.
    is_figure = not re.search(r"[^-+().,' \deE]", figure) and end - start < 7
    currency = currency_in(text[start:end]) if is_figure else None
    return _Parts(figure, currency, side) if currency else _Parts(text, "", side)


@lru_cache(maxsize=2**14)
def _spellings(text: str) -> dict[str, str]:
    """The number in Python's form, for each decimal mark under which it is one."""
    if _PLAIN.fullmatch(text):
        return {".": text} if "." in text else {".": text, ",": text}
    if len(text) > _LONGEST or not re.search(r"\d", text):
        return {}
    figure, _, side = _parts(text)
    # In 100.- the dash stands for no cents, and is no minus.
    found = _SIGNED.fullmatch(re.sub(r"(?<=\d[.,])-+$", "00", figure))
    sign = _SIGNS.get(f"{found[1]}|{found[3]}") if found else None
    if found is None or sign is None or (sign and side == "cr"):
        return {}
    sign = "-" if side == "dr" else sign
    marks = (mark for mark, body in _BODIES.items() if body.fullmatch(found[2]))
    return {mark: sign + found[2].translate(_TO_PLAIN[mark]) for mark in marks}


def is_number(cell: Cell) -> bool:
    return bool(_spellings(cell)) if isinstance(cell, str) else isinstance(cell, Decimal)


def is_blank(cell: Cell) -> bool:
    """Accountants write a dash for nothing."""
    if not isinstance(cell, str):
        return isinstance(cell, Formatted) and cell.is_repeat
    if not cell or cell[-1].isdigit() or len(cell) > 11:
        return not cell
    return (not cell.isalpha() or cell.isupper()) and _parts(cell).figure in ("", "-", "--")


def currency_of(cell: Cell) -> str:
    if isinstance(cell, str):
        return "" if _PLAIN.fullmatch(cell) or len(cell) > _LONGEST else _parts(cell).currency
    return cell.currency if isinstance(cell, Formatted) else ""


def settle_numbers(cells: Iterable[Cell], mark: str | None = None) -> NumberStyle:
    readings = {cell: _spellings(cell) for cell in cells if isinstance(cell, str)}
    figures = [(text, min(each.values())) for text, each in readings.items() if each]
    has_credits = any(text[-1] in "rR." and _parts(text).side == "cr" for text, _ in figures)
    return NumberStyle(
        mark
        or settle(
            readings,
            (".", ","),
            lambda _: (
                "may have a decimal mark or a thousands mark, and the column does not settle"
                " which; name the decimal mark with --decimal . or --decimal ,"
            ),
        ),
        has_credits and not any(figure.startswith("-") for _, figure in figures),
    )


def shows_its_mark(cell: Cell) -> bool:
    return isinstance(cell, str) and len(_spellings(cell)) == 1


def _within_limits(number: str | Decimal) -> Decimal:
    try:
        amount = Decimal(number)
        if abs(amount.adjusted()) <= MAX_EXPONENT and len(str(amount)) <= MAX_DIGITS:
            return amount
    except InvalidOperation:
        pass
    raise BadCell(f"is beyond the limits of {MAX_DIGITS} digits and an exponent of ±{MAX_EXPONENT}")


def read_amount(cell: Cell, style: NumberStyle) -> Decimal:
    if isinstance(cell, Decimal):
        return _within_limits(cell)
    spellings = _spellings(cell) if isinstance(cell, str) else {}
    if style.mark in spellings:
        amount = _within_limits(spellings[style.mark])
        is_debit = style.is_debit_unmarked and not _parts(str(cell)).side
        return amount.copy_negate() if is_debit else amount
    if spellings:
        raise BadCell(f"does not fit the column's decimal mark {style.mark!r}; see --decimal")
    if len(str(cell)) > _LONGEST:
        raise BadCell(f"is beyond the limit of {MAX_DIGITS} digits")
    if isinstance(cell, Flaw):
        raise BadCell("is no amount; mend the formula, or calculate and save the workbook")
    raise BadCell("is no amount")

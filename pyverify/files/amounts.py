"""Amounts as people write them, read as exact decimals."""

import re
from collections.abc import Iterable
from decimal import Decimal, InvalidOperation

from pyverify.files.currencies import CURRENCY, currency_named
from pyverify.files.errors import MAX_DIGITS, MAX_EXPONENT, BadCell
from pyverify.files.grid import Cell
from pyverify.files.styles import settle

_LOOKALIKES = str.maketrans(
    dict.fromkeys("\u2212\u2013\u2014\u2010\u2011", "-")
    | dict.fromkeys("\u00a0\u202f\u2009\u2007", " ")
    | dict.fromkeys("\u2019\u02bc", "'")
    | dict.fromkeys("\u200e\u200f", "")
)
_PLAIN = re.compile(r"-?[0-9]+(\.[0-9]{1,2})?")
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


def _undressed(text: str) -> tuple[str, str]:
    """Without its currency, and that currency."""
    text = text.translate(_LOOKALIKES).removeprefix("'")
    found = CURRENCY.search(text)
    if not found:
        return text, ""
    before, after = text[: found.start()], text[found.end() :]
    if re.search(r"\d", before) and re.search(r"\d", after):
        return text, ""
    return (before.strip() + after.strip()), currency_named(found[0])


def _spellings(text: str) -> dict[str, str]:
    """The number in Python's form, for each decimal mark under which it is one."""
    if _PLAIN.fullmatch(text):
        return {".": text} if "." in text else {".": text, ",": text}
    if len(text) > _LONGEST:
        return {}
    # In 100.- the dash stands for no cents, and is no minus.
    found = _SIGNED.fullmatch(re.sub(r"(?<=\d[.,])-+$", "00", _undressed(text)[0]))
    sign = _SIGNS.get(f"{found[1]}|{found[3]}") if found else None
    if found is None or sign is None:
        return {}
    marks = (mark for mark, body in _BODIES.items() if body.fullmatch(found[2]))
    return {mark: sign + found[2].translate(_TO_PLAIN[mark]) for mark in marks}


def is_number(cell: Cell) -> bool:
    return bool(_spellings(cell)) if isinstance(cell, str) else isinstance(cell, Decimal)


def is_blank(cell: Cell) -> bool:
    """Accountants write a dash for nothing."""
    if not isinstance(cell, str) or cell[-1:].isdigit():
        return False
    return len(cell) < 12 and _undressed(cell)[0] in ("", "-", "--")


def currency_of(cell: Cell) -> str:
    return _undressed(cell)[1] if isinstance(cell, str) and not _PLAIN.fullmatch(cell) else ""


def settle_decimal_mark(cells: Iterable[Cell]) -> str:
    return settle(
        {cell: _spellings(cell) for cell in cells if isinstance(cell, str)},
        (".", ","),
        lambda _: (
            "may have a decimal mark or a thousands mark, and the column does not settle"
            " which; name the decimal mark with --decimal . or --decimal ,"
        ),
    )


def _within_limits(number: str | Decimal) -> Decimal:
    try:
        amount = Decimal(number)
        if abs(amount.adjusted()) <= MAX_EXPONENT and len(str(amount)) <= MAX_DIGITS:
            return amount
    except InvalidOperation:
        pass
    raise BadCell(f"is beyond the limits of {MAX_DIGITS} digits and an exponent of ±{MAX_EXPONENT}")


def read_amount(cell: Cell, mark: str) -> Decimal:
    if isinstance(cell, Decimal):
        return _within_limits(cell)
    spellings = _spellings(cell) if isinstance(cell, str) else {}
    if mark in spellings:
        return _within_limits(spellings[mark])
    if spellings:
        raise BadCell(f"does not fit the column's decimal mark {mark!r}; see --decimal")
    if len(str(cell)) > _LONGEST:
        raise BadCell(f"is beyond the limit of {MAX_DIGITS} digits")
    raise BadCell("is no amount")

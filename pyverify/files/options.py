"""What a caller may say about a file. The command has a flag for each."""

import datetime
import os
import re
from collections.abc import Mapping, Sequence
from decimal import Decimal, InvalidOperation
from typing import Any, NamedTuple, TypeAlias, TypedDict

from pyverify.files.errors import MAX_EXPONENT
from pyverify.kernels.inputs import one_of, shown, whole_number

CHOICES = {
    "decimal": (".", ","),
    "date_order": ("dmy", "mdy", "ymd"),
    "debit_sign": ("plus", "minus"),
    "blanks": ("skip", "zero"),
    "paid_in": ("plus", "minus"),
    "hidden": ("read", "skip"),
    "names": ("exact", "alike"),
}
MEANINGS = ("signed", "paid-in", "paid-out", "internal", "value", "skip")
COLUMN_OPTIONS = ("by", "amount", "debit", "credit", "date", "period", "type", "balance")
DELIMITER_NAMES = {"tab": "\t", "\\t": "\t", "space": " ", "none": ""}

ColumnName: TypeAlias = str | int
Valued: TypeAlias = str | int | float | Decimal | tuple[Any, Any]


class Options(TypedDict, total=False):
    """A column is given by its header, or by its number from 1."""

    by: ColumnName | None
    amount: ColumnName | None
    debit: ColumnName | None
    credit: ColumnName | None
    add: ColumnName | Sequence[ColumnName] | None
    subtract: ColumnName | Sequence[ColumnName] | None
    date: ColumnName | None
    period: ColumnName | None
    periodic: bool
    across: bool
    sheet: str | int | None
    skip_rows: int | None
    last_row: int | None
    hidden: str | None
    delimiter: str | None
    encoding: str | None
    decimal: str | None
    date_order: str | None
    first_year: int | None
    debit_sign: str | None
    currency: str | None
    blanks: str | None
    names: str | None
    type: ColumnName | None
    means: Mapping[str, str] | str | Sequence[str] | None
    where: Mapping[str, str] | str | Sequence[str] | None
    balance: ColumnName | None
    opening: Valued | None
    closing: Valued | None
    paid_in: str | None
    strict: bool
    settings: str | os.PathLike[str] | None


class Valuation(NamedTuple):
    amount: Decimal
    time: datetime.date | int | None = None

    def __str__(self) -> str:
        return f"{self.amount}" + ("" if self.time is None else f"@{self.time}")


class Condition(NamedTuple):
    column: str
    pattern: str
    is_wanted: bool


def given_in(options: Options) -> dict[str, Any]:
    return {
        name: value
        for name, value in options.items()
        if value is not None and value is not False and not (isinstance(value, tuple) and not value)
    }


def several(value: Any) -> list[Any]:
    """An option that may be repeated, as the command has it."""
    if isinstance(value, Mapping):
        return [f"{key}={each}" for key, each in value.items()]
    if value is None:
        return []
    return list(value) if isinstance(value, list | tuple) else [value]


def means_in(options: Options) -> list[tuple[str, str]]:
    pairs = []
    for text in several(options.get("means")):
        word, has_both, meaning = str(text).rpartition("=")
        if not has_both:
            raise ValueError(f"means={shown(text)} must be like Buy=paid-in")
        pairs.append((word.strip(), one_of("means", meaning.strip(), MEANINGS)))
    return pairs


def conditions_in(options: Options) -> list[Condition]:
    conditions = []
    for text in several(options.get("where")):
        if not (found := re.fullmatch(r"(.+?)(!?)=(.*)", str(text), re.DOTALL)):
            raise ValueError(f"where={shown(text)} must be like Status=Booked or Status!=Void")
        conditions.append(Condition(found[1].strip(), found[3].strip(), not found[2]))
    return conditions


def valuation_in(options: Options, name: str) -> Valuation | None:
    if (value := options.get(name)) is None:
        return None
    figure, *times = value if isinstance(value, tuple | list) else str(value).split("@")
    try:
        amount, (time,) = Decimal(str(figure)), [str(each).strip() for each in times] or [""]
        if amount.is_finite() and abs(amount.adjusted()) <= MAX_EXPONENT:
            if re.fullmatch(r"-?[0-9]{1,7}", time):
                return Valuation(amount, int(time))
            return Valuation(amount, datetime.date.fromisoformat(time[:10]) if time else None)
    except (InvalidOperation, ValueError):
        pass
    raise ValueError(
        f"{name}={shown(value)} must be like 1200.50, or 1200.50@2024-12-31 with its date, or"
        " 1200.50@5 with its period"
    )


def check_options(options: Options) -> None:
    given = given_in(options)
    if unknown := sorted(options.keys() - Options.__optional_keys__):
        raise TypeError(
            f"{unknown[0]} is no option; there are {', '.join(Options.__annotations__)}"
        )
    for name in given.keys() & CHOICES:
        one_of(name, given[name], CHOICES[name])
    for name in given.keys() & {"skip_rows", "last_row", "first_year"}:
        whole_number(name, given[name], minimum=0)
    if len(given.keys() & {"date", "period", "periodic"}) > 1:
        raise ValueError("give only one of --date, --period and --periodic")
    if ("debit" in given) != ("credit" in given) or {"amount", "debit"} <= given.keys():
        raise ValueError("give either --amount, or both --debit and --credit")
    means_in(options)
    conditions_in(options)
    if [name for name in ("opening", "closing") if valuation_in(options, name)] and "by" in given:
        raise ValueError(
            "--opening and --closing are for one stream; with --by, give each account a row for"
            " its value, or name a column with --balance"
        )
    delimiter = str(options.get("delimiter") or ",")
    if delimiter not in DELIMITER_NAMES and (len(delimiter) > 1 or delimiter in '"\r\n'):
        raise ValueError(f"delimiter={shown(delimiter)} must be one character, tab, space or none")
    try:
        "a".encode(options.get("encoding") or "utf-8")
    except (LookupError, TypeError, ValueError):
        raise ValueError(f"encoding={shown(options['encoding'])} is not known") from None

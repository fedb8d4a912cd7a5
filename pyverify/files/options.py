"""What a caller may say about a file. The command has a flag for each."""

from typing import TypedDict

from pyverify.kernels.inputs import one_of, shown, whole_number

CHOICES = {
    "decimal": (".", ","),
    "date_order": ("dmy", "mdy", "ymd"),
    "debit_sign": ("plus", "minus"),
    "blanks": ("skip", "zero"),
}
COLUMN_OPTIONS = ("by", "amount", "debit", "credit", "date", "period")
DELIMITER_NAMES = {"tab": "\t", "\\t": "\t", "space": " ", "none": ""}


class Options(TypedDict, total=False):
    """A column is given by its header, or by its number from 1."""

    by: str | int | None
    amount: str | int | None
    debit: str | int | None
    credit: str | int | None
    date: str | int | None
    period: str | int | None
    periodic: bool
    across: bool
    sheet: str | int | None
    skip_rows: int | None
    delimiter: str | None
    encoding: str | None
    decimal: str | None
    date_order: str | None
    first_year: int | None
    debit_sign: str | None
    currency: str | None
    blanks: str | None


def check_options(options: Options) -> None:
    given = {
        name: value for name, value in options.items() if value is not None and value is not False
    }
    if unknown := sorted(options.keys() - Options.__optional_keys__):
        raise TypeError(
            f"{unknown[0]} is no option; there are {', '.join(Options.__annotations__)}"
        )
    for name in given.keys() & CHOICES:
        one_of(name, given[name], CHOICES[name])
    for name in given.keys() & {"skip_rows", "first_year"}:
        whole_number(name, given[name], minimum=0)
    if len(given.keys() & {"date", "period", "periodic"}) > 1:
        raise ValueError("give only one of --date, --period and --periodic")
    if ("debit" in given) != ("credit" in given) or {"amount", "debit"} <= given.keys():
        raise ValueError("give either --amount, or both --debit and --credit")
    delimiter = options.get("delimiter") or ","
    if delimiter not in DELIMITER_NAMES and (len(delimiter) > 1 or delimiter in '"\r\n'):
        raise ValueError(f"delimiter={shown(delimiter)} must be one character, tab, space or none")
    try:
        "a".encode(options.get("encoding") or "utf-8")
    except (LookupError, TypeError, ValueError):
        raise ValueError(f"encoding={shown(options['encoding'])} is not known") from None

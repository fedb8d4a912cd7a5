"""The flags that say how to read a file; one for each option of `read_cash_flows`."""

from typing import Any

import click

from pyverify.cli.output import Command
from pyverify.files.options import CHOICES, MEANINGS

_COLUMN: dict[str, Any] = {"metavar": "COLUMN"}
_COLUMNS = _COLUMN | {"multiple": True}
_VALUE = {"metavar": "VALUE[@TIME]"}
_FLAGS: dict[str, tuple[dict[str, Any], str]] = {
    "--amount": (_COLUMN, "The amounts. A column is given by its header or its number."),
    "--debit": (_COLUMN, "The money out, together with --credit."),
    "--credit": (_COLUMN, "The money in."),
    "--add": (_COLUMNS, "Add this column to each amount. May be repeated."),
    "--subtract": (_COLUMNS, "Take this column off each amount. May be repeated."),
    "--date": (_COLUMN, "The dates."),
    "--period": (_COLUMN, "Whole periods, which may have gaps."),
    "--periodic": ({"is_flag": True}, "One amount a period; ignore dates and periods."),
    "--across": ({"is_flag": True}, "The flows run across a row."),
    "--sheet": ({"metavar": "NAME"}, "The sheet of a workbook, by name or number."),
    "--skip-rows": ({"type": click.IntRange(min=0), "metavar": "N"}, "Leave out the first N rows."),
    "--last-row": ({"type": click.IntRange(min=1), "metavar": "N"}, "Leave out the rows after N."),
    "--hidden": ({"type": click.Choice(CHOICES["hidden"])}, "What to do with hidden rows."),
    "--delimiter": ({"metavar": "CHARACTER"}, "Between cells; or tab, space or none."),
    "--encoding": ({"metavar": "NAME"}, "Such as cp1250."),
    "--decimal": ({"type": click.Choice(CHOICES["decimal"])}, "The decimal mark."),
    "--date-order": ({"type": click.Choice(CHOICES["date_order"])}, "Of day, month and year."),
    "--first-year": (
        {"type": click.IntRange(1000, 9900), "metavar": "YEAR"},
        "No two-digit year is before this one.",
    ),
    "--debit-sign": (
        {"type": click.Choice(CHOICES["debit_sign"])},
        "How an ordinary debit is written.",
    ),
    "--currency": ({"metavar": "CODE"}, "Leave out the rows in other currencies."),
    "--blanks": ({"type": click.Choice(CHOICES["blanks"])}, "What an empty amount means."),
    "--names": ({"type": click.Choice(CHOICES["names"])}, "Whether case tells accounts apart."),
    "--type": (_COLUMN, "The words that say what each row is; or none."),
    "--means": (
        {"metavar": "WORD=MEANING", "multiple": True},
        f"What such a word means: {', '.join(MEANINGS)}. A * stands for any text. May be repeated.",
    ),
    "--where": (
        {"metavar": "COLUMN=TEXT", "multiple": True},
        "Keep only such rows; with !=, leave them out. May be repeated.",
    ),
    "--balance": (_COLUMN, "What the account is worth after each row; or none."),
    "--opening": (_VALUE, "What it was worth at the start, as in 1000@2024-01-01."),
    "--closing": (_VALUE, "What it is worth at the end, by default at the last row's time."),
    "--paid-in": (
        {"type": click.Choice(CHOICES["paid_in"])},
        "The sign of money that is invested.",
    ),
    "--strict": ({"is_flag": True}, "Refuse the file if there is any doubt."),
    "--settings": ({"metavar": "FILE"}, "Take options from a file that --save-settings wrote."),
}


def file_options(command: Command) -> Command:
    for flag, (settings, text) in reversed(_FLAGS.items()):
        command = click.option(flag, help=text, **settings)(command)
    return command

"""The flags that say how to read a file; one for each option of `read_cash_flows`."""

from typing import Any

import click

from pyverify.cli.output import Command
from pyverify.files.options import CHOICES

_COLUMN: dict[str, Any] = {"metavar": "COLUMN"}
_FLAGS: dict[str, tuple[dict[str, Any], str]] = {
    "--amount": (_COLUMN, "The amounts. A column is given by its header or its number."),
    "--debit": (_COLUMN, "The money out, together with --credit."),
    "--credit": (_COLUMN, "The money in."),
    "--date": (_COLUMN, "The dates."),
    "--period": (_COLUMN, "Whole periods, which may have gaps."),
    "--periodic": ({"is_flag": True}, "One amount a period; ignore dates and periods."),
    "--across": ({"is_flag": True}, "The flows run across a row."),
    "--sheet": ({"metavar": "NAME"}, "The sheet of a workbook, by name or number."),
    "--skip-rows": ({"type": click.IntRange(min=0), "metavar": "N"}, "Leave out the first N rows."),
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
}


def file_options(command: Command) -> Command:
    for flag, (settings, text) in reversed(_FLAGS.items()):
        command = click.option(flag, help=text, **settings)(command)
    return command

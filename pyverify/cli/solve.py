"""`pyverify solve`: every rate of the cash flow in a file."""

import json
from pathlib import Path

import click

from pyverify import rates
from pyverify.cli.errors import BadInput
from pyverify.files.plain_csv import CashFlow, read_plain_csv
from pyverify.kernels import Status
from pyverify.rates.day_counts import DAY_COUNTS, day_count_named
from pyverify.report.solutions import solutions_document


def _what_was_read(flow: CashFlow, day_count: str) -> str:
    timing = "one a period"
    if flow.dates:
        timing = f"from {min(flow.dates)} to {max(flow.dates)} ({day_count})"
    header = f", below the header {','.join(flow.header)!r}" if flow.header else ""
    return f"Read {len(flow.amounts)} amounts, {timing}{header}."


@click.command()
@click.argument("file", type=click.Path(path_type=Path))
@click.option(
    "--day-count",
    default="act/365f",
    show_default=True,
    help=f"For dated amounts: {', '.join(DAY_COUNTS)}.",
)
@click.option("--json", "as_json", is_flag=True, help="Print JSON rather than a table.")
@click.option("--report", type=click.Path(dir_okay=False, path_type=Path), help="Write a page.")
def solve(file: Path, day_count: str, as_json: bool, report: Path | None) -> None:
    """Find every rate of the cash flow in FILE.

    FILE is a CSV with one amount a line, or with an ISO date and an amount a line.
    """
    try:
        day_count = day_count_named(day_count).name
    except ValueError as error:
        raise BadInput(str(error)) from None
    try:
        flow = read_plain_csv(file)
        solution = rates.solve(flow.amounts, flow.dates, day_count=day_count)
    except ValueError as error:
        raise BadInput(f"{click.format_filename(file)}: {error}") from None
    click.echo(_what_was_read(flow, day_count), err=as_json)
    if as_json:
        document = solutions_document({file.stem: solution}, day_count if flow.dates else None)
        click.echo(json.dumps(document, indent=2, allow_nan=False))
    else:
        click.echo(repr(solution))
    if report:
        from pyverify.certificates.document import Stream
        from pyverify.cli.solve_page import write_page

        stream = Stream(
            file.stem, flow.amounts, flow.dates, None, day_count if flow.dates else None
        )
        write_page(report, file.name, [_what_was_read(flow, day_count)], [(stream, solution)])
    if solution.status == Status.UNDECIDED:
        raise SystemExit(1)

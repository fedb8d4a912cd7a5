"""`pyverify solve --report`: a page, and its certificate beside it."""

from collections.abc import Sequence
from pathlib import Path

import click

from pyverify import rates
from pyverify.certificates.document import Certificate, Stream, to_json
from pyverify.certificates.issuing import NoCertificate, certify
from pyverify.cli.output import writing_to
from pyverify.report.stream_page import Answer, page_document
from pyverify.report.writing import render, write_whole


def certificate_path(page: Path) -> Path:
    return page.with_name(f"{page.stem}.certificate.json")


def _answer(stream: Stream, solution: rates.Solution) -> Answer:
    try:
        return Answer(stream, solution, certify(stream, solution))
    except NoCertificate as error:
        click.echo(f"No certificate for {stream.name!r}: {error}.", err=True)
        return Answer(stream, solution, str(error))


def write_page(
    page: Path,
    source: str,
    what_was_read: Sequence[str],
    solved: Sequence[tuple[Stream, rates.Solution]],
) -> bool:
    """Whether every stream got its certificate."""
    answers = [_answer(*pair) for pair in solved]
    certificates = [a.certificate for a in answers if isinstance(a.certificate, Certificate)]
    beside = certificate_path(page)
    document = page_document(source, what_was_read, answers, beside.name if certificates else None)
    text = render("solve.html", document)
    with writing_to(page, "--report"):
        if certificates:
            write_whole(beside, to_json(certificates))
            click.echo(f"Certificate: {click.format_filename(beside.resolve())}", err=True)
        write_whole(page, text)
    click.echo(f"Report: {click.format_filename(page.resolve())}", err=True)
    return len(certificates) == len(answers)

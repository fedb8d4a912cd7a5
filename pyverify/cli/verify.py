"""`pyverify verify`: check the claims and write the report."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

import click

from pyverify.cli.errors import BadInput
from pyverify.cli.output import out_option, prepare_folder, progress_bar, writing_to

if TYPE_CHECKING:
    from pyverify.theorems import Claim, Outcome

_COLOURS = {"proved": "bold green", "tested": "green", "refuted": "yellow", "failed": "red"}


@click.command()
@out_option("reports/verify")
@click.option("--seed", type=int, default=0, show_default=True, help="Chooses the cases.")
@click.option(
    "--effort",
    type=click.IntRange(min=1),
    default=1,
    show_default=True,
    help="Multiplies the number of cases.",
)
@click.option(
    "--claim",
    "patterns",
    metavar="ID",
    multiple=True,
    help="Check only this claim. Takes patterns such as 'amsler.*', and may be repeated.",
)
@click.option("--case", metavar="JSON", help="Replay one case of one claim; writes no report.")
@click.option("--list", "only_list", is_flag=True, help="Print the ids of the claims.")
def verify(
    out: Path, seed: int, effort: int, patterns: tuple[str, ...], case: str | None, only_list: bool
) -> None:
    """Prove the theorems, and check them on the exact oracles and against the C kernels."""
    from pyverify.theorems import select_claims

    try:
        claims = select_claims(patterns)
    except ValueError as error:
        raise BadInput(str(error)) from None
    if only_list:
        click.echo("\n".join(claim.id for claim in claims))
    elif not (_report(claims, out, seed, effort) if case is None else _replay(claims, case)):
        raise SystemExit(1)


def _replay(claims: Sequence["Claim"], case: str) -> bool:
    from pyverify.theorems import replay_case

    if len(claims) != 1:
        raise BadInput("--case needs --claim with the id of one claim")
    try:
        failure = replay_case(claims[0], case).failure
    except ValueError as error:
        raise BadInput(str(error)) from None
    click.echo(f"{claims[0].id}: {failure.message if failure else 'this case passes'}")
    return failure is None


def _run_with_progress(claims: Sequence["Claim"], seed: int, effort: int) -> list["Outcome"]:
    from pyverify.theorems import run_claims

    outcomes = []
    with progress_bar() as bar:
        running = run_claims(claims, seed=seed, effort=effort)
        for outcome in bar.track(running, total=len(claims), description="Checking"):
            outcomes.append(outcome)
            verdict = f"[{_COLOURS[outcome.verdict]}]{outcome.verdict:8}[/]"
            bar.console.print(f"{len(outcomes):3}/{len(claims)}  {verdict}{outcome.claim.id}")
    return outcomes


def _report(claims: Sequence["Claim"], out: Path, seed: int, effort: int) -> bool:
    from pyverify.report.verification import proof_scripts, verification_document
    from pyverify.report.writing import write_report

    prepare_folder(out)
    outcomes = _run_with_progress(claims, seed, effort)
    document = verification_document(outcomes, seed=seed, effort=effort)
    with writing_to(out):
        page = write_report("verify", document, out, proof_scripts(outcomes))

    for claim in document["claims"]:
        if failure := claim["failure"]:
            click.echo(f"\n{claim['id']}: {failure['message']}\n  {failure['replay']}\n")
    click.echo(", ".join(f"{count} {verdict}" for verdict, count in document["counts"].items()))
    click.echo(f"Report: {click.format_filename(page.resolve())}")
    return bool(document["passed"])

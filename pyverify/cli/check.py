"""`pyverify check`: judge other libraries and write the report."""

from collections.abc import Sequence
from contextlib import ExitStack, closing
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from pyverify.cli.errors import BadInput
from pyverify.cli.output import out_option, prepare_folder, progress_bar, writing_to

if TYPE_CHECKING:
    from pyverify.conformance.examination import Examination
    from pyverify.conformance.plan import Outcome, Plan
    from pyverify.conformance.targets import Target


def _by_function(_: click.Context, __: click.Parameter, texts: Sequence[str]) -> Any:
    try:
        return [(text.rpartition("=")[0], float(text.rpartition("=")[2])) for text in texts]
    except ValueError:
        raise click.BadParameter(
            "give a number, as in 1e-6, or one for a function, as in irr=1e-6"
        ) from None


@click.command()
@click.argument("names", metavar="[TARGET]...", nargs=-1)
@click.option(
    "--program",
    "programs",
    metavar="COMMAND",
    multiple=True,
    help="Check a program that speaks the JSON-lines protocol.",
)
@click.option("--python", metavar="PATH", help="The interpreter that runs the targets.")
@click.option("--role", metavar="ROLE", help="What MODULE:FUNCTION computes, such as irr.")
@click.option(
    "--convention",
    "conventions",
    metavar="NAME",
    multiple=True,
    help="One that the target documents: npv-from-one.",
)
@click.option(
    "--refusal",
    "refusals",
    metavar="ERROR",
    multiple=True,
    help="An exception by which the target declines, such as ValueError.",
)
@click.option(
    "--tolerance",
    metavar="[FUNCTION=]T",
    multiple=True,
    callback=_by_function,
    help="The relative error allowed.  [default: 1e-9]",
)
@click.option(
    "--absolute-tolerance",
    metavar="[FUNCTION=]T",
    multiple=True,
    callback=_by_function,
    help="A further error allowed, such as pmt=0.005.  [default: 0]",
)
@click.option(
    "--fail-on",
    type=click.Choice(["any", "everyday"]),
    help="The findings that make it exit with 1.  [default: any]",
)
@click.option("--timeout", type=float, default=5.0, show_default=True, help="Seconds for a call.")
@click.option("--seed", type=int, help="Chooses the sampled inputs.  [default: 0]")
@click.option("--effort", type=int, help="Multiplies their number.  [default: 1]")
@click.option(
    "--baseline",
    type=click.Path(dir_okay=False, path_type=Path),
    help="Fail only on what is new or worse than in this file.",
)
@click.option("--update-baseline", is_flag=True, help="Write the --baseline file from this run.")
@out_option("reports/check")
def check(
    names: tuple[str, ...],
    programs: tuple[str, ...],
    tolerance: list[tuple[str, float]],
    absolute_tolerance: list[tuple[str, float]],
    fail_on: str | None,
    seed: int | None,
    effort: int | None,
    baseline: Path | None,
    update_baseline: bool,
    out: Path,
    **target_options: Any,
) -> None:
    """Find where a library is wrong, by the exact oracles.

    \b
    TARGET is one of:
      numpy, scipy, mpmath, numpy-financial, pyxirr, quantlib, pyverify,
      libreoffice, formulajs, financial, hyperformula
      MODULE or FILE.py        whose functions have the usual names, such as irr
      npm:PACKAGE or FILE.js   likewise, for JavaScript
      MODULE:FUNCTION          with --role, unless its name tells
      LIBRARY.so:FUNCTION      with a documented C signature
    Add @PATH for another interpreter, or the folder that holds node_modules.
    """
    from pyverify.conformance.baselines.file import baseline_text
    from pyverify.conformance.plan import make_plan
    from pyverify.conformance.settings import project_options, with_tolerances
    from pyverify.conformance.targets import open_target
    from pyverify.report.checking import checking_document
    from pyverify.report.replacing import write_whole
    from pyverify.report.writing import render, write_report

    wanted = [(name, False) for name in names] + [(command, True) for command in programs]
    if not wanted:
        raise click.UsageError("name a TARGET, such as numpy, or give --program")
    if update_baseline and not baseline:
        raise click.UsageError("--update-baseline needs --baseline FILE")
    if baseline and len(wanted) > 1:
        raise click.UsageError("a baseline belongs to one target: check them one at a time")
    with ExitStack() as stack:
        try:
            given = {"seed": seed, "effort": effort, "fail_on": fail_on}
            given = with_tolerances(given, tolerance, absolute_tolerance)
            plan = make_plan(baseline, update_baseline, project_options(Path()), given)
            targets = [
                stack.enter_context(closing(open_target(name, program=program, **target_options)))
                for name, program in wanted
            ]
            plan.check_names(targets)
            prepare_folder(out)
            if baseline and update_baseline:
                prepare_folder(baseline.parent, "--baseline")
            outcome = _run_with_progress(plan, targets)
        except ValueError as error:
            raise BadInput(str(error)) from None

    document = checking_document(outcome)
    click.echo(render("check.txt", document), nl=False)
    if baseline and update_baseline:
        with writing_to(baseline, "--baseline"):
            write_whole(baseline, baseline_text(outcome.checks[0]))
        click.echo(f"Baseline: {click.format_filename(baseline)}")
    with writing_to(out):
        page = write_report("check", document, out)
    click.echo(f"Report: {click.format_filename(page.resolve())}")
    if not document["passed"]:
        raise SystemExit(1)


def _run_with_progress(plan: "Plan", targets: Sequence["Target"]) -> "Outcome":
    total = sum(len(target.functions) for target in targets)
    with progress_bar() as bar:
        task = bar.add_task("Checking", total=total)

        def on_done(each: "Examination") -> None:
            bar.update(task, advance=1, refresh=True)
            counts = ", ".join(f"{count} {name}" for name, count in each.counts.items() if count)
            name = f"{each.target.name} {each.function.name}"
            line = f"{bar.tasks[0].completed:3.0f}/{total}  {name}: {counts}"
            bar.console.print(line, markup=False, emoji=False)

        return plan.run(targets, on_done)

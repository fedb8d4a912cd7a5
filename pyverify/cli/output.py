"""Where a command writes, and how it shows progress."""

import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

import click

from pyverify.cli.errors import BadInput

if TYPE_CHECKING:
    from rich.progress import Progress

_SECONDS_BETWEEN_LINES = 2

Command = TypeVar("Command", bound=Callable[..., Any])


def out_option(default: str) -> Callable[[Command], Command]:
    return click.option(
        "--out",
        type=click.Path(file_okay=False, path_type=Path),
        default=default,
        show_default=True,
        help="Folder for index.html, report.json, junit.xml and summary.md.",
    )


@contextmanager
def writing_to(path: Path, option: str = "--out") -> Iterator[None]:
    try:
        yield
    except OSError as error:
        reason = error.strerror or error
        raise BadInput(f"cannot write to {path}: {reason}; choose another {option}") from None


def prepare_folder(folder: Path, option: str = "--out") -> None:
    """So that a bad path shows before the work rather than after it."""
    with writing_to(folder, option):
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()


def progress_bar() -> "Progress":
    from rich.console import Console
    from rich.progress import Progress

    console = Console(stderr=True, highlight=False, soft_wrap=True)
    # No refresh thread: workers may be forked, and a fork copies the locks that it holds.
    return Progress(
        console=console, transient=True, auto_refresh=False, disable=not console.is_terminal
    )


@contextmanager
def stage_progress() -> Iterator[Callable[[str, int, int], None]]:
    """A bar on a terminal, and elsewhere a line every few seconds."""
    last_line = time.monotonic()

    def log(stage: str, done: int, total: int) -> None:
        nonlocal last_line
        if time.monotonic() > last_line + _SECONDS_BETWEEN_LINES:
            click.echo(f"{stage}: {done:,} of {total:,}", err=True)
            last_line = time.monotonic()

    if not sys.stderr.isatty():
        yield log
        return
    with progress_bar() as bar:
        task = bar.add_task("Reading", total=None)
        bar.refresh()
        yield lambda stage, done, total: bar.update(
            task, description=stage, completed=done, total=total, refresh=True
        )

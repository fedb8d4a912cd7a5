"""The pytest plugin. It lies outside the package, so that loading it imports nothing of it."""

from collections.abc import Callable, Sequence
from contextlib import closing
from pathlib import Path
from types import ModuleType
from typing import Any

import pytest


def pytest_addoption(parser: pytest.Parser) -> None:
    parser.addoption(
        "--pyverify-update-baseline",
        action="store_true",
        help="Write the baselines that the pyverify_check fixture is given.",
    )


def _name_of(target: object) -> str:
    if isinstance(target, str | Path):
        return str(target)
    if isinstance(target, ModuleType):
        return target.__name__
    module, name = getattr(target, "__module__", None), getattr(target, "__qualname__", "<")
    if not module or "<" in name:
        raise ValueError(
            f"another process cannot import target={target!r}: pass a module, or a function at the"
            " top level of one"
        )
    return f"{module}:{name}"


@pytest.fixture(scope="session")
def pyverify_check(pytestconfig: pytest.Config) -> Callable[..., dict[str, Any]]:
    """Runs `pyverify check` on a target, and fails the test where the command would exit 1."""
    from pyverify.conformance.baseline import baseline_text
    from pyverify.conformance.job import plan_job
    from pyverify.conformance.targets import open_target
    from pyverify.conformance.verdicts import DEFAULT_TIMEOUT
    from pyverify.report.checking import checking_document
    from pyverify.report.replacing import write_whole
    from pyverify.report.writing import render, write_report

    def check(
        target: object,
        *,
        program: bool = False,
        python: str | None = None,
        role: str | None = None,
        conventions: Sequence[str] = (),
        refusals: Sequence[type[Exception]] = (),
        tolerance: float | None = None,
        timeout: float = DEFAULT_TIMEOUT,
        seed: int | None = None,
        effort: int | None = None,
        baseline: str | Path | None = None,
        out: str | Path | None = None,
    ) -> dict[str, Any]:
        __tracebackhide__ = True
        path = None if baseline is None else pytestconfig.rootpath / baseline
        update = bool(path and pytestconfig.getoption("--pyverify-update-baseline"))
        if path and not update and not path.exists():
            pytest.fail(f"there is no baseline {path}: run pytest --pyverify-update-baseline")
        job = plan_job(path, update, seed=seed, effort=effort, tolerance=tolerance)
        opened = open_target(
            _name_of(target),
            program=program,
            python=python,
            role=role,
            conventions=conventions,
            refusals=[kind.__name__ for kind in refusals],
            timeout=timeout,
        )
        with closing(opened):
            checks, changes = job.run([opened])
        document = checking_document(checks, changes, accepted=update)
        if path and update:
            path.parent.mkdir(parents=True, exist_ok=True)
            write_whole(path, baseline_text(checks[0]))
        if out is not None:
            write_report("check", document, Path(out))
        if not document["passed"]:
            pytest.fail(render("check.txt", document), pytrace=False)
        return document

    return check

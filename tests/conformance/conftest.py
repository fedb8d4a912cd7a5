import json
import subprocess
import sys
import textwrap
from types import SimpleNamespace

import pytest
from click.testing import CliRunner

from pyverify.cli import main

PRELUDE = """\
import math, os, sys, time, warnings
import pyverify as sound
warnings.simplefilter("ignore")
"""


@pytest.fixture
def printed_by(tmp_path):
    """Runs a reproducer on its own, as the reader of a bug report would."""

    def run(example, *command):
        program = [*(command or (sys.executable, "-c")), example["reproducer"]]
        done = subprocess.run(program, capture_output=True, text=True, cwd=tmp_path)
        return done.stdout + done.stderr

    return run


@pytest.fixture
def library(tmp_path, monkeypatch):
    """Writes the module `planted`, in which `sound` is a library without faults."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PYTHONDONTWRITEBYTECODE", "1")

    def write(source, prelude=PRELUDE):
        (tmp_path / "planted.py").write_text(prelude + textwrap.dedent(source))

    return write


@pytest.fixture
def check(tmp_path):
    def run(*arguments):
        out = tmp_path / "out"
        (out / "report.json").unlink(missing_ok=True)
        result = CliRunner().invoke(
            main, ["check", *arguments, "--out", str(out)], catch_exceptions=False
        )
        found = SimpleNamespace(status=result.exit_code, text=result.output, folder=out)
        if (out / "report.json").exists():
            found.report = json.loads((out / "report.json").read_text())
            found.target = found.report["targets"][0]
            found.findings = found.target["findings"]
            found.everyday = [each for each in found.findings if each["regime"] == "everyday"]
            found.verdicts = {
                name: {verdict for verdict, count in counts.items() if count}
                for name, counts in found.report["functions"].items()
            }
        return found

    return run

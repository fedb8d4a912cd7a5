from pathlib import Path

import pytest

IN_CENTS = """
def pmt(rate: float, nper: float, pv: float): return round(sound.pmt(rate, nper, pv), 2)
def irr(values: list): return sound.irr(values) + 1e-7
"""
PROJECT = """
[tool.pyverify.check]
fail-on = "everyday"
functions.pmt.absolute-tolerance = 0.005
functions.irr.tolerance = 1e-6
"""


def failing(result):
    return {finding["function"] for finding in result.findings}


def test_each_function_can_have_its_own_tolerances(library, check):
    library(IN_CENTS)
    assert failing(check("planted", "--absolute-tolerance", "pmt=0.005")) == {"irr"}
    assert failing(check("planted", "--tolerance", "irr=1e-6")) == {"pmt"}
    assert failing(check("planted", "--absolute-tolerance", "0.005")) == set()


def test_the_project_sets_them_and_the_command_line_wins(library, check):
    library(IN_CENTS)
    Path("pyproject.toml").write_text(PROJECT)
    result = check("planted", "--baseline", "known.jsonl", "--update-baseline")
    assert (result.report["fail_on"], result.findings) == ("everyday", [])
    assert failing(check("planted", "--tolerance", "irr=1e-8")) == {"irr"}
    assert (
        "judged at" in check("planted", "--baseline", "known.jsonl", "--tolerance", "irr=1e-8").text
    )
    Path("pyproject.toml").unlink()
    assert check("planted", "--baseline", "known.jsonl").findings == []


@pytest.mark.parametrize(
    ("table", "options", "words"),
    [
        ("tolerence = 1e-6", (), "no setting 'tolerence'"),
        ("tolerance = 'small'", (), "must be a number"),
        ("fail-on = 'never'", (), "any, everyday"),
        ("functions = 3", (), "must be a table"),
        ("functions.irr = 1e-6", (), "functions.irr must be a table"),
        ("functions.irr.absolute-tolerance = -1", (), "between 0 and 1"),
        ("tolerance = ", (), "pyproject.toml"),
        ("", ("--tolerance", "ir=1e-6"), "'ir', which is no role"),
        ("", ("--tolerance", "irr"), "as in irr=1e-6"),
    ],
)
def test_a_bad_setting_is_named(library, check, table, options, words):
    library(IN_CENTS)
    Path("pyproject.toml").write_text(f"[tool.pyverify.check]\n{table}\n")
    result = check("planted", *options)
    assert (result.status, words in result.text) == (2, True)

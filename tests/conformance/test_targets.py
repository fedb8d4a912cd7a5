import shutil
import subprocess
import sys
import venv
from importlib.metadata import version
from pathlib import Path

import pytest

from pyverify.conformance.calls import ROLES

EXAMPLE = Path(__file__).parents[2] / "docs" / "examples" / "rates.js"
PLAIN_NPV = "def npv(r, cash): return sum(cash)"


def needs(program):
    return pytest.mark.skipif(not shutil.which(program), reason=f"{program} is not installed")


def verdict_on(result, id):
    (verdict,) = [each["verdict"] for each in result.findings if id in each["vectors"]]
    return verdict


@pytest.mark.parametrize("options", [(), ("--seed", "7", "--tolerance", "1e-13")])
def test_pyverify_is_clean_by_its_own_rules(check, options):
    result = check("pyverify", *options)
    assert (result.status, result.findings) == (0, [])
    assert {function["role"] for function in result.target["functions"]} == set(ROLES)
    assert [each["cases"] > 50 for each in result.target["properties"]] == [True] * 3


def test_stable_methods_are_not_accused(check):
    result = check("numpy", "scipy")
    assert (result.status, len(result.verdicts)) == (0, 8)
    assert all(verdicts == {"correct"} for verdicts in result.verdicts.values())
    assert set(result.report["by_role"]) == {"polyval", "derivative", "newton", "halley"}
    assert "## Side by side" in (result.folder / "summary.md").read_text()


@pytest.mark.skipif(version("pyxirr") != "0.10.8", reason="these are the faults of 0.10.8")
def test_the_known_faults_of_pyxirr_are_found(check):
    result = check("pyxirr")
    assert verdict_on(result, "ppmt.ordinary-in-advance.4") == "wrong"
    assert verdict_on(result, "irr.tangent.3") == "inaccurate"
    assert verdict_on(result, "irr.scaled.5") == "missed root"
    assert verdict_on(result, "xnpv.no-rate.7") == "crash"
    assert result.verdicts["npv"] == {"correct"}


def test_quantlib_gets_its_bonds_right(check):
    result = check("QuantLib")
    assert result.verdicts["BondFunctions.bondYield"] <= {"correct", "unsupported"}
    assert result.report["functions"]["BondFunctions.bondYield"]["correct"] > 40


@needs("soffice")
def test_calc_is_judged_on_what_it_computes_not_on_what_it_saves(check):
    result = check("libreoffice")
    assert result.verdicts["PMT"] == {"correct"}
    assert result.verdicts["NPV"] == {"correct", "unsupported"}
    assert all(each["example"]["reproducer"].startswith("=") for each in result.findings)
    assert all(counts["correct"] > 40 for counts in result.report["functions"].values())


@needs("node")
def test_the_example_program_works(check):
    result = check("--program", f"node '{EXAMPLE}'")
    assert result.status == 0
    assert result.verdicts == {"npv": {"correct"}, "irr": {"correct", "unsupported"}}


def test_a_program_is_reproduced_by_a_shell_line(library, check):
    library(
        """
        import json, sys
        print(json.dumps({"protocol": 1, "functions": ["npv"]}), flush=True)
        for line in sys.stdin:
            print(json.dumps({"id": json.loads(line)["id"], "result": "42.5"}), flush=True)
        """,
        prelude="",
    )
    result = check("--program", f"'{sys.executable}' planted.py")
    reproducer = result.findings[0]["example"]["reproducer"]
    assert b"42.5" in subprocess.run(reproducer, shell=True, capture_output=True).stdout


def test_another_interpreter_needs_no_pyverify(library, check, tmp_path):
    venv.create(tmp_path / "bare")
    python = str(tmp_path / "bare" / "bin" / "python")
    library(PLAIN_NPV, prelude="")
    assert check("planted", "--python", python).status == 1
    assert check(f"{tmp_path}/planted.py:npv@{python}").status == 1
    missing = check("numpy-financial", "--python", python)
    assert missing.status == 2
    assert "pip install numpy-financial" in missing.text


@pytest.mark.parametrize(
    ("source", "name"),
    [
        ("def xnpv(r, values, dates): return sound.xnpv(r, dates, values)", "xnpv"),
        ("def pv(i, n, c, end=0, type=0): return sound.pv(i, n, c, 0, type)", "pv"),
        ("def pmt(i, n, loan): return sound.pmt(i, n, loan)", "pmt"),
        ("def fv(*given, **more): return sound.fv(*given, **more)", "fv"),
        (
            "def rate(n, pmt, pv, fv, guess=0.1): return sound.rate(n, pmt, pv, fv)",
            "rate",
        ),
    ],
)
def test_other_signatures_are_followed(library, check, source, name):
    library(source)
    result = check("planted")
    assert result.verdicts[name] - {"unsupported"} == {"correct"}


@pytest.mark.parametrize(
    ("source", "arguments", "advice"),
    [
        ("", ["no_such_module"], "Install it"),
        ("", ["planted"], "nothing to check"),
        ("def polyval(x, c): pass", ["planted"], "order of the coefficients"),
        ("def xirr(transactions): pass", ["planted"], "no parameter for amounts"),
        ("def f(values): pass", ["planted:f"], "--role"),
        ("", ["planted:irr"], "no function named irr"),
        ("raise ImportError('a broken build')", ["planted"], "a broken build"),
        ("os.abort()", ["planted"], "SIGABRT"),
        ("", ["planted", "--role", "irr"], "planted:FUNCTION"),
        ("", ["planted", "--python", "no-such-python"], "cannot run"),
        ("", ["planted", "--tolerance", "nan"], "tolerance=nan"),
        ("", ["planted", "--timeout", "0"], "timeout=0"),
        ("", ["planted", "--convention", "x"], "npv-from-one"),
        ("", ["missing.py"], "no file"),
        ("", ["rm -rf x"], "--program"),
        ("", ["--program", "true"], '"protocol": 1'),
        ("", ["--program", """echo '{"protocol": 2}'"""], "protocol 2"),
        ("", ["--program", """echo '{"protocol": 1, "functions": ["IRR"]}'"""], "irr"),
        ("", [], "name a TARGET"),
    ],
)
def test_what_cannot_be_checked_exits_2_with_advice(library, check, source, arguments, advice):
    library(source)
    result = check(*arguments)
    assert result.status == 2
    assert advice in result.text
    assert not result.folder.exists()

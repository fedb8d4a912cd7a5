import math
import re
import subprocess
import sys
from datetime import date
from pathlib import Path

import pytest
from hypothesis import given

import pyverify
from pyverify import strategies
from pyverify.conformance import assert_conforms
from tests.support import run_python


def run_pytest(*options):
    command = [sys.executable, "-m", "pytest", "-q", "-p", "no:cacheprovider", *options]
    return subprocess.run(command, capture_output=True, text=True)


@pytest.mark.filterwarnings("ignore::pyverify.RateWarning")
@given(strategies.vk_streams(max_degree=12))
def test_the_public_strategies_feed_the_assertion(stream):
    assert_conforms(pyverify.irr, stream.amounts)


def test_the_assertion_names_the_verdict_and_the_exact_answer():
    with pytest.raises(AssertionError, match=r"wrong: .*gives 0.15; .* is 0.1 or 0.2"):
        assert_conforms(lambda values: 0.15, [-100, 230, -132], role="irr")
    with pytest.raises(AssertionError, match=r"crash: .*ZeroDivisionError"):
        assert_conforms(lambda rate, nper, pv: pv / rate, 0, 10, 100, role="pmt")
    with pytest.raises(ValueError, match="rate holds -2"):
        assert_conforms(pyverify.npv, -2, [1, 2])
    assert_conforms(pyverify.xirr, [date(2021, 3, 1), "2022-03-01"], [-100, 107])


def test_three_lines_make_a_conformance_test(library):
    library("def pv(rate, nper, pmt, fv, when): return sound.pv(rate, nper, pmt, fv)")
    test = "import planted\ndef test_it(pyverify_check):\n    pyverify_check(planted{})"
    Path("test_it.py").write_text(test.format(""))
    failed = run_pytest()
    assert (failed.returncode, "payments at the beginning" in failed.stdout) == (1, True)
    Path("test_it.py").write_text(test.format(".pv, baseline='known.jsonl'"))
    assert run_pytest("--pyverify-update-baseline").returncode == 0
    assert run_pytest().returncode == 0


def test_the_line_of_a_failed_test_names_the_regression(library, monkeypatch):
    source = "def fv(rate, nper, pmt, pv): return sound.fv({}, nper, pmt, pv)"
    Path("test_it.py").write_text(
        "def test_it(pyverify_check):\n"
        "    pyverify_check('planted', baseline='known.jsonl', tolerance={'fv': 1e-8})"
    )
    library(source.format("rate"))
    assert run_pytest("--pyverify-update-baseline").returncode == 0
    library(source.format("(1 + rate) - 1"))
    monkeypatch.setenv("COLUMNS", "200")
    line = r"FAILED .*drift: fv lost digits on \d+ inputs, error \S+ -> \S+e-1\d"
    assert re.search(line, run_pytest().stdout)


def test_the_plugin_imports_nothing_until_it_is_used():
    code = """
        import sys, pytest
        before = set(sys.modules)
        import pytest_pyverify
        print(*(set(sys.modules) - before))
    """
    assert run_python(code).stdout.split() == ["pytest_pyverify"]


def test_a_rate_beyond_the_doubles_may_be_infinite():
    """A factor of 70 in a day is 1e673 in a year. The other rate is about -24 %."""
    flow = ["2021-05-15", "2021-05-16", "2021-05-17"], [-19, 1340, -1320]
    assert_conforms(lambda dates, amounts: math.inf, *flow, role="xirr")
    with pytest.raises(AssertionError, match="wrong"):
        assert_conforms(lambda values: math.inf, [-19, 1340, -1320], role="irr")

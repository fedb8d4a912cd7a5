import json
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from pyverify.conformance.roles import ROLES
from pyverify.conformance.targets.shared_library import declaration
from tests.scratch_build import ROOT

OLD_RELEASES = Path(sys.prefix, "old-npm")
needs_node = pytest.mark.skipif(not shutil.which("node"), reason="needs Node.js")
needs_old_releases = pytest.mark.skipif(not OLD_RELEASES.exists(), reason="make .venv/old-npm")

JAVASCRIPT = """
function pmt(rate, nper, pv, fv = 0, when) {
  if (rate === 0) return -(pv + fv) / nper;
  const gain = Math.expm1(nper * Math.log1p(rate)), growth = (1 + rate) ** nper;
  return (-(fv + Math.abs(pv) * growth) * rate) / gain / (when === "begin" ? 1 + rate : 1);
}
const xnpv = (rate, amounts, dates) =>
  amounts.reduce((sum, c, j) => sum + c / (1 + rate) ** ((dates[j] - dates[0]) / 864e5 / 365), 0);
function npv(rate, values) {
  return values.reverse().reduce((sum, c) => sum / (1 + rate) + c, 0);
}
"""
C = """
#include <math.h>
#include <stddef.h>
double my_xnpv(double rate, const int *dates, const double *amounts, size_t n) {
    double sum = 0;
    for (size_t j = 0; j < n; j++) sum += amounts[j] * pow(1 + rate, (dates[0] - dates[j]) / 365.0);
    return sum;
}
double payment(double rate, double nper, double pv, double fv, int when) {
    double annuity = rate ? expm1(nper * log1p(rate)) / rate : nper;
    return -(fv + pv * pow(1 + rate, nper)) / annuity;
}
double npv(double rate, double *values, size_t n) {
    for (size_t j = n; j-- > 1;) values[j - 1] += values[j] / (1 + rate);
    return n ? values[0] : 0;
}
"""


@needs_node
@pytest.mark.parametrize(
    ("target", "kind", "exports"),
    [
        ("my-money", "commonjs", "module.exports = { pmt, xnpv, npv };"),
        ("npm:@me/money", "module", "export default { pmt, xnpv, npv };"),
        ("money.js", None, "module.exports = { pmt, xnpv, npv };"),
    ],
)
def test_a_package_is_checked_by_name(library, check, printed_by, target, kind, exports):
    folder = Path("node_modules", target.removeprefix("npm:")) if kind else Path()
    folder.mkdir(parents=True, exist_ok=True)
    (folder / "money.js").write_text(JAVASCRIPT + exports)
    manifest = {"version": "1.2.3", "type": kind or "commonjs", "main": "money.js"}
    (folder / "package.json").write_text(json.dumps(manifest))
    result = check(target)
    assert result.target["version"] == ("1.2.3" if kind else "")
    assert {each["function"]: each["cause"] for each in result.everyday} == {
        "pmt": "a negative pv",
        "xnpv": "a time zone with summer time",
        "npv": "it overwrites an argument, with values in a list",
    }
    assert len(result.everyday) == 3
    assert result.target["functions"][0]["coverage"]["classes"]["when"]["beginning"]
    for example in (each["example"] for each in result.everyday if each["function"] != "npv"):
        is_module = "await import" in example["reproducer"]
        node = ("node", *["--input-type=module"] * is_module, "-e")
        assert example["answer"] in printed_by(example, *node)


@needs_node
def test_a_missing_package_is_not_installed_for_the_user(library, check):
    for target in ("formulajs", "npm:no-such-package"):
        result = check(target)
        assert (result.status, "npm install" in result.text) == (2, True)
    assert not Path("node_modules").exists()


def test_a_module_keeps_its_name_against_a_package(library, check):
    Path("financial.py").write_text("from pyverify import pv")
    assert check("financial").target["language"] == "python"


@needs_old_releases
@pytest.mark.parametrize(
    ("target", "verdict", "cause"),
    [
        ("formulajs:RATE", "refused", ""),
        ("formulajs:MIRR", "wrong", "an outlay after the start"),
        ("hyperformula:IRR", "refused", "a negative rate"),
        ("financial:irr", "wrong", "a negative rate"),
    ],
)
def test_the_known_bugs_of_old_releases_are_found(check, target, verdict, cause):
    found = check(f"{target}@{OLD_RELEASES}").everyday
    assert any(verdict in each["verdicts"] and cause in each["cause"] for each in found)
    assert len(found) == 1 or "MIRR" not in target


@pytest.fixture
def shared(library):
    Path("my.c").write_text(C)
    subprocess.run(["cc", "-shared", "-fPIC", "my.c", "-o", "libmy.so", "-lm"], check=True)


def test_a_right_c_function_passes(shared, check):
    result = check("libmy.so:my_xnpv")
    assert (result.status, result.verdicts) == (0, {"my_xnpv": {"correct"}})
    assert "undefined symbol" in check("libmy.so:my_irr").text
    assert "no C signature" in check("libmy.so:my_roots").text


@pytest.mark.parametrize(
    ("arguments", "cause", "printed"),
    [
        (("libmy.so:payment", "--role", "pmt"), "payments at the beginning", "-129.50457"),
        (("libmy.so:npv",), "it overwrites an argument", "876.19"),
    ],
)
def test_a_c_reproducer_compiles_as_it_says(shared, check, arguments, cause, printed):
    (finding,) = check(*arguments).everyday
    source = finding["example"]["reproducer"]
    Path("bug.c").write_text(source)
    done = subprocess.run(
        source[3 : source.index("*/")], shell=True, capture_output=True, text=True
    )
    assert cause in finding["cause"]
    assert printed in done.stdout


def test_the_docs_list_every_c_signature():
    page = (ROOT / "docs/targets.md").read_text("utf-8")
    roles = set(ROLES) - {"newton", "halley", "roots", "bracket"}
    assert not [role for role in roles if f"{declaration(role, role)};" not in page]

import json
from pathlib import Path
from xml.etree import ElementTree

import pytest

FV = """
def fv(rate: float, nper, pmt, pv, when=0):
    value = sound.fv(rate, nper, pmt, pv, when)
    return {}
"""
SOUND, AT_ZERO, IN_ADVANCE = "value", "value + (rate == 0)", "value * (1 + when * 1e-8)"
USE = ("planted", "--baseline", "known.jsonl")


@pytest.fixture
def after(library, check):
    def run(old, new, *options):
        library(FV.format(old))
        assert check(*USE, "--update-baseline").status == 0
        library(FV.format(new))
        result = check(*USE, *options)
        result.kinds = {
            kind for kind, count in result.report["baseline"]["counts"].items() if count
        }
        result.failures = ElementTree.parse(result.folder / "junit.xml").findall(".//failure")
        return result

    return run


@pytest.mark.parametrize("options", [(), ("--seed", "5", "--effort", "2")])
def test_known_faults_pass(after, options):
    result = after(AT_ZERO, AT_ZERO, *options)
    assert (result.status, result.kinds - {"unrecorded"}, result.failures) == (0, set(), [])
    assert result.findings


@pytest.mark.parametrize(
    ("old", "new", "kinds"),
    [
        (SOUND, AT_ZERO, {"new"}),
        (AT_ZERO, "value + (rate == 0) + value * (rate < 0)", {"new"}),
        (IN_ADVANCE, "value * (1 + when)", {"worse"}),
        (IN_ADVANCE, "value * (1 + when * 1e-4)", {"worse"}),
        (AT_ZERO, IN_ADVANCE, {"new", "mended", "better"}),
    ],
)
def test_what_is_new_or_worse_fails(after, old, new, kinds):
    result = after(old, new)
    assert (result.status, result.kinds, len(result.failures)) == (1, kinds, 1)


ROUNDED_RATE = "sound.fv((1 + rate) - 1, nper, pmt, pv, when)"


def test_lost_digits_fail_even_inside_the_tolerance(after):
    result = after(SOUND, ROUNDED_RATE, "--fail-on", "everyday")
    assert (result.status, result.kinds, result.findings) == (1, {"drift"}, [])
    change = result.report["baseline"]["changes"][0]
    assert change["error_before"] < 1e-14 < change["error_now"] < 1e-9
    assert "drift: fv lost digits" in result.failures[0].get("message")


@pytest.mark.parametrize(
    ("old", "new"),
    [
        (ROUNDED_RATE, SOUND),
        (SOUND, "value * (1 + 2**-51)"),
        # Two solvers that stop at the same tolerance, each lucky on other inputs.
        ("value * (1 + 1e-11 * (nper % 2 == 0))", "value * (1 + 1e-11 * (nper % 2 == 1))"),
    ],
)
def test_other_rounding_is_no_drift(after, old, new):
    result = after(old, new)
    assert (result.status, result.kinds) == (0, set())


def test_an_extreme_regression_can_be_let_pass(after):
    tiny = "value * (1 + (0 < abs(rate) < 1e-9))"
    assert after(SOUND, tiny).status == 1
    result = after(SOUND, tiny, "--fail-on", "everyday")
    assert (result.status, result.kinds, result.failures) == (0, {"new"}, [])


def test_what_is_mended_is_named(after):
    result = after(AT_ZERO, SOUND)
    assert (result.status, result.kinds) == (0, {"mended"})
    assert "mended: fv went from wrong to correct" in result.text


def test_a_lost_function_fails(library, check):
    library("fv, pv = sound.fv, sound.pv")
    check(*USE, "--update-baseline")
    library("fv = sound.fv")
    result = check(*USE)
    assert (result.status, result.report["baseline"]["lost_functions"]) == (1, ["pv"])


def test_the_file_repeats_and_its_inputs_are_run_again(library, check):
    library(FV.format("value + (nper == 777)"))
    check(*USE, "--update-baseline")
    text = Path("known.jsonl").read_text()
    check(*USE, "--update-baseline")
    assert Path("known.jsonl").read_text() == text
    header, first, *_ = map(json.loads, text.splitlines())
    assert header["format_version"] == 2
    first["arguments"] |= {"rate": 0.001, "nper": 777}
    Path("known.jsonl").write_text(text + json.dumps(first), "utf-16", newline="\r\n")
    assert check(*USE).report["baseline"]["counts"]["new"] == 1


@pytest.mark.parametrize(
    ("spoil", "words"),
    [
        (lambda text: "my notes\n", "line 1"),
        (lambda text: text.replace('"format_version": 2', '"format_version": 3'), "later pyverify"),
        (lambda text: text.replace('"correct"', '"fine"', 1), "line 2: the verdict 'fine'"),
        (lambda text: text.replace('"when": 0', '"when": 2', 1), "when holds 2"),
        (lambda text: text.replace('["twice", null]', '["thrice", null]'), "the manner"),
        (lambda text: text.replace('["nan", "pv"]', '["nan", "values"]'), "the manner"),
        (lambda text: text.replace('tolerances": {}', 'tolerances": 1'), "must be a table"),
        (lambda text: text[:-20], "not a baseline's line"),
        (lambda text: text.splitlines()[0], "holds no verdicts"),
    ],
)
def test_a_spoilt_file_is_refused_and_left_alone(library, check, spoil, words):
    library(FV.format(SOUND))
    check(*USE, "--update-baseline")
    text = spoil(Path("known.jsonl").read_text())
    Path("known.jsonl").write_text(text)
    for options in ((), ("--update-baseline",)):
        result = check(*USE, *options)
        assert (result.status, words in result.text) == (2, True)
    assert Path("known.jsonl").read_text() == text


def test_misuse_is_named(library, check):
    library(FV.format(SOUND))
    assert "write it with --update-baseline" in check(*USE).text
    assert "needs --baseline" in check("planted", "--update-baseline").text
    check(*USE, "--update-baseline", "--tolerance", "1e-6")
    assert check(*USE).report["tolerance"] == 1e-6
    assert "judged at tolerance 1e-06" in check(*USE, "--tolerance", "1e-3").text

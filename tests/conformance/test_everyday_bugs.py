"""One bug is one everyday finding, which names its cause and whose reproducer shows it."""

import pytest

PMT = "def pmt(rate, nper, pv, fv=0, when='end'):\n    "
IRR = "def irr(values):\n    "
XIRR = "def xirr(dates, amounts):\n    "
NPV = "def npv(rate, values):\n    "
PRELUDE = """\
import datetime, math, warnings
import numpy as np
import pyverify as sound
warnings.simplefilter("ignore")
seen = {}
def moved(dates, days):
    return [dates[0] + datetime.timedelta(days(day) - days(dates[0])) for day in dates]
def columns(pairs):
    return [day for day, _ in pairs], [amount for _, amount in pairs]
def local_days(day):
    return (datetime.datetime(day.year, day.month, day.day).timestamp() - 18000) // 86400
"""
BUGS = {
    "a negative pv": PMT + "return sound.pmt(rate, nper, abs(pv), fv, when)",
    "a fractional term": PMT + "return sound.pmt(rate, np.ceil(nper), pv, fv, when)",
    "no payment": "def pv(rate, nper, pmt, fv): return sound.pv(rate, nper, pmt, fv) * (pmt != 0)",
    "two amounts of one size": PMT + "return sound.pmt(rate, nper, pv, fv, when) * (pv != -fv)",
    "a long series": PMT + "return sound.pmt(rate, np.minimum(nper, 1200), pv, fv, when)",
    "a rate of 30 % or more": PMT
    + "return sound.pmt(rate / (1 + (rate == 1)), nper, pv, fv, when)",
    "equal dates": XIRR + "return sound.xirr(*columns(dict.fromkeys(zip(dates, amounts))))",
    "nearly the same values": "def npv(rate: float, values: list):\n"
    "    return seen.setdefault((rate, len(values), sum(values)), sound.npv(rate, values))",
    "omitted defaults": "def pmt(r, n, pv, fv=0, when=1): return sound.pmt(r, n, pv, fv, when)",
    "when='start'": PMT + "return sound.pmt(rate, nper, pv, fv, 0 if when == 'start' else when)",
    "when=1": PMT + "'''when: 'begin' (1) or 'end' (0)'''\n"
    "    return sound.pmt(rate, nper, pv, fv, when == 'begin')",
    "KeyError, with when=0": PMT
    + "{'end': 0, 'begin': 1, 1: 1}[when]; return sound.pmt(rate, nper, pv, fv, when)",
    "an array as rate": PMT + "return sound.pmt(rate * np.all(rate), nper, pv, fv, when)",
    "an array as values": NPV + "found = sound.npv(rate, values)\n"
    "    return np.roll(found, 1) if np.ndim(values) == 2 else found",
    "values in a list": NPV + "values.insert(0, 0); return sound.npv(rate, values) * (1 + rate)",
    "rate in an array": PMT
    + "found = sound.pmt(rate, nper, pv, fv, when); rate += 1; return found",
    "nearly the same rate": "def fv(rate: float, nper: float, pmt: float, pv: float):\n"
    "    key = round(rate, 6), nper, pmt, pv\n"
    "    return seen.setdefault(key, sound.fv(rate, nper, pmt, pv))",
    "the same call before it": "def irr(values: list):\n"
    "    again = seen.get(0) == values; seen[0] = list(values)\n"
    "    return sound.irr(values) + again",
    "next to its guess": "def irr(values, guess=0.1): return sound.irr(values)",
    "summer time": XIRR + "return sound.xirr(moved(dates, local_days), amounts)",
    "dates before 1970": XIRR
    + "return sound.xirr([max(day, datetime.date(1970, 1, 1)) for day in dates], amounts)",
    "a month's end": XIRR
    + "return sound.xirr([day.replace(day=min(day.day, 30)) for day in dates], amounts)",
    "NaN in values": IRR + "return sound.irr(np.nan_to_num(values))",
    "a period before the first": "def ipmt(rate, per, nper, pv):\n"
    "    return sound.ipmt(rate, np.maximum(per, 1), nper, pv)",
    "a period after the last": "def ppmt(rate, per, nper, pv):\n"
    "    return sound.ppmt(rate, np.minimum(per, np.ceil(nper)), nper, pv)",
    "IndexError, with equal dates": XIRR
    + "sorted(set(dates))[len(dates) - 1] if dates else 0; return sound.xirr(dates, amounts)",
    "IndexError": "def irr(values: list):\n"
    "    return [r for r in [sound.irr(values)] if r == r][0]",
    "passes over an everyday rate": "def irr(values: list): return sound.irr(values, guess=-1)",
    "an outlay after the start": "def mirr(values: list, finance_rate, reinvest_rate):\n"
    "    first = [sum(c for c in values if not c >= 0)] + [max(c, 0) for c in values[1:]]\n"
    "    return sound.mirr(first if values and values[0] < 0 else values,"
    " finance_rate, reinvest_rate)",
}


@pytest.mark.parametrize("cause", BUGS)
def test_a_bug_is_one_finding(library, check, printed_by, cause):
    library(BUGS[cause], prelude=PRELUDE)
    result = check("planted", "--fail-on", "everyday")
    (finding,) = result.everyday
    assert (result.status, result.findings[0]) == (1, finding)
    assert cause in finding["cause"]
    assert sum(finding["verdicts"].values()) == finding["cases"]
    answer = finding["example"]["answer"].removeprefix("the argument becomes ")
    assert answer[:4] in printed_by(finding["example"])


def test_two_bugs_are_two_findings_and_the_everyday_one_comes_first(library, check):
    library(
        PMT + "return sound.pmt(rate, nper, abs(pv), fv, when) * (1 + (abs(rate - 1e-12) < 1e-14))"
    )
    first, second = check("planted").findings
    assert (first["regime"], first["cause"]) == ("everyday", "a negative pv")
    assert (second["regime"], second["cause"]) == ("extreme", "a tiny rate")
    arguments = {"rate": 0.05, "nper": 10, "pv": -100, "fv": 0, "when": 0}
    assert first["example"]["arguments"] == arguments
    assert first["passes_without"]["a negative pv"]["verdict"] == "correct"


def test_a_trait_that_the_faults_merely_share_is_not_named(library, check):
    library("def pmt(rate, nper: float, pv): return sound.pmt(rate, nper, pv) + (nper == 360)")
    (finding,) = check("planted").findings
    assert finding["cause"] == "a long series"
    library("def npv(rate: float, values: list): return sound.npv(rate, values) + (39 in values)")
    assert {finding["cause"] for finding in check("planted").findings} == {"no single cause found"}


@pytest.mark.parametrize(
    ("source", "verdict"),
    [
        (IRR + "raise NotImplementedError", "refused"),
        (IRR + "raise ValueError('no')", "refused"),
        (IRR + "return None", "missed root"),
        (NPV + "return math.nan", "wrong"),
    ],
)
def test_a_function_that_answers_nothing_fails(library, check, source, verdict):
    library(source)
    result = check("planted", "--refusal", "ValueError", "--fail-on", "everyday")
    assert (result.status, [each["verdict"] for each in result.everyday]) == (1, [verdict])


@pytest.mark.parametrize(
    "source",
    [
        "def pmt(rate, nper: int, pv): return sound.pmt(rate, int(nper), pv)",
        "def pmt(rate, nper, pv): return sound.pmt(rate, len(range(nper)), pv)",
        PMT + "return sound.pmt(rate, nper, pv, fv, when == 'begin')",
        "def pmt(r, n, pv, fv=0, due=False): return sound.pmt(r, n, pv, fv, 1 if due else 0)",
        "def fv(rate: float, nper, pmt, pv):\n"
        "    found = sound.fv(rate, nper, pmt, pv); rate += 1; return found",
        XIRR + "assert dates == sorted(set(dates)); return sound.xirr(dates, amounts)",
    ],
)
def test_what_a_signature_does_not_offer_is_not_judged(library, check, source):
    library(source)
    result = check("planted")
    assert (result.status, result.findings) == (0, [])


def test_a_spelling_that_a_sibling_understands_is_offered(library, check):
    library(PMT + "return sound.pmt(rate, nper, pv, fv, when == 'begin')")
    assert "when=1 gives a wrong answer" in check("planted").text
    library("pv = sound.pv\n" + PMT + "return sound.pmt(rate, nper, pv, fv, when == 'begin')")
    assert [each["function"] for each in check("planted").everyday] == ["pmt"]


def test_the_coverage_leaves_out_what_was_not_judged(library, check):
    library("def pmt(rate, nper, pv): return sound.pmt(rate, nper, pv)")
    coverage = check("planted").target["functions"][0]["coverage"]
    assert 0 < coverage["covered"] < coverage["pairs"]
    assert coverage["classes"]["when"]["beginning"] == 0 < coverage["classes"]["when"]["end"]
    assert "omitted defaults" not in coverage["manners"]


def test_a_shortcut_for_payments_that_add_up_to_pv(library, check):
    library(
        "def rate(nper: float, pmt: float, pv: float, fv: float):\n"
        "    return 0 if nper * pmt == -pv != 0 else sound.rate(nper, pmt, pv, fv)",
        prelude=PRELUDE,
    )
    assert check("planted", "--fail-on", "everyday").status == 1

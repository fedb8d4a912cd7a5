from xml.etree import ElementTree

import pytest

IRR = """
def irr(values: list[float]):
    is_a_stream = len(values) > 1 and all(map(math.isfinite, values))
    rates = sound.solve(values).rates if is_a_stream else ()
    if {condition}:
        {fault}
    return sound.irr(values) if rates else None
"""
NPV = """
def npv(rate: float, values: list[float]):
    if {condition}:
        {fault}
    return fine(rate, values)

fine = sound.npv
"""


@pytest.mark.parametrize(
    ("condition", "fault", "verdict", "cause"),
    [
        (
            "len(rates) == 1 and rates[0] >= 10",
            "return rates[-1] * 1.00001",
            "inaccurate",
            "1000 %",
        ),
        ("len(rates) == 1 and rates[0] < -0.01", "return -rates[0]", "wrong", "negative rate"),
        ("len(rates) > 1", "return math.nan", "missed root", "several rates"),
        (
            "is_a_stream and any(values) and not rates",
            "return 0.1",
            "phantom root",
            "there is none",
        ),
        ("len(values) >= 100", "raise IndexError('too long')", "crash", "IndexError"),
    ],
)
def test_each_kind_of_fault_gets_its_verdict(
    library, check, printed_by, condition, fault, verdict, cause
):
    library(IRR.format(condition=condition, fault=fault))
    result = check("planted")
    assert result.status == 1
    assert result.verdicts == {"irr": {"correct", verdict}}
    assert cause in result.findings[0]["cause"]
    example = result.findings[0]["example"]
    assert example["answer"] in printed_by(example)


def test_any_true_rate_is_right_and_so_is_a_list_of_them(library, check):
    for answer in ("min(rates, key=lambda r: abs(math.log1p(r)))", "list(rates)"):
        library(IRR.format(condition="rates", fault=f"return {answer}"))
        result = check("planted")
        assert (result.status, result.verdicts) == (0, {"irr": {"correct"}})


def test_the_example_is_shrunk(library, check):
    library(NPV.format(condition="len(values) >= 3", fault="return fine(rate, values[:-1])"))
    example = check("planted").findings[0]["example"]["arguments"]
    assert example == {"rate": 0.05, "values": [-1000, 300, 400, 500]}


@pytest.mark.parametrize(
    ("fault", "verdict", "words"),
    [
        ("import ctypes; ctypes.string_at(0)", "crash", "SIGSEGV"),
        ("os._exit(3)", "crash", "status 3"),
        ("sys.exit(0)", "crash", "SystemExit"),
        ("raise type('Panic', (BaseException,), {})('unwrap')", "crash", "Panic"),
        ("time.sleep(600)", "timeout", "no answer within"),
        ("while True: print('x' * 1000)", "timeout", "no answer within"),
    ],
)
def test_a_death_or_a_hang_is_one_finding(library, check, fault, verdict, words):
    library(NPV.format(condition="values == [-5]", fault=fault) + "pv = sound.pv")
    result = check("planted", "--timeout", "1")
    (finding,) = [each for each in result.findings if each["verdict"] != "chatter"]
    assert (result.status, finding["verdict"]) == (1, verdict)
    assert words in finding["example"]["answer"]
    assert result.verdicts == {"pv": {"correct"}, "npv": {"correct", verdict}}
    assert result.report["functions"]["npv"]["correct"] > 80


def test_a_function_that_always_dies_is_given_up(library, check):
    library("import os\ndef npv(rate, values): os.abort()", prelude="")
    result = check("planted")
    assert len(result.findings) == 1
    assert result.target["functions"][0]["not_run"] > 50
    assert "were not run" in result.text


def test_chatter_is_one_finding_and_no_fault(library, check):
    noise = "print('{\"id\": 0}', end=''); os.write(1, b'\\xff raw'); sys.stdin.read()"
    library("print('hello')" + NPV.format(condition="True", fault=noise))
    result = check("planted")
    assert (result.status, result.verdicts) == (0, {"npv": {"correct"}})
    assert [finding["verdict"] for finding in result.findings] == ["chatter"]


def test_the_tolerance_can_be_set(library, check):
    library(NPV.format(condition="True", fault="return fine(rate, values) * (1 + 1e-7)"))
    assert check("planted").verdicts == {"npv": {"correct", "inaccurate"}}
    assert check("planted", "--tolerance", "1e-6").status == 0


def test_a_declared_refusal_or_convention_is_no_fault(library, check):
    library(NPV.format(condition="rate < -0.5", fault="raise KeyError(rate)"))
    assert "--refusal" in check("planted").text
    result = check("planted", "--refusal", "LookupError")
    assert (result.status, result.verdicts) == (0, {"npv": {"correct", "unsupported"}})
    library(NPV.format(condition="True", fault="return fine(rate, [0, *values])"))
    assert "--convention npv-from-one" in check("planted").text
    assert check("planted", "--convention", "npv-from-one").status == 0


@pytest.mark.parametrize(
    ("source", "broken"),
    [
        (
            IRR.format(condition="rates and max(map(abs, values)) > 1e10", fault="return 7.0"),
            {"one-rate", "scale-free"},
        ),
        (
            "pmt, ipmt = sound.pmt, sound.ipmt\n"
            "def ppmt(rate, per, nper, pv, fv, when): return sound.ppmt(rate, per, nper, pv, fv)",
            {"parts-add-up"},
        ),
    ],
)
def test_broken_theorems_are_named(library, check, source, broken):
    library(source)
    properties = check("planted").target["properties"]
    assert {each["id"] for each in properties if each["violations"]} == broken


def test_iterates_are_held_to_the_theorem(library, check):
    library("""
        def overshooting(payments, present_value, guess):
            iterates = list(sound.newton(payments, present_value, guess=guess).iterates)
            return [guess, iterates[-1] * 0.99, *iterates[1:], iterates[-1]]
    """)
    result = check("planted:overshooting", "--role", "newton")
    assert "do not fall towards the solution" in result.findings[0]["cause"]


def test_text_from_a_target_stays_text(library, check):
    text = "<script>alert(1)</script> ]]> | `x` [a](b) \x1b[31m\x00\n# {{ 7*7 }} \ud800"
    fault = NPV.format(condition="rate < 0", fault=f"print({text[:-1]!r}); raise OSError({text!r})")
    library(f"__version__ = {text!r}" + fault)
    result = check("planted")
    page, summary = ((result.folder / name).read_text() for name in ("index.html", "summary.md"))
    assert "<script" not in page
    assert "&lt;script&gt;alert(1)" in page
    assert all(syntax not in summary for syntax in ("<script>", "[a](b)", "`x`", "\n# {{"))
    assert "\x1b" not in result.text + page + summary
    failure = ElementTree.parse(result.folder / "junit.xml").find(".//failure")
    assert "<script>alert(1)</script> ]]>" in failure.text

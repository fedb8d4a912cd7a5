import json
import shlex

import pytest
import z3

from pyverify.theorems import all_claims
from tests.support import run_python

FAULT = """
import multiprocessing
from pyverify import kernels
multiprocessing.set_start_method("fork")
sound = kernels.horner
kernels.horner = lambda c, x: sound(c[::-1], x)
"""


@pytest.fixture
def pyverify(tmp_path):
    def run(*arguments, prelude="", **environment):
        code = f"{prelude}\nfrom pyverify.cli import main\nmain({list(arguments)!r})"
        return run_python(code, cwd=tmp_path, **environment)

    return run


def test_a_run_shows_progress_and_says_where_the_report_is(pyverify, tmp_path):
    done = pyverify("verify", "--claim", "amsler.*example", "--claim", "pleier.vk-count")
    assert done.returncode == 0
    assert "3/3  tested  amsler.bond-example" in done.stderr
    assert done.stdout.endswith(f"Report: {tmp_path.resolve()}/reports/verify/index.html\n")
    assert [path.name for path in tmp_path.iterdir()] == ["reports"]


def test_the_same_seed_gives_the_same_bytes(pyverify, tmp_path):
    for out, threads in (("a", "1"), ("b", "2")):
        arguments = "--claim", "*nonpositive", "--claim", "*.existence", "--seed", "9", "--out", out
        pyverify("verify", *arguments, PYVERIFY_THREADS=threads)
    for name in ("index.html", "report.json", "junit.xml", "summary.md"):
        assert (tmp_path / "a" / name).read_bytes() == (tmp_path / "b" / name).read_bytes()


def test_a_failure_exits_1_with_a_report_and_a_command_that_replays_it(pyverify, tmp_path):
    done = pyverify("verify", "--claim", "pleier.horner-value", "--out", "out", prelude=FAULT)
    assert done.returncode == 1
    (claim,) = json.loads((tmp_path / "out/report.json").read_text(encoding="utf-8"))["claims"]
    assert claim["verdict"] == "failed"
    replay = shlex.split(claim["failure"]["replay"])[1:]
    again = pyverify(*replay, prelude=FAULT)
    assert (again.returncode, again.stdout) == (
        1,
        f"{claim['id']}: {claim['failure']['message']}\n",
    )
    assert pyverify(*replay).returncode == 0


def test_the_obligations_are_written_as_files_that_stand_alone(pyverify, tmp_path):
    pyverify("verify", "--claim", "pleier.vk-uniqueness", "--out", "out")
    (claim,) = json.loads((tmp_path / "out/report.json").read_text(encoding="utf-8"))["claims"]
    assert claim["verdict"] == "proved"
    for obligation in claim["proof"]["obligations"]:
        script = tmp_path / "out" / obligation["script"]
        for file, answer in (
            (script, z3.unsat),
            (script.with_stem(f"{script.stem}-hypotheses"), z3.sat),
        ):
            solver = z3.Solver()
            solver.from_file(str(file))
            assert solver.check() == answer


def test_the_list_of_claims(pyverify):
    assert pyverify("verify", "--list").stdout.split() == [claim.id for claim in all_claims()]


@pytest.mark.parametrize(
    ("command", "message"),
    [
        ("--claim pleier.vk-uniquenes", "did you mean pleier.vk-uniqueness?"),
        ("--effort 0", "--effort"),
        ("--out /dev/null/report", "/dev/null/report"),
        ("--case {}", "needs --claim"),
        ("--claim pleier.horner-value --case nonsense", "not JSON"),
        ("--claim pleier.horner-value --case {}", "looks like"),
        ("""--claim pleier.horner-value --case '{"stream":[1,2],"q0":0.1}'""", "not an exact"),
        ("""--claim pleier.horner-value --case '{"stream":[1,[2]],"q0":"1"}'""", "not an exact"),
        ("""--claim pleier.horner-value --case '{"stream":[],"q0":"1"}'""", "degree 1 or more"),
        ("""--claim pleier.horner-value --case '{"stream":[0,2],"q0":"1"}'""", "hypothesis"),
        ("""--claim pleier.example --case '{"stream":[1,2],"q0":"1"}'""", "fixed examples"),
    ],
)
def test_bad_usage_exits_2_with_its_cause(pyverify, command, message):
    done = pyverify("verify", *shlex.split(command))
    assert done.returncode == 2
    assert message in done.stderr
    assert "Traceback" not in done.stderr


def test_a_bad_environment_exits_2(pyverify):
    done = pyverify("verify", PYVERIFY_ISA="sse9")
    assert done.returncode == 2
    assert done.stderr.startswith("Error: PYVERIFY_ISA='sse9'")

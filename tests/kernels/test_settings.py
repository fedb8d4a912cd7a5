import pytest

import pyverify
from pyverify.kernels import instruction_set, thread_count
from tests.support import run_python

SHOW = "import pyverify.kernels as k; print(k.instruction_set(), k.thread_count())"


def test_the_fastest_instruction_set_is_the_default():
    shown = run_python(SHOW, PYVERIFY_ISA="").stdout
    assert shown.split()[0] == pyverify.instruction_sets()[-1]


def test_the_environment_overrides_the_defaults():
    assert run_python(SHOW, PYVERIFY_ISA="scalar", PYVERIFY_THREADS="7").stdout == "scalar 7\n"


@pytest.mark.parametrize(
    ("name", "value"),
    [("PYVERIFY_ISA", "sse9"), ("PYVERIFY_THREADS", "0"), ("PYVERIFY_THREADS", "x")],
)
def test_a_bad_variable_is_named(name, value):
    assert f"ValueError: {name}='{value}'" in run_python(SHOW, **{name: value}).stderr


def test_using_nests_and_restores():
    before = instruction_set(), thread_count()
    with pyverify.using(instruction_set="scalar"), pyverify.using(threads=9):
        assert (instruction_set(), thread_count()) == ("scalar", 9)
    assert (instruction_set(), thread_count()) == before


def test_an_instruction_set_of_another_processor_is_refused():
    foreign = "avx2" if "neon" in pyverify.instruction_sets() else "neon"
    with (
        pytest.raises(ValueError, match=f"instruction_set='{foreign}'.*choose from scalar"),
        pyverify.using(instruction_set=foreign),
    ):
        pass

import multiprocessing

import pytest

from pyverify.theorems import run_claim, run_claims, select_claims
from tests.support import run_python


def test_workers_give_what_one_process_gives():
    claims = select_claims(["pleier.npv-consistency", "*example"])
    assert list(run_claims(claims, seed=3)) == [run_claim(claim, seed=3) for claim in claims]


@pytest.mark.skipif("fork" not in multiprocessing.get_all_start_methods(), reason="needs fork")
def test_a_crash_fails_only_the_claim_that_crashed():
    done = run_python("""
        import multiprocessing, os
        from pyverify import kernels
        from pyverify.theorems import run_claims, select_claims
        multiprocessing.set_start_method("fork")
        kernels.complete_horner = lambda *arguments, **options: os._exit(139)
        for outcome in run_claims(select_claims(["*example", "*as-printed"])):
            if outcome.failure:
                print(outcome.claim.id, outcome.failure.message)
    """)
    assert done.stdout == "pleier.example the process that checked this claim crashed\n"

import pytest

from pyverify.theorems import select_claims
from tests.mutants.catalogue import MUTANTS
from tests.scratch_build import ROOT


@pytest.mark.parametrize("mutant", MUTANTS, ids=lambda mutant: mutant.fault)
def test_it_still_fits_the_source_and_is_in_the_report(mutant):
    source = (ROOT / "csrc" / mutant.file).read_text("utf-8")
    assert mutant.applied_to(source) != source
    assert select_claims(mutant.claims.split())
    assert f"| {mutant.fault} | `" in (ROOT / "reports/mutants.md").read_text("utf-8")

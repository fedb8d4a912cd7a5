import csv
import re

import pytest

from pyverify.report.verification import verification_document
from pyverify.report.writing import render
from pyverify.theorems import run_claim, select_claims
from tests.support import DATA


@pytest.fixture(scope="module")
def document():
    claims = select_claims(["schoebe.convergence-orders", "bleicher.tables"])
    return verification_document([run_claim(claim) for claim in claims], seed=0, effort=1)


def test_the_misprints_are_those_found_independently(document):
    (table,) = document["claims"][1]["tables"]
    _, *expected = csv.reader((DATA / "bleicher_misprints.csv").read_text().splitlines())
    assert sorted(table["rows"]) == sorted(expected)
    for template in ("verify.html", "verify.md"):
        page = render(template, document)
        assert all(row[5] in page and row[6] in page for row in expected)


def test_the_plot_is_in_the_page_and_always_the_same(document):
    page = render("verify.html", document)
    (plot,) = re.findall("<svg.*</svg>", page, re.DOTALL)
    assert all(f"order {order}.0" in plot for order in (1, 2, 3))
    assert "http" not in page
    assert page == render("verify.html", document)

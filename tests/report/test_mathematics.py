import pytest

from pyverify.report.mathematics import as_mathematics


@pytest.mark.parametrize(
    ("text", "html"),
    [
        ("E_(j-1) q^n", "E<sub>j\u22121</sub> q<sup>n</sup>"),
        ("P_m[k](q0)", "P<sub>m</sub><sup>(k)</sup>(q<sub>0</sub>)"),
        ("solve_many is half-yearly", "solve_many is half-yearly"),
        ("x^(<b>) < 1", "x<sup>&lt;b&gt;</sup> &lt; 1"),
    ],
)
def test_setting(text, html):
    assert as_mathematics(text) == html

import os
import subprocess
import sys
import textwrap
from fractions import Fraction

from pyverify.oracles.polynomials import power_sum


def exact_value(coefficients, x):
    return power_sum([Fraction(c) for c in coefficients], Fraction(x))


def run_python(code, *, cwd=None, **environment):
    return subprocess.run(
        [sys.executable, "-c", textwrap.dedent(code)],
        capture_output=True,
        text=True,
        timeout=120,
        cwd=cwd,
        env={**os.environ, **environment},
    )

import os
import re
import subprocess
import sys


def test_import(summary, sweep, tmp_path):
    """The first run writes the byte code that an installation has."""
    environment = os.environ | {"PYTHONDONTWRITEBYTECODE": "", "PYTHONPYCACHEPREFIX": str(tmp_path)}
    command = [sys.executable, "-X", "importtime", "-c", "import numpy, pyverify"]
    for run in range(6):
        lines = subprocess.run(command, env=environment, capture_output=True, text=True).stderr
        for who, module in (("ours", "pyverify"), ("peer", "numpy")):
            (microseconds,) = re.findall(rf"(\d+) \| {module}$", lines, re.MULTILINE)
            summary.seconds[f"import: {who}/{sweep}/{run}"] = int(microseconds) / 1e6

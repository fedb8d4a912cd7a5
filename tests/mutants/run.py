"""Builds each mutant, has `pyverify verify` judge it, and writes reports/mutants.md.

With arguments, it tries only the mutants whose description holds one of them, and writes nothing.
"""

import json
import os
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from pyverify import kernels
from tests.mutants.catalogue import MUTANTS
from tests.scratch_build import ROOT, build, copy_sources

_INTRODUCTION = """# Mutants

`pyverify verify` caught {caught} of {total} faults planted in the C sources.

`make mutants` builds each variant in a scratch folder at `-O1`, and runs the claims about that part
of the code, with seed 0. A claim's cases do not depend on other claims, so a full run fails too.
The same build without a fault passes them all. The faults are model-written, and the claims were
strengthened to catch them, so this is no estimate of the share of all faults that they catch.

Built by {compiler}, and run on: {sets}.

| file in `csrc/` | fault | claims that fail |
|---|---|---|
"""


def failing_claims(mutant, patterns):
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        copy_sources(folder)
        if mutant:
            source = folder / "csrc" / mutant.file
            source.write_text(mutant.applied_to(source.read_text("utf-8")), "utf-8")
        build(folder, "-O1", "-w")
        command = [sys.executable, "-m", "pyverify", "verify", "--out", "out"]
        command += [f"--claim={pattern}" for pattern in patterns]
        done = subprocess.run(command, cwd=folder, capture_output=True, timeout=1800)
        claims = json.loads((folder / "out/report.json").read_text("utf-8"))["claims"]
    failed = [claim["id"] for claim in claims if claim["verdict"] == "failed"]
    assert done.returncode == bool(failed)
    print(f"{mutant.fault if mutant else 'no fault'}: {', '.join(failed) or 'PASSES'}", flush=True)
    return failed


def main(words):
    chosen = [m for m in MUTANTS if not words or any(word in m.fault for word in words)]
    if failing_claims(None, {pattern for m in chosen for pattern in m.claims.split()}):
        sys.exit("The claims fail without a fault.")
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        killers = list(pool.map(lambda m: failing_claims(m, m.claims.split()), chosen))
    if not words:
        text = _INTRODUCTION.format(
            caught=sum(map(bool, killers)),
            total=len(chosen),
            compiler=kernels.compiler(),
            sets=", ".join(kernels.instruction_sets()),
        )
        for mutant, ids in zip(chosen, killers, strict=True):
            named = ", ".join(f"`{id}`" for id in ids) or "**none**"
            text += f"| `{mutant.file}` | {mutant.fault} | {named} |\n"
        (ROOT / "reports/mutants.md").write_text(text, "utf-8")
    sys.exit(not all(killers))


if __name__ == "__main__":
    main(sys.argv[1:])

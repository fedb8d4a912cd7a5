"""Measures `pyverify check` on the mutants of a plain library, and writes reports/checker.md."""

import ast
import re
import sys
import tempfile
import time
from collections import Counter
from contextlib import closing
from pathlib import Path

from pyverify.conformance.examination import Examination
from pyverify.conformance.regimes import is_everyday
from pyverify.conformance.runner import planned_calls
from pyverify.conformance.settings import Settings
from pyverify.conformance.targets import open_target
from tests.checker.mutation import mutants
from tests.checker.survivors import EXPLANATIONS
from tests.checker.witnesses import everyday_answers, witness
from tests.scratch_build import ROOT

SOURCE = (Path(__file__).parent / "reference.py").read_text()
_TARGET_SHARE = 0.98


def users_of(place):
    """The functions that reach this name, and itself."""
    bodies = {n.name: ast.unparse(n) for n in ast.parse(SOURCE).body if hasattr(n, "name")}
    found = {place}
    for _ in bodies:
        pattern = re.compile(rf"\b({'|'.join(found)})[(\[]|return ({'|'.join(found)})$", re.M)
        found |= {name for name, body in bodies.items() if pattern.search(body)}
    return found


def is_caught(source, names):
    """Whether `--fail-on everyday` fails on these functions. It stops at the first fault."""
    settings = Settings()
    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder, "mutant.py")).write_text(source)
        with closing(open_target(str(path), timeout=5)) as target:
            for function in (each for each in target.functions if each.name in names):
                examination = Examination(target, function, settings.tolerance_of(function))
                for call in filter(is_everyday, planned_calls(function, settings)):
                    if examination.attempt(call).verdict.is_fault:
                        return True
    return False


def explanation(mutant):
    text = f"{mutant.place}: {mutant.change}"
    return next((why for pattern, why in EXPLANATIONS if re.search(pattern, text)), None)


def _report(results, minutes):
    changing = [(mutant, caught) for mutant, shown, caught in results if shown]
    kinds, hits = Counter(m.kind for m, _ in changing), Counter(m.kind for m, c in changing if c)
    others = [caught for _, shown, caught in results if not shown]
    yield "# How much the checker catches\n"
    yield (
        f"**`pyverify check --fail-on everyday` catches {hits.total()} of the {kinds.total()}"
        f" mutants that change an everyday answer: {hits.total() / kinds.total():.1%}.**\n"
    )
    yield (
        f"`make checker` makes {len(results)} mutants of [a plain library]"
        "(../tests/checker/reference.py), which itself passes. A mutant counts if it moves an"
        " answer by a millionth on one of some thousands of random calls, which share nothing with"
        f" the checker's inputs. Of the other {len(others)}, the checker fails {sum(others)}."
        f" Seed 0, effort 1; the run takes {minutes:.0f} minutes on one core.\n"
    )
    yield "| change | mutants | caught |\n|---|--:|--:|"
    yield from (f"| {kind} | {count} | {hits[kind]} |" for kind, count in kinds.most_common())
    yield "\n## Survivors\n\n| in | the line becomes | why it passes |\n|---|---|---|"
    for mutant in (mutant for mutant, caught in changing if not caught):
        why = explanation(mutant) or "**unexplained**"
        yield f"| `{mutant.place}` | `{mutant.change}` | {why} |"


def main():
    started, answers = time.monotonic(), everyday_answers(SOURCE)
    if is_caught(SOURCE, {name for name, _, _ in answers}):
        sys.exit("the reference library itself fails")
    results = []
    for mutant in mutants(SOURCE):
        names = users_of(mutant.place)
        shown, caught = witness(mutant.source, answers, names), is_caught(mutant.source, names)
        results.append((mutant, shown, caught))
        if shown and not caught:
            print(f"survives: {mutant.place}: {mutant.change}\n    {shown}", flush=True)
    lines = list(_report(results, (time.monotonic() - started) / 60))
    (ROOT / "reports/checker.md").write_text("\n".join(lines) + "\n")
    print(lines[1])
    survivors = [mutant for mutant, shown, caught in results if shown and not caught]
    is_enough = len(survivors) <= (1 - _TARGET_SHARE) * sum(bool(shown) for _, shown, _ in results)
    sys.exit(not (is_enough and all(map(explanation, survivors))))


if __name__ == "__main__":
    main()

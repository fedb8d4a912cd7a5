"""The verdicts of an earlier check, as JSON lines: a header, then an input a line."""

import json
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

from pyverify.conformance.calls import Call, checked_call
from pyverify.conformance.inputs import vector_ids
from pyverify.conformance.runner import Check, Settings, checked_settings
from pyverify.conformance.targets.target import as_one_line
from pyverify.conformance.verdicts import Verdict

FORMAT = "pyverify-baseline"
FORMAT_VERSION = 1


class Entry(NamedTuple):
    verdict: Verdict
    error: float | None
    """Of an inaccurate answer, to one digit."""


@dataclass
class Baseline:
    target: str
    settings: Settings
    entries: dict[str, dict[Call, Entry]]
    """By the name of the function."""


def _lines(check: Check) -> Iterator[dict[str, Any]]:
    target = check.target
    header = {"format": FORMAT, "format_version": FORMAT_VERSION}
    yield header | {"target": f"{target.name} {target.version}".strip()} | check.settings._asdict()
    for examination in sorted(check.examinations, key=lambda each: each.function.name):
        for call in sorted(examination.trials, key=lambda c: (vector_ids().get(c, "~"), c.key)):
            verdict, _, error, _ = examination.trials[call].judgement
            line = {"function": examination.function.name, "id": vector_ids().get(call)}
            line["verdict"] = str(verdict)
            size = {"error": float(f"{error:.0e}")} if verdict == "inaccurate" and error else {}
            yield line | size | {"role": call.role, "arguments": call.arguments}


def baseline_text(check: Check) -> str:
    return "".join(json.dumps(line) + "\n" for line in _lines(check))


def _field(line: Any, name: str, *kinds: type) -> Any:
    if not isinstance(line, dict) or type(line.get(name)) not in kinds:
        raise ValueError(f'"{name}" is missing, or of the wrong type')
    return line.get(name)


def _header(line: Any) -> Baseline:
    if not isinstance(line, dict) or line.get("format") != FORMAT:
        raise ValueError("this is no baseline of pyverify")
    if (version := _field(line, "format_version", int)) != FORMAT_VERSION:
        raise ValueError(f"format version {version} needs a later pyverify")
    seed, effort = _field(line, "seed", int), _field(line, "effort", int)
    settings = checked_settings(Settings(seed, effort, _field(line, "tolerance", float)))
    return Baseline(as_one_line(_field(line, "target", str)), settings, defaultdict(dict))


def _add(baseline: Baseline, line: Any) -> None:
    name, verdict = _field(line, "function", str), _field(line, "verdict", str)
    if verdict not in list(Verdict):
        raise ValueError(f"the verdict {verdict!r} must be one of {', '.join(Verdict)}")
    entry = Entry(Verdict(verdict), _field(line, "error", float, int, type(None)))
    call = checked_call(line.get("role"), line.get("arguments"))
    if baseline.entries[as_one_line(name)].setdefault(call, entry) != entry:
        raise ValueError("an earlier line gives this input another verdict")


def read_baseline(path: Path) -> Baseline:
    """ValueError names the line at fault."""
    try:
        data = path.read_bytes()
        text = data.decode(json.detect_encoding(data))
    except FileNotFoundError:
        raise ValueError(f"there is no baseline {path}: write it with --update-baseline") from None
    except (OSError, UnicodeError) as error:
        reason = error.strerror if isinstance(error, OSError) else "it is not text"
        raise ValueError(f"cannot read the baseline {path}: {reason}") from None
    baseline = None
    for number, raw in enumerate(text.splitlines(), start=1):
        try:
            if raw.strip() and baseline is None:
                baseline = _header(json.loads(raw))
            elif raw.strip() and baseline:
                _add(baseline, json.loads(raw))
        except (ValueError, RecursionError) as error:
            is_syntax = isinstance(error, json.JSONDecodeError | RecursionError)
            reason = f"{raw[:40]!r} is not a baseline's line of JSON" if is_syntax else str(error)
            raise ValueError(f"{path}, line {number}: {as_one_line(reason)}") from None
    if baseline is None or not baseline.entries:
        raise ValueError(f"{path} holds no verdicts: delete it, and run with --update-baseline")
    return baseline

"""Sentences that several formats share. They are plain text, which each template escapes."""

from collections import defaultdict
from textwrap import shorten
from typing import Any

Json = dict[str, Any]


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def _total(targets: list[Json], regime: str, key: str) -> int:
    return sum(target["regimes"][regime][key] for target in targets)


def headline(targets: list[Json], baseline: Json | None) -> str:
    everyday, extreme = (
        f"{_total(targets, regime, 'faults'):,} of {_total(targets, regime, 'cases'):,} {regime}"
        for regime in ("everyday", "extreme")
    )
    text = (
        f"{counted(_total(targets, 'everyday', 'findings'), 'everyday finding')} and"
        f" {_total(targets, 'extreme', 'findings')} extreme. Faults on {everyday} inputs, and"
        f" {extreme}."
    )
    if not any(target["faults"] for target in targets):
        text = f"No fault in {counted(sum(target['cases'] for target in targets), 'input')}."
    if not baseline:
        return text
    changes = [f"{count} {kind}" for kind, count in baseline["counts"].items() if count]
    changes += [f"{name} is gone" for name in baseline["lost_functions"]]
    return f"{text} Since the baseline: {', '.join(changes) or 'no change'}."


def how_judged(tolerance: float, absolute: float, seed: int, effort: int) -> str:
    allowed = f"{tolerance:g}" + f" plus {absolute:g}" * bool(absolute)
    return (
        f"An answer is correct within a relative {allowed}"
        " of an exact one, or further off where the problem is ill-conditioned. An input is"
        " everyday if a user could have it: chiefly, amounts from 0.01 to 10 billion, and rates"
        f" from -50 % to 200 %. The others are extreme. Seed {seed}, effort {effort}."
    )


def _short(value: Any, width: int) -> str:
    return shorten(str(value).replace("'", ""), width, placeholder=" ...]")


def input_line(example: Json) -> str:
    shown = ", ".join(f"{name}={_short(v, 150)}" for name, v in example["arguments"].items())
    shown += f"; with {example['manner']}" if example["manner"] else ""
    return shown + (f" ({example['id']})" if example["id"] else "")


def call_line(example: Json) -> str:
    """In the role's order of arguments."""
    shown = ", ".join(_short(value, 60) for value in example["arguments"].values())
    return f"{example['function']}({shown})" + f" with {example['manner']}" * bool(
        example["manner"]
    )


def tally(finding: Json) -> str:
    counts = (f"{count} {verdict}" for verdict, count in finding["verdicts"].items())
    return ", ".join(counts) or finding["verdict"]


def finding_line(finding: Json) -> str:
    return f"{finding['function'] or 'at start'}: {finding['cause']} ({tally(finding)})"


def findings_in(target: Json, regime: str) -> list[Json]:
    return [f for f in target["findings"] if f["regime"] == regime and f["verdict"] != "chatter"]


def by_cause(findings: list[Json]) -> list[list[Json]]:
    """Functions that fail alike most often share their code."""
    groups = defaultdict(list)
    for finding in findings:
        groups[finding["verdict"], finding["cause"]].append(finding)
    return list(groups.values())


def change_line(change: Json) -> str:
    name, inputs = change["function"], counted(change["cases"], "input")
    kind, now = change["kind"], change["now"]
    if kind == "unrecorded":
        return (
            f"{kind}: {name} has the verdict {now} on {inputs} that the baseline predates or lacks"
        )
    what = "lost digits" if kind == "drift" else f"went from {change['before'] or 'none'} to {now}"
    text = f"{kind}: {name} {what} on {inputs}"
    before, error = change["error_before"], change["error_now"]
    if error is None:
        return text
    return f"{text}, error {'unrecorded' if before is None else f'{before:.2g}'} -> {error:.2g}"


def first_failure(document: Json) -> str:
    """What pytest's one line says."""
    baseline, target = document["baseline"], document["targets"][0]
    if not baseline:
        return finding_line(target["findings"][0])
    lost = [f"{name} is gone" for name in baseline["lost_functions"]]
    return next(iter(lost), None) or change_line(baseline["changes"][0])


def details(example: Json) -> str:
    return f"input: {input_line(example)}\nanswer: {example['answer']}\nexact: {example['exact']}"


PHRASES = {
    phrase.__name__: phrase
    for phrase in (
        *(counted, headline, how_judged, input_line, call_line, tally, finding_line),
        *(findings_in, by_cause, change_line, details),
    )
}

"""Sentences that several formats share. They are plain text, which each template escapes."""

from textwrap import shorten
from typing import Any

Json = dict[str, Any]


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def headline(targets: list[Json], baseline: Json | None) -> str:
    faults, cases = (sum(target[key] for target in targets) for key in ("faults", "cases"))
    text = f"{counted(faults, 'fault') if faults else 'No fault'} in {counted(cases, 'input')}."
    if not baseline:
        return text
    changes = [f"{count} {kind}" for kind, count in baseline["counts"].items()]
    changes += [f"{name} is gone" for name in baseline["lost_functions"]]
    return f"{text} Since the baseline: {', '.join(changes)}."


def how_judged(tolerance: float, seed: int, effort: int) -> str:
    return (
        f"An answer is correct within a relative {tolerance:g} of an exact one, or further off"
        " where the problem is ill-conditioned. Any true rate will do, and a documented refusal is"
        " no fault. The inputs are chosen to be hard, so the counts say nothing of everyday use."
        f" Seed {seed}, effort {effort}."
    )


def input_line(example: Json) -> str:
    shown = (
        f"{name}={shorten(str(value), 150, placeholder=' ...]')}"
        for name, value in example["arguments"].items()
    )
    return ", ".join(shown) + (f" ({example['id']})" if example["id"] else "")


def change_line(change: Json) -> str:
    return (
        f"{change['kind']}: {change['function']} went from {change['before'] or 'unrecorded'}"
        f" to {change['now']} on {counted(change['cases'], 'input')}"
    )


def details(example: Json) -> str:
    return f"input: {input_line(example)}\nanswer: {example['answer']}\nexact: {example['exact']}"


PHRASES = {f.__name__: f for f in (counted, headline, how_judged, input_line, change_line, details)}

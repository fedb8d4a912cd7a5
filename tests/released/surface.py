"""Lists the public interface, a fact to a line. `python -m tests.released.surface` prints it."""

import dataclasses
import enum
import inspect
from typing import Any

import pyverify
from pyverify import conformance, strategies
from pyverify.cli import main
from pyverify.files.options import Options

MODULES = (pyverify, strategies, conformance)
_CONSTRUCTED = (pyverify.Bond, pyverify.InterestRate, pyverify.LifeTable)


def _parameters(name: str, function: Any):
    yield name
    parameters = [p for p in inspect.signature(function).parameters.values() if p.name != "self"]
    for place, each in enumerate(parameters):
        where = {each.KEYWORD_ONLY: "keyword", each.VAR_KEYWORD: "keywords"}.get(each.kind, place)
        yield f"{name}({where}: {each.replace(annotation=each.empty)})"


def _members(name: str, kind: type):
    yield from _parameters(name, kind) if kind in _CONSTRUCTED else [name]
    if issubclass(kind, enum.Enum):
        yield from (f"{name}.{each.name} = {each.value!r}" for each in kind)
    elif issubclass(kind, Exception):
        yield from (f"{name} is a {base.__name__}" for base in kind.__bases__)
    else:
        if issubclass(kind, tuple):
            yield f"{name} unpacks to {', '.join(kind._fields)}"
        own = [vars(base) for base in kind.__mro__ if base.__module__.startswith("pyverify")]
        fields = dataclasses.fields(kind) if dataclasses.is_dataclass(kind) else ()
        members = {f.name: None for f in fields} | {k: v for each in own for k, v in each.items()}
        for member, value in members.items():
            if not member.startswith("_"):
                full = f"{name}.{member}"
                yield from _parameters(full, value) if inspect.isfunction(value) else [full]


def surface() -> list[str]:
    lines = [f"file option {name}" for name in Options.__annotations__]
    for module in MODULES:
        for name in module.__all__:
            value = getattr(module, name)
            describe = _members if inspect.isclass(value) else _parameters
            lines += describe(f"{module.__name__}.{name}", value)
    for name, command in main.commands.items():
        for each in command.params:
            default = f" = {each.default}" if isinstance(each.default, str | int | float) else ""
            choices = " ".join(getattr(each.type, "choices", ()))
            lines.append(f"command {name} {each.opts[0]}{default} {choices}".strip())
    return sorted(set(lines))


if __name__ == "__main__":
    print(*surface(), sep="\n")

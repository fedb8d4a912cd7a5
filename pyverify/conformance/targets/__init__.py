"""Opens the target that a user names."""

import os
import re
import shlex
from collections.abc import Sequence
from dataclasses import replace
from keyword import iskeyword
from pathlib import Path

from pyverify.conformance.targets.libraries import LIBRARIES, Library, role_of
from pyverify.conformance.targets.libreoffice import Calc
from pyverify.conformance.targets.program import Program
from pyverify.conformance.targets.python import PythonLibrary
from pyverify.conformance.targets.target import Function, Target, TargetError
from pyverify.conformance.truths import checked_conventions

__all__ = ["Function", "Target", "TargetError", "open_target"]

_TARGET = re.compile(r"(?s)(?P<name>.*?\.py|[^:@]*)(:(?P<function>[^@]*))?(@(?P<python>.*))?")


def _is_dotted_name(text: str) -> bool:
    return all(part.isidentifier() and not iskeyword(part) for part in text.split("."))


def _library(name: str, file: Path | None) -> Library:
    if file is not None:
        if not file.is_file():
            raise TargetError(f"there is no file {name}")
        if not _is_dotted_name(file.stem) or "." in file.stem:
            raise TargetError(f"Python cannot import {name}: name it with letters, digits and _")
        return Library(file.stem)
    if built_in := LIBRARIES.get(name.lower().replace("_", "-")):
        return built_in
    if not _is_dotted_name(name):
        raise TargetError(
            f"{name!r} is no module's name. Give the name that you import, a .py file, one of"
            f" {', '.join(LIBRARIES)}, libreoffice; or a command with --program."
        )
    return Library(name)


def _one_function(library: Library, name: str, role: str | None) -> Library:
    if not _is_dotted_name(name):
        raise TargetError(f"{name!r} is no function's name")
    return replace(library, roles={name: role_of(name, role)}, adapters=())


def _words_of(command: str) -> list[str]:
    try:
        words = shlex.split(command)
    except ValueError as error:
        raise TargetError(f"cannot read the command {command!r}: {error}") from None
    if not words:
        raise TargetError("the command is empty")
    return words


def open_target(
    target: str,
    *,
    program: bool = False,
    python: str | None = None,
    role: str | None = None,
    conventions: Sequence[str] = (),
    refusals: Sequence[str] = (),
    timeout: float,
) -> Target:
    """`target` is a command if `program` is set, and else NAME[:FUNCTION][@PYTHON]."""
    if not 0 < timeout < 1e6:
        raise ValueError(f"timeout={timeout} must be a positive number of seconds")
    declared = checked_conventions(conventions)
    if program:
        return Program(_words_of(target), declared, timeout)
    parts = _TARGET.fullmatch(target)
    assert parts
    name, function, python = parts["name"], parts["function"], parts["python"] or python
    if role and function is None:
        raise TargetError(f"a role belongs to one function: name it as {name}:FUNCTION")
    if name.lower() == "libreoffice" and function is None:
        return Calc(timeout)
    file = Path(name) if name.endswith(".py") else None
    library = _library(name, file)
    return PythonLibrary(
        library.package or name,
        library if function is None else _one_function(library, function, role),
        python=python and os.path.expanduser(python),
        file=file,
        conventions=declared,
        refusals=refusals,
        timeout=timeout,
    )

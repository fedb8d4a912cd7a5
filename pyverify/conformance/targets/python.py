"""A Python library or function, run by any interpreter."""

import shlex
import sys
from collections.abc import Sequence
from dataclasses import replace
from importlib.resources import files
from pathlib import Path

from pyverify.conformance.calls import Call
from pyverify.conformance.targets.channel import Channel, Message
from pyverify.conformance.targets.conversation import Conversation, expect_message
from pyverify.conformance.targets.libraries import ALWAYS_REFUSALS, LIBRARIES, Library
from pyverify.conformance.targets.signatures import Parameter, Unfit, expression_for
from pyverify.conformance.targets.source import Adapter
from pyverify.conformance.targets.target import START_SECONDS, Function, TargetError, as_one_line


class PythonLibrary(Conversation):
    language = "python"

    def __init__(
        self,
        name: str,
        library: Library,
        *,
        python: str | None,
        file: Path | None,
        conventions: frozenset[str],
        refusals: Sequence[str],
        timeout: float,
    ) -> None:
        child = files(__package__).joinpath("child.py").read_text("utf-8")
        super().__init__([python or sys.executable, "-c", child], timeout)
        self.name, self._library, self._file = name, library, file
        self._last_paths = [] if python else list(map(str, sys.path))
        self._refusals = [*ALWAYS_REFUSALS, *library.refusals, *refusals]
        greeting = self._start()
        self.version, self.platform = (
            as_one_line(greeting["version"]),
            f"Python {greeting['python']}",
        )
        self._adapters = {
            replace(adapter.function, conventions=conventions): adapter
            for adapter in (*self._fitted(greeting["signatures"]), *library.adapters)
        }
        self.functions = list(self._adapters)
        if not self.functions:
            self.close()
            raise TargetError(self._nothing_to_check())

    def _greet(self, channel: Channel) -> tuple[Message, str]:
        library = self._library
        request = {
            "id": 0,
            "module": library.module,
            "also_import": library.also_import,
            "names": list(library.roles),
            "first_paths": [str(self._file.resolve().parent)] if self._file else [],
            "last_paths": self._last_paths,
        }
        received = channel.exchange(request, lambda message: message.get("id") == 0, START_SECONDS)
        failure = f"{self.command[0]} cannot import {library.module}"
        greeting = expect_message(received, failure)
        if error := greeting.get("error") or greeting.get("fatal"):
            raise TargetError(f"{failure} ({as_one_line(error)}). {self._how_to_install()}")
        if self._file and Path(greeting["file"] or "").resolve() != self._file.resolve():
            raise TargetError(f"Python has a module {library.module} already: rename {self._file}")
        return greeting, received.chatter

    def _how_to_install(self) -> str:
        elsewhere = "or name an interpreter that has it with --python"
        if package := self._library.package:
            command = shlex.join([self.command[0], "-m", "pip", "install", package])
            return f"Run `{command}`, {elsewhere}."
        return (
            f"Install it, {elsewhere}. The built-in targets: {', '.join(LIBRARIES)}, libreoffice."
        )

    def _nothing_to_check(self) -> str:
        module, names = self._library.module, ", ".join(self._library.roles)
        found = "; ".join(self.not_checked) or f"it has no function named {names}"
        return (
            f"{module} has nothing to check: {found}. Name a function as {module}:NAME with its"
            " --role, or write a module that wraps it under one of the usual names."
        )

    def _fitted(self, signatures: Message) -> list[Adapter]:
        library, adapters, unfit = self._library, [], []
        setup = f"import {library.module}"
        if self._file and self._file.parent != Path():
            setup = f"import sys\nsys.path.insert(0, {str(self._file.parent)!r})\n{setup}"
        for name, listed in signatures.items():
            role = library.roles[name]
            signature = None if listed is None else [Parameter(*entry) for entry in listed]
            try:
                expression = expression_for(f"{library.module}.{name}", role, signature)
            except Unfit as reason:
                unfit.append(as_one_line(f"{name}, as {reason}"))
                continue
            function = Function(name, role, accuracy=library.accuracies.get(name, 0.0))
            adapters.append(Adapter(function, setup, expression))
        self.not_checked = unfit
        return adapters

    def _request(self, function: Function, call: Call) -> Message | None:
        adapter = self._adapters[function]
        expression = adapter.expression(call)
        if expression is None:
            return None
        return {"setup": adapter.imports, "expression": expression, "refusals": self._refusals}

    def reproducer(self, function: Function, call: Call) -> str:
        adapter = self._adapters[function]
        return f"{adapter.imports}\nprint({adapter.expression(call)})"

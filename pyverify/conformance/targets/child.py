"""Runs in the target's own interpreter, as the text of `python -c`.

So it uses only the standard library of Python 3.8.
"""

from __future__ import annotations

import contextlib
import importlib.util
import inspect
import json
import os
import platform
import resource
import sys
from typing import Any


def parameters_of(function: Any) -> list[list[Any]] | None:
    try:
        parameters = inspect.signature(function).parameters.values()
    except (TypeError, ValueError):
        return None
    return [
        [
            p.name,
            p.kind.name,
            None if p.default is p.empty else type(p.default).__name__,
            "" if p.annotation is p.empty else inspect.formatannotation(p.annotation).strip("'\""),
        ]
        for p in parameters
    ]


def describe(request: dict[str, Any]) -> dict[str, Any]:
    sys.path[:0] = request["first_paths"]
    sys.path += request["last_paths"]
    module = importlib.import_module(request["module"])
    for other in request["also_import"]:
        importlib.import_module(other)
    functions = {}
    has_numpy = importlib.util.find_spec("numpy") is not None
    for name in request["names"]:
        found = module
        for part in name.split("."):
            found = getattr(found, part, None)  # type: ignore[assignment]
        if callable(found):
            functions[name] = {
                "parameters": parameters_of(found),
                "doc": str(getattr(found, "__doc__", None) or "")[:10000],
                "takes_arrays": has_numpy and (inspect.isbuiltin(found) or "numpy" in sys.modules),
            }
    package = sys.modules[request["module"].partition(".")[0]]
    return {
        "version": str(getattr(package, "__version__", "")),
        "python": platform.python_version(),
        "file": getattr(module, "__file__", None),
        "functions": functions,
    }


def as_numbers(result: Any) -> Any:
    if hasattr(result, "tolist"):
        result = result.tolist()
    if isinstance(result, (list, tuple)):
        return [as_numbers(entry) for entry in result]
    if isinstance(result, (bool, str, bytes)):
        raise TypeError
    if getattr(result, "imag", 0):
        return {"real": float(result.real), "imag": float(result.imag)}
    return None if result is None else float(getattr(result, "real", result))


def answer(result: Any) -> dict[str, Any]:
    try:
        return {"result": as_numbers(result)}
    except (TypeError, ValueError, OverflowError):
        return {"other": repr(result)[:1000]}


def evaluate(request: dict[str, Any], scopes: dict[str, dict[str, Any]]) -> dict[str, Any]:
    """The expression may use the variable `given`, and must then leave it as it is."""
    scope = scopes.get(request["setup"])
    if scope is None:
        scope = {}
        exec(request["setup"], scope)
        scopes[request["setup"]] = scope
    given = scope["given"] = eval(request.get("given") or "[]", scope)
    before = list(given)
    result = eval(request["expression"], scope)
    if list(given) != before:
        after = given.tolist() if hasattr(given, "tolist") else list(given)
        return {"changed": f"the argument becomes {after}"[:1000]}
    return answer(result)


def failure(error: BaseException, refusals: list[str]) -> dict[str, Any]:
    kind = "error" if isinstance(error, Exception) else "fatal"
    if any(ancestor.__name__ in refusals for ancestor in type(error).__mro__):
        kind = "refused"
    return {kind: f"{type(error).__name__}: {error}"[:1000]}


def c_library() -> Any:
    with contextlib.suppress(ImportError, OSError):
        return importlib.import_module("ctypes").CDLL(None)


def serve() -> None:
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    # Copies, so that the target can neither read our requests nor close our replies.
    requests, replies = os.fdopen(os.dup(0)), os.fdopen(os.dup(1), "w")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    libc = c_library()
    scopes: dict[str, dict[str, Any]] = {}
    for line in requests:
        request = json.loads(line)
        try:
            reply = describe(request) if "module" in request else evaluate(request, scopes)
        except BaseException as error:
            reply = failure(error, request.get("refusals", []))
        # What the call printed comes before its reply.
        with contextlib.suppress(Exception):
            sys.stdout.flush()
        if libc:
            libc.fflush(None)
        replies.write("\n" + json.dumps({"id": request["id"], **reply}) + "\n")
        replies.flush()


if __name__ == "__main__":
    serve()

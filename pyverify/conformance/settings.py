"""The settings of a check: from its caller, else pyproject.toml, else the baseline."""

import tomllib
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from numbers import Real
from pathlib import Path
from typing import Any

from pyverify.conformance.targets import Function
from pyverify.conformance.tolerance import Tolerance, checked_tolerance
from pyverify.conformance.verdicts import DEFAULT_TOLERANCE

FAIL_ON = ("any", "everyday")
TOLERANCES = ("tolerance", "absolute_tolerance")
_TABLE = "[tool.pyverify.check]"

Options = dict[str, Any]
"""Some of the fields of Settings, and perhaps `fail_on`."""


def _number(name: str, value: Any) -> float:
    if isinstance(value, bool) or not isinstance(value, Real):
        raise ValueError(f"{name}={value!r} must be a number")
    return float(value)


@dataclass(frozen=True)
class Settings:
    seed: int = 0
    effort: int = 1
    tolerance: float = DEFAULT_TOLERANCE
    absolute_tolerance: float = 0.0
    function_tolerances: Mapping[str, Mapping[str, float]] = field(default_factory=dict)
    """By the name or the role of a function: one or both of the TOLERANCES."""

    def __post_init__(self) -> None:
        if not 1 <= self.effort <= 1000:
            raise ValueError(f"effort={self.effort} must lie between 1 and 1000")
        if not isinstance(self.function_tolerances, Mapping):
            raise ValueError("the tolerances of functions must be a table")
        for name, own in {"": {}, **self.function_tolerances}.items():
            if not isinstance(own, Mapping) or not set(own) <= set(TOLERANCES):
                raise ValueError(f"{name} may have only a tolerance and an absolute tolerance")
            checked_tolerance(*(_number(k, own.get(k, getattr(self, k))) for k in TOLERANCES))

    def tolerance_of(self, function: Function) -> Tolerance:
        """What the library documents holds, unless the user says otherwise."""
        usual = Tolerance(max(self.tolerance, function.accuracy), self.absolute_tolerance)
        if function.promise and usual == Tolerance(DEFAULT_TOLERANCE):
            usual = function.promise
        by_role, by_name = (
            self.function_tolerances.get(k, {}) for k in (function.role, function.name)
        )
        own = {**by_role, **by_name}
        return Tolerance(
            *(own.get(key, value) for key, value in zip(TOLERANCES, usual, strict=True))
        )

    @property
    def tolerances_in_words(self) -> str:
        words = [f"{self.tolerance:g}"] + [f"absolute {self.absolute_tolerance:g}"] * bool(
            self.absolute_tolerance
        )
        for name, own in sorted(self.function_tolerances.items()):
            words += [f"{'absolute ' * (k != 'tolerance')}{name}={own[k]:g}" for k in sorted(own)]
        return ", ".join(words)


def merged(*layers: Options) -> Options:
    """Later ones win, also function by function."""
    found: Options = {"function_tolerances": {}}
    for layer in layers:
        functions = found["function_tolerances"]
        for name, own in layer.get("function_tolerances", {}).items():
            functions[name] = {**functions.get(name, {}), **own}
        found |= {key: value for key, value in layer.items() if value is not None}
        found["function_tolerances"] = functions
    return found


def with_tolerances(options: Options, *given: Iterable[tuple[str, float]]) -> Options:
    """For each of the TOLERANCES, pairs of a function and a value. The name "" stands for all."""
    for key, pairs in zip(TOLERANCES, given, strict=True):
        values = dict(pairs)
        general = {key: values.pop("", None)}
        functions = {name: {key: value} for name, value in values.items()}
        options = merged(options, general | {"function_tolerances": functions})
    return options


def _table(table: Any, name: str, known: Iterable[str] | None = None) -> Options:
    if not isinstance(table, dict):
        raise ValueError(f"{name} must be a table")
    if known is None:
        return table
    spelt = [key.replace("_", "-") for key in known]
    if unknown := [key for key in table if key not in spelt]:
        raise ValueError(f"{name} has no setting {unknown[0]!r}; it has {', '.join(spelt)}")
    return {key.replace("-", "_"): value for key, value in table.items()}


def project_options(folder: Path) -> Options:
    """From the nearest pyproject.toml at or above the folder."""
    paths = (each / "pyproject.toml" for each in (folder.resolve(), *folder.resolve().parents))
    path = next((each for each in paths if each.is_file()), None)
    if path is None:
        return {}
    try:
        data = path.read_bytes()
        # A file that does not speak of us is none of our business, however broken.
        table: Any = tomllib.loads(data.decode("utf-8-sig")) if b"tool.pyverify" in data else {}
        for key in ("tool", "pyverify", "check"):
            table = _table(table, _TABLE).get(key, {})
        options = _table(table, _TABLE, (*TOLERANCES, "fail_on", "functions"))
        functions = _table(options.pop("functions", {}), "functions")
        options["function_tolerances"] = {
            name: _table(own, f"functions.{name}", TOLERANCES) for name, own in functions.items()
        }
        checked_fail_on(options.get("fail_on", "any"))
        Settings(**{key: value for key, value in options.items() if key != "fail_on"})
    except (OSError, ValueError) as error:
        raise ValueError(f"{path}: {error}") from None
    return options


def checked_fail_on(value: Any) -> str:
    if value not in FAIL_ON:
        raise ValueError(f"fail-on={value!r} must be one of {', '.join(FAIL_ON)}")
    return str(value)

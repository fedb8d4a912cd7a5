"""Options in a small TOML file, to be used again on the next export."""

import tomllib
from collections.abc import Mapping
from pathlib import Path
from typing import Any, cast

from pyverify.files.options import Options, check_options, given_in, several

FORMAT, FORMAT_VERSION = "pyverify-settings", 1
_REPEATED = ("add", "subtract", "means", "where")
# An option that is given replaces what the file says of any other in its group.
_RIVALS = ({"date", "period", "periodic"}, {"amount", "debit", "credit"})


def _load(path: Path) -> dict[str, Any]:
    try:
        stored = tomllib.loads(path.read_text("utf-8-sig"))
    except OSError as error:
        raise ValueError(f"cannot be read: {error.strerror or error}") from None
    if stored.pop("format", FORMAT) != FORMAT or stored.pop("format_version", 1) != FORMAT_VERSION:
        raise ValueError(f"is not in the format {FORMAT!r}, version {FORMAT_VERSION}")
    stored = {name.replace("-", "_"): value for name, value in stored.items()}
    check_options(cast(Options, stored))
    return stored


def with_settings(options: Options) -> Options:
    """The checked options, over those of their `settings` file."""
    check_options(options)
    if (path := options.get("settings")) is None:
        return options
    try:
        stored = _load(Path(path))
    except (TypeError, ValueError) as error:
        raise ValueError(f"the settings in {str(path)!r}: {error}") from None
    given = given_in(options)
    replaced = {name for group in _RIVALS if group & given.keys() for name in group}
    merged = {name: value for name, value in stored.items() if name not in replaced} | given
    for name in {"means", "where"} & stored.keys() & given.keys():
        merged[name] = list(dict.fromkeys(several(given[name]) + several(stored[name])))
    check_options(cast(Options, merged))
    return cast(Options, merged)


def as_settings(options: Options) -> dict[str, Any]:
    """Plain values, which can be passed as options again."""
    given = given_in(options)
    given.pop("settings", None)
    return given | {name: several(given[name]) for name in _REPEATED if name in given}


def to_toml(settings: Mapping[str, Any]) -> str:
    import tomli_w

    return tomli_w.dumps({"format": FORMAT, "format_version": FORMAT_VERSION, **settings})

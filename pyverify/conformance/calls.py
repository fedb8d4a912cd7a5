"""The roles that a function can have, and one call of a role."""

import json
import math
import re
from collections.abc import Callable
from dataclasses import dataclass
from datetime import date
from functools import cached_property
from typing import Any

ROLES: dict[str, tuple[str, ...]] = {
    "polyval": ("coefficients", "x"),
    "derivative": ("coefficients", "x", "order"),
    "newton": ("payments", "present_value", "guess"),
    "halley": ("payments", "present_value", "guess"),
    "fv": ("rate", "nper", "pmt", "pv", "when"),
    "pv": ("rate", "nper", "pmt", "fv", "when"),
    "pmt": ("rate", "nper", "pv", "fv", "when"),
    "ipmt": ("rate", "per", "nper", "pv", "fv", "when"),
    "ppmt": ("rate", "per", "nper", "pv", "fv", "when"),
    "nper": ("rate", "pmt", "pv", "fv", "when"),
    "rate": ("nper", "pmt", "pv", "fv", "when"),
    "npv": ("rate", "values"),
    "irr": ("values",),
    "mirr": ("values", "finance_rate", "reinvest_rate"),
    "xnpv": ("rate", "dates", "amounts"),
    "xirr": ("dates", "amounts"),
    "bond_yield": ("settlement", "maturity", "coupon_rate", "price", "redemption", "frequency"),
}
"""The arguments of each role, in order."""

DATED = ("dates", "settlement", "maturity")
SERIES = ("coefficients", "payments", "values", "dates", "amounts")
RATES = ("rate", "finance_rate", "reinvest_rate")


@dataclass(frozen=True, eq=False)
class Call:
    role: str
    arguments: dict[str, Any]
    """As in JSON: a number is an int or a double, and a date is ISO text."""

    @cached_property
    def key(self) -> str:
        """Tells 0 from 0.0, as some libraries do."""
        return json.dumps([self.role, *self.arguments.values()], separators=(",", ":"))

    def __hash__(self) -> int:
        return hash(self.key)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Call) and self.key == other.key

    @property
    def series(self) -> list[Any]:
        """The amounts or coefficients, if the role has any."""
        return next((v for n, v in self.arguments.items() if n in SERIES and n != "dates"), [])

    @property
    def size(self) -> tuple[int, int, str]:
        """Orders calls from the simplest on."""
        return len(self.series), len(self.key), self.key

    def but(self, role: str | None = None, /, **changes: Any) -> "Call":
        role, arguments = role or self.role, self.arguments | changes
        return Call(role, {name: arguments[name] for name in ROLES[role]})


def call(role: str, *values: Any) -> Call:
    return Call(role, dict(zip(ROLES[role], values, strict=True)))


def _is_number(value: Any) -> bool:
    return type(value) in (int, float) and abs(value) < 2**1024 and math.isfinite(value)


def _is_date(value: Any) -> bool:
    try:
        return bool(re.fullmatch(r"\d{4}-\d\d-\d\d", value) and date.fromisoformat(value))
    except (TypeError, ValueError):
        return False


def _is_whole(lowest: int, highest: int) -> Callable[[Any], bool]:
    return lambda value: type(value) is int and lowest <= value <= highest


_KINDS: dict[str, tuple[str, Callable[[Any], bool]]] = {
    **dict.fromkeys(DATED, ("an ISO date", _is_date)),
    **dict.fromkeys(RATES, ("a number above -1", lambda value: _is_number(value) and value > -1)),
    **dict.fromkeys(("nper", "per"), ("a whole number from 1 to 10^7", _is_whole(1, 10**7))),
    "order": ("a whole number from 0 to 1000", _is_whole(0, 1000)),
    "when": ("0 or 1", _is_whole(0, 1)),
    "frequency": ("1, 2 or 4", lambda value: type(value) is int and value in (1, 2, 4)),
}


def _outside_the_domain(role: str, given: dict[str, Any]) -> str | None:
    if "dates" in given and len(given["dates"]) != len(given["amounts"]):
        return "dates and amounts must have the same length"
    if "per" in given and given["per"] > given["nper"]:
        return "per must not exceed nper"
    if role == "rate" and given["nper"] > 10**4:
        return "nper must not exceed 10000"
    if "payments" in given:
        first, *later = given["payments"] or [0]
        if min(first, 0, *later) < 0 or not any(later) or given["present_value"] <= first:
            return "payments must be 0 or more, and worth present_value at some rate"
        if given["guess"] <= (0 if role == "newton" else -1):
            return "guess must stand for a rate above -100 %"
    if role == "bond_yield":
        if given["settlement"] >= given["maturity"] or given["price"] <= 0:
            return "settlement must come before maturity, and price must be above 0"
        if max(given["settlement"][-2:], given["maturity"][-2:]) > "27":
            return "the 30/360 rules differ after the 27th of a month, so use earlier days"
    return None


def checked_call(role: Any, arguments: Any) -> Call:
    """From a file or a user. ValueError unless the oracles can judge it."""
    if not isinstance(role, str) or role not in ROLES:
        raise ValueError(f"role={role!r} must be one of {', '.join(ROLES)}")
    if not isinstance(arguments, dict) or set(arguments) != set(ROLES[role]):
        raise ValueError(f"{role} takes the arguments {', '.join(ROLES[role])}")
    for name, value in arguments.items():
        kind, fits = _KINDS.get(name, ("a finite number", _is_number))
        if name in SERIES and not isinstance(value, list):
            raise ValueError(f"{name}={value!r} must be a list")
        for entry in value if name in SERIES else [value]:
            if not fits(entry):
                raise ValueError(f"{name} holds {entry!r}, which must be {kind}")
    if fault := _outside_the_domain(role, arguments):
        raise ValueError(fault)
    return call(role, *(arguments[name] for name in ROLES[role]))

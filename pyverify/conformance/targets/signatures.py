"""Fits a role's arguments to a function's parameters: by name where it can, else by position."""

from typing import Any, NamedTuple

from pyverify.conformance.calls import ROLES, Call
from pyverify.conformance.targets.source import Expression, literal

_AMOUNTS = "values amounts cashflows cash_flows flows cfs cf payments"
_SPELLINGS = {
    "values": _AMOUNTS,
    "amounts": _AMOUNTS,
    "dates": "dates days",
    "coefficients": "coefficients coeffs coefs",
    "rate": "rate r interest_rate discount_rate",
    "nper": "nper n periods n_periods",
    "per": "per period",
    "pmt": "pmt payment",
    "pv": "pv present_value principal",
    "fv": "fv future_value",
    "reinvest_rate": "reinvest_rate reinvestment_rate",
    "when": "when type type_ payment_type due begin beginning at_beginning pmt_at_beginning",
}
_OPTIONS = ("guess", "tol", "tolerance", "maxiter", "max_iter", *_SPELLINGS["when"].split())


class Parameter(NamedTuple):
    name: str
    kind: str
    """As named in `inspect.Parameter`."""
    default_type: str | None


class Unfit(ValueError):
    """To call the function would be to guess."""


def _bind(role: str, parameters: list[Parameter]) -> dict[str, Parameter]:
    """By argument. `fv` and `when` may be left without a parameter."""
    bound = {
        argument: parameter
        for argument in ROLES[role]
        for parameter in parameters
        if parameter.name.lower() in _SPELLINGS.get(argument, argument).split()
    }
    if role == "polyval" and parameters and parameters[0].name == "x":
        raise Unfit("x comes first, so the order of the coefficients is in doubt")
    free = [p for p in parameters if p not in bound.values() and p.kind != "KEYWORD_ONLY"]
    free = [p for p in free if p.name not in _OPTIONS]
    for argument in ROLES[role]:
        if argument in bound or argument == "when":
            continue
        if free and (argument != "fv" or free[0].default_type is None):
            bound[argument] = free.pop(0)
        elif argument != "fv":
            raise Unfit(f"it has no parameter for {argument}")
    for parameter in parameters:
        if parameter.default_type is None and parameter not in bound.values():
            raise Unfit(f"it needs the argument {parameter.name}")
    return bound


def _text(argument: str, value: Any, parameter: Parameter) -> str:
    if argument == "when" and parameter.default_type in ("str", "bool"):
        return repr(("end", "begin")[value] if parameter.default_type == "str" else bool(value))
    return literal(argument, value)


def _parameters(role: str, signature: list[Parameter] | None) -> list[Parameter]:
    """Where the signature hides them, they are taken to be the usual ones."""
    named = [p for p in signature or [] if not p.kind.startswith("VAR_")]
    if signature is not None and not any(p.kind == "VAR_POSITIONAL" for p in signature):
        return named
    known = [p for p in named if p.kind != "KEYWORD_ONLY"]
    usual = [Parameter(name, "POSITIONAL_ONLY", None) for name in ROLES[role] if name != "when"]
    return known + usual[len(known) :] + named[len(known) :]


def expression_for(callee: str, role: str, signature: list[Parameter] | None) -> Expression:
    parameters = _parameters(role, signature)
    bound = _bind(role, parameters)
    arguments = {parameter: argument for argument, parameter in bound.items()}
    timing = bound.get("when")
    if timing and timing.default_type not in (None, "str", "bool", "int", "float"):
        del arguments[timing]  # such as an enumeration

    def expression(call: Call) -> str | None:
        if any(value for name, value in call.arguments.items() if name not in arguments.values()):
            return None
        texts, by_position = [], True
        for parameter in parameters:
            by_position &= parameter in arguments and parameter.kind != "KEYWORD_ONLY"
            if argument := arguments.get(parameter):
                text = _text(argument, call.arguments[argument], parameter)
                texts.append(text if by_position else f"{parameter.name}={text}")
        return f"{callee}({', '.join(texts)})"

    return expression

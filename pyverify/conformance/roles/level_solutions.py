"""nper and rate: the term and the rate behind a level payment."""

import math
from collections.abc import Iterator
from dataclasses import replace
from random import Random
from typing import Any

from pyverify.conformance.answers import Anything, Truth, Value, rates_of
from pyverify.conformance.calls import Call
from pyverify.conformance.roles.level_payments import TERMS, WHEN, closed_form, pinned_loans
from pyverify.conformance.roles.money import SCALES, SIDE, SIZE, YEARLY_RATE, Size, like, per_period
from pyverify.conformance.roles.role import Classes, Pinned, Role, named, one_of
from pyverify.oracles import spreadsheet
from pyverify.oracles.rounding import exact

# nper, pmt, pv, fv
_STREAMS: dict[str, list[tuple[int, float, float, float]]] = {
    "ordinary": [(10, -130, 1000, 0), (48, -200, 8000, 0), (5, 0, -100, 150), (1, -60, 100, -50)],
    "several-rates": [(2, 230, -100, -362), (9, 300, -1000, -1500)],
    "no-rate": [(2, 230, -100, -363), (10, 5, 100, 0), (3, 0, 100, 100)],
    "tangent": [(2, 220, -100, -341)],
    "near-minus-one": [(3, 1, -1e6, 0), (2, 0, -1e4, 1)],
    "negative-rate": [(10, -20, 1000, 0)],
    "huge-rate": [(8, 263175, -440000, 25500), (4, 30, -1, 0), (12, -5000, 100, 0)],
    "zero-rate": [(10, -10, 100, 0)],
    "two-of-three-cancel": [(10, -100, 1000, -500), (12, -100, -500, 1200)],
    "tiny-rate": [(10, -1e8 - 0.01, 1e9, 0)],
    "long": [(360, -1073.64, 200000, 0), (600, -10, 0, 50000), (1200, -100, 1000, 0)],
    "scaled": [(10, -130 * scale, 1000 * scale, 0) for scale in SCALES],
}
_CONTRACT = named(
    "loan", "balloon", "interest only", "savings", "savings on a deposit", "lump sum", "one sign"
)


def _nper(rate: float, pmt: float, pv: float, fv: float, when: int) -> Iterator[Truth]:
    paid = exact(pmt) * (1 + exact(rate) * when)
    interests = exact(pv) * exact(rate), -exact(fv) * exact(rate)
    if pv + fv == 0 or any(abs(paid + interest) * 10**6 <= abs(paid) for interest in interests):
        yield Anything("the term is 0, or on the edge of being infinite")
        return
    truth = closed_form(spreadsheet.nper, rate, pmt, pv, fv, when, added=1)
    yield replace(truth, may_refuse=bool(truth.value < 0)) if isinstance(truth, Value) else truth


def _rate(nper: float, pmt: float, pv: float, fv: float, when: int) -> Iterator[Truth]:
    """For nper = k / q, and w the discount over 1 / q periods, the annuity in arrears is
    w^q (1 + ... + w^(k-1)) / (1 + ... + w^(q-1)). These are the terms times that denominator."""
    k, q = nper.as_integer_ratio()
    terms = [
        *((t, exact(pv)) for t in range(q)),
        *((t + q * (1 - when), exact(pmt)) for t in range(k)),
        *((t + k, exact(fv)) for t in range(q)),
    ]
    yield rates_of(terms, q, may_refuse=q > 1)


def _objection(nper: float, *rest: Any) -> str | None:
    is_fit = nper <= 10**4 and 4 * nper == int(4 * nper)
    return None if is_fit else "nper must be a multiple of 0.25, and must not exceed 10000"


def _factors(rate: float, nper: float, when: int) -> tuple[float, float]:
    """The final values of 1 now and of 1 a period, kept within the range of doubles."""
    force = max(-200, min(200, nper * math.log1p(rate)))
    return math.exp(force), math.expm1(force) / rate * (1 + rate * when) if rate else nper


def _with_rate(call: Call, rate: float) -> Call:
    nper, pmt, pv, fv, when = call.arguments.values()
    growth, annuity = _factors(rate, nper, when)
    if pmt:
        return call.but(pmt=like(-(pv * growth + fv) / annuity, call.amounts))
    return call.but(fv=like(-pv * growth, call.amounts))


def _contract(
    random: Random, rate: float, nper: float, kind: str, side: int, when: int, size: Size
) -> list[float]:
    """pmt, pv and fv, which nearly balance at that rate."""
    growth, annuity = _factors(rate, nper, when)
    pmt = 0 if kind == "lump sum" else -side * size.amount(random)
    other, owed = side * size.amount(random, 3), -pmt * annuity
    if kind == "interest only":
        return [size.rounded(-other * rate / (1 + rate * when)) or 0, other, -other]
    pv, fv = {
        "loan": (owed / growth, 0),
        "balloon": ((owed + other) / growth, -other),
        "savings": (0, owed),
        "savings on a deposit": (-other, owed + other * growth),
        "lump sum": (other, -other * growth),
        "one sign": (-other, pmt),
    }[kind]
    return [pmt, pv and size.rounded(pv), fv and size.rounded(fv)]


def _build_nper(random: Random, rate: float, term: tuple[float, int], *rest: Any) -> list[Any]:
    rate = per_period(rate, term[1])
    return [rate, *_contract(random, rate, term[0], *rest), rest[2]]


def _build_rate(random: Random, rate: float, term: tuple[float, int], *rest: Any) -> list[Any]:
    return [term[0], *_build_nper(random, rate, term, *rest)[1:]]


def _pinned_nper() -> Pinned:
    yield from pinned_loans(
        lambda rate, nper, scale, when: [(rate, -10 * scale, 100 * scale / nper, 0, when)]
    )
    yield "no-solution", [(0.1, -5, 100, 0, 0), (0.1, 0, 100, 100, 0)]


def _pinned_rate() -> Pinned:
    for when, suffix in enumerate(("", "-in-advance")):
        for family, streams in _STREAMS.items():
            yield family + suffix, [(*stream, when) for stream in streams]


def _classes(terms: dict[str, Any]) -> dict[str, Classes]:
    return {
        "rate": YEARLY_RATE,
        "nper": Classes(terms),
        "contract": _CONTRACT,
        "side": SIDE,
        "when": WHEN,
        "amounts": SIZE,
    }


# The oracle of `rate` sums every payment, so its longest term is shorter.
_RATE_TERMS = {name: draw for name, draw in TERMS.items() if name != "decades of days"}
_RATE_TERMS["a decade of weeks"] = one_of((520, 52), (780, 52))
_LOAN = {"pmt": -130, "pv": 1000, "fv": 0, "when": 0}

ROLES = (
    Role(
        "nper",
        {"rate": 0.05, **_LOAN},
        _nper,
        _pinned_nper,
        _classes(TERMS),
        _build_nper,
        defaults={"fv": 0, "when": 0},
        arrays=("rate", *_LOAN),
    ),
    Role(
        "rate",
        {"nper": 10, **_LOAN},
        _rate,
        _pinned_rate,
        _classes(_RATE_TERMS),
        _build_rate,
        objection=_objection,
        with_rate=_with_rate,
        defaults={"fv": 0, "when": 0},
        arrays=("nper", *_LOAN),
        takes_a_guess=True,
    ),
)

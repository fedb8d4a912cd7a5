"""The pinned inputs. An id keeps its input for good, so a family may only grow at its end."""

import json
from collections.abc import Iterable, Iterator
from datetime import date, timedelta
from functools import cache
from importlib.resources import files
from itertools import accumulate, product
from math import comb
from operator import mul
from typing import Any

from pyverify.conformance.calls import DATED, ROLES, Call, call

Family = tuple[str, Iterable[Call]]

_PLEIER: list[float] = [100, 20, -73, -77]
_PROJECT: list[float] = [-100, 39, 59, 55, 20]
_SCALES = (1e-150, 1e-11, 1e-6, 1e9, 1e12, 1e15, 1e150)
_STREAMS: dict[str, list[list[float]]] = {
    "pleier": [_PLEIER, [-c for c in _PLEIER]],
    "ordinary": [[-100, 110], _PROJECT, [-1000, *[130] * 10], [5000, -1800.5, -1800.5, -1800.5]],
    "several-rates": [
        [-100, 230, -132],
        [-100, 245, -142.5],
        [-100, 160, -55],
        [-1000, 3600, -4310, 1716],
        [-1600, 10000, -10000],
        [-1000, *[300] * 8, -1200],
    ],
    "no-rate": [[1, 2, 3], [-1, 1, -1], [1, 2, 0], [-100, 230, -133], [-5], [0, 0, 0], []],
    "tangent": [[-100, 220, -121], [-1, 2, -1], [-1, 3, -3, 1], [-8, 36, -54, 27]],
    "near-minus-one": [[-100, 5], [-1e6, 1], [-1e4, 0, 0, 1], [-1e6, 1, 1, 1], [-1e9, 10, 0.001]],
    "negative-rate": [[-100, 50, 40], [-1000, *[20] * 10]],
    "huge-rate": [[-1, 50], [-1, 30, 30, 30], [-1, 0, 0, 1e9], [-0.01, 100, 100, 100, 100]],
    "zero-rate": [[-100, 100], [-100, 25, 25, 25, 25], [-360, *[10] * 36]],
    "tiny-rate": [[-1e8, 5e7, 5e7 + 1], [-1e9, *[1e8] * 9, 1e8 + 0.01]],
    "long": [[-200000, *[1073.64] * 360], [-1000, *[0] * 199, 5000], [-5000, *[10] * 240]],
    "end-zeros": [[0, *_PROJECT], [*_PROJECT, 0], [0, 0, -100, 110, 0, 0], [0, 100, 0, -90, 0]],
    "scaled": [[scale * c for c in _PROJECT] for scale in _SCALES],
}
_RATES: dict[str, tuple[float, ...]] = {
    "ordinary": (0.005, 0.1),
    "zero-rate": (0, 0.0),
    "tiny-rate": (1e-8, 1e-12, 1e-17, -1e-12),
    "negative-rate": (-0.02,),
    "near-minus-one": (-0.95, -0.999),
    "huge-rate": (0.5, 25.0),
}
# nper, pmt, pv, fv
_LEVEL_STREAMS: dict[str, list[tuple[int, float, float, float]]] = {
    "ordinary": [(10, -130, 1000, 0), (48, -200, 8000, 0), (5, 0, -100, 150), (1, -60, 100, -50)],
    "several-rates": [(2, 230, -100, -362), (9, 300, -1000, -1500)],
    "no-rate": [(2, 230, -100, -363), (10, 5, 100, 0), (3, 0, 100, 100)],
    "tangent": [(2, 220, -100, -341)],
    "near-minus-one": [(3, 1, -1e6, 0), (2, 0, -1e4, 1)],
    "negative-rate": [(10, -20, 1000, 0)],
    "huge-rate": [(8, 263175, -440000, 25500), (4, 30, -1, 0), (12, -5000, 100, 0)],
    "zero-rate": [(10, -10, 100, 0)],
    "tiny-rate": [(10, -1e8 - 0.01, 1e9, 0)],
    "long": [(360, -1073.64, 200000, 0), (600, -10, 0, 50000), (1200, -100, 1000, 0)],
    "scaled": [(10, -130 * scale, 1000 * scale, 0) for scale in _SCALES],
}


def dates_after(gaps: Iterable[int]) -> list[str]:
    """A date in 2021, and one more after each gap of days."""
    return [str(date(2021, 3, 1) + timedelta(days)) for days in accumulate(gaps, initial=0)]


def _series() -> Iterator[Family]:
    for family, streams in _STREAMS.items():
        dated = [(dates_after([365] * len(s))[: len(s)], s) for s in streams if len(s) < 50]
        dated += [(dates_after([30] * (len(s) - 1)), s) for s in streams if len(s) >= 50]
        yield family, (call("irr", stream) for stream in streams)
        yield family, (call("npv", 0.1, stream) for stream in streams)
        yield family, (call("mirr", stream, 0.1, 0.12) for stream in streams)
        yield family, (call("xirr", *flow) for flow in dated)
        yield family, (call("xnpv", 0.1, *flow) for flow in dated)
    uneven = dates_after([17, 200, 366, 91])
    for family, rates in _RATES.items():
        yield f"at-{family}", (call("npv", rate, _PROJECT) for rate in rates)
        yield f"at-{family}", (call("mirr", _PROJECT, rate, rate) for rate in rates)
        yield f"at-{family}", (call("xnpv", rate, uneven, _PROJECT) for rate in rates)
    families: dict[str, list[Any]] = {
        "uneven": [(uneven, _PROJECT), (dates_after([1]), [-100, 100.01])],
        "unsorted": [(uneven[::-1], _PROJECT[::-1]), ([uneven[0], *uneven[:0:-1]], _PROJECT)],
        "equal-dates": [
            (dates_after([0, 300, 0, 400]), _PROJECT),
            (dates_after([0]), [-100, 110]),
            (dates_after([0]), [-100, 90]),
            (dates_after([0, 365]), [-100, 100, 5]),
        ],
        "century": [(dates_after([3652] * 10), [-100, *[40] * 10])],
    }
    for family, flows in families.items():
        yield family, (call("xirr", *flow) for flow in flows)
        yield family, (call("xnpv", 0.1, *flow) for flow in flows)


def _loans(rate: float, nper: int, scale: float, when: int) -> Iterator[Call]:
    yield call("fv", rate, nper, -1.25 * scale, 0, when)
    yield call("fv", rate, nper, -100 * scale, 2500 * scale, when)
    yield call("pv", rate, nper, -100 * scale, 0, when)
    yield call("pmt", rate, nper, 200000 * scale, 0, when)
    yield call("pmt", rate, nper, 1000 * scale, -250 * scale, when)
    yield call("nper", rate, -10 * scale, 100 * scale / nper, 0, when)
    for role, per in product(("ipmt", "ppmt"), (1, 2, nper)):
        yield call(role, rate, per, nper, 100 * scale, 0, when)


def _level_payments() -> Iterator[Family]:
    for when, suffix in enumerate(("", "-in-advance")):
        for family, rates in _RATES.items():
            yield family + suffix, (c for rate in rates for c in _loans(rate, 10, 1, when))
        for family, streams in _LEVEL_STREAMS.items():
            yield family + suffix, (call("rate", *stream, when) for stream in streams)
    yield "long", (c for rate in (0.005, 1e-12, 0.1) for c in _loans(rate, 360, 1, 0))
    yield "scaled", (c for scale in _SCALES[::2] for c in _loans(0.05, 10, scale, 0))
    yield "no-solution", (call("nper", 0.1, -5, 100, 0, 0), call("nper", 0.1, 0, 100, 100, 0))


def _polynomials() -> Iterator[Family]:
    clusters = [[comb(n, k) * (-1) ** k for k in range(n + 1)] for n in (3, 8, 20)]
    families: dict[str, list[Any]] = {
        "pleier": [(_PLEIER, x) for x in (1.1, 0, -1.5, 1.2)],
        "tangent": [(c, x) for c in clusters for x in (1.0, 1.0001, 1.01, 1.1, 1.5)],
        "long": [([-200000, *[1073.64] * 600], x) for x in (1.005, 0.5, -1.0)],
        "end-zeros": [([0, 0, 1.5, -2, 0], 1.1), ([0], 2.5), ([7], 2.5)],
        "scaled": [([scale * c for c in _PLEIER], 1.05) for scale in _SCALES],
        "far-point": [(_PLEIER, x) for x in (1e-20, 1e20)],
    }
    for family, points in families.items():
        yield family, (call("polyval", *point) for point in points)
        yield family, (call("derivative", *point, order) for point in points for order in (1, 3))


def _iterations() -> Iterator[Family]:
    survivors = list(accumulate((1 - (t + 5) / 2000 for t in range(24)), mul, initial=1.0))
    annuity = [0, *[1] * 30]
    families: dict[str, list[Any]] = {
        "amsler": [(survivors, 16.692, 0.025), ([0, *[0.0175] * 49, 1.0175], 0.96, 0.01858)],
        "ordinary": [(annuity, 15, rate) for rate in (0.0, 0.05, 0.08)],
        "zero-rate": [(annuity, 30, 0.02)],
        "tiny-rate": [(annuity, 29.9999999, 0.02)],
        "near-minus-one": [([0, 1, 1], 1000, -0.97)],
        "huge-rate": [([0, 100, 100, 100], 2, 40.0)],
        "long": [([0, *[1073.64] * 360], 200000, 0.004)],
        "end-zeros": [([0, 0, 0, 110, 0, 0], 100, 0.0)],
        "scaled": [([scale * c for c in annuity], scale * 15, 0.04) for scale in _SCALES],
    }
    for family, plans in families.items():
        yield family, (call("newton", c, value, 1 / (1 + rate)) for c, value, rate in plans)
        yield family, (call("halley", *plan) for plan in plans)
    yield "far-guess", (call("newton", annuity, 15, v) for v in (0.8, 1.5))


def _bonds() -> Iterator[Family]:
    families: dict[str, list[Any]] = {
        "ordinary": [("2031-03-15", 0.05, 96.5, 100, m) for m in (1, 2, 4)],
        "on-a-coupon-date": [("2031-01-10", 0.04, 100, 100, 2), ("2022-01-10", 0.04, 97, 102, 1)],
        "zero-rate": [("2031-01-10", 0.02, 120, 100, 2), ("2026-06-01", 0, 100, 100, 1)],
        "tiny-rate": [("2031-01-10", 0.02, 119.999999, 100, 2)],
        "negative-rate": [("2026-06-01", 0.001, 104, 100, 1)],
        "near-minus-one": [("2022-06-01", 0.01, 10000, 100, 1)],
        "huge-rate": [("2024-06-01", 0.08, 12, 100, 2), ("2022-06-01", 0.08, 0.05, 100, 2)],
        "last-period": [("2021-03-15", 0.05, 99.5, 100, 2), ("2021-01-11", 0.05, 99.99, 100, 2)],
        "long": [("2121-03-15", 0.03, 71, 100, 4)],
    }
    for family, bonds in families.items():
        yield family, (call("bond_yield", "2021-01-10", *bond) for bond in bonds)


def _reported_number(name: str, value: Any) -> Any:
    if isinstance(value, list):
        return [_reported_number(name, entry) for entry in value]
    if name == "when":
        return int(value == "begin")
    return value if name in DATED or isinstance(value, int) else float(value)


def _reported() -> Iterator[tuple[str, Call]]:
    """A case of `rate` with arrays becomes one call an element."""
    text = files("pyverify.conformance").joinpath("hard_inputs.json").read_text("utf-8")
    for case in json.loads(text)["cases"]:
        role, given = case["function"], {"fv": "0", "when": "end", **case["args"]}
        given["price"] = given.get("clean_price")
        values = [_reported_number(name, given[name]) for name in ROLES[role]]
        id = f"{role}.reported.{int(case['id'][-2:])}"
        if case["status"] != "per-element":
            yield id, call(role, *values)
            continue
        for j in range(len(case["truth"])):
            yield f"{id}.{j + 1}", call(role, *(v[j] if isinstance(v, list) else v for v in values))


@cache
def pinned_vectors() -> dict[str, Call]:
    """By id, such as `irr.several-rates.2`."""
    vectors: dict[str, Call] = {}
    counts: dict[str, int] = {}
    for source in (_polynomials, _iterations, _level_payments, _series, _bonds):
        for family, calls in source():
            for each in calls:
                stem = f"{each.role}.{family}"
                counts[stem] = counts.get(stem, 0) + 1
                vectors[f"{stem}.{counts[stem]}"] = each
    return vectors | dict(_reported())

"""Everyday calls again, each passed in another manner."""

from collections.abc import Iterator, Sequence

from pyverify.conformance.answers import Rates, in_balls
from pyverify.conformance.calls import Call
from pyverify.conformance.manners import SPELLINGS, fits_its_manner, nudged
from pyverify.conformance.roles import ROLES, truths_of

_SHORT = 40
_POOR_GUESSES = (0.0, 0.5, -0.3)


def _with_guesses(calls: Sequence[Call]) -> Iterator[Call]:
    for number, call in enumerate(calls):
        truth = truths_of(call)[0]
        with in_balls():
            rates = truth.usual_rates if isinstance(truth, Rates) else []
            if number < 8 or not truth.is_unique:
                yield from (call.made("guess", round(rate + 1e-3, 3)) for rate in rates)
        if number < 3:
            yield from (call.made("guess", guess) for guess in _POOR_GUESSES)


def _candidates(role: str, everyday: Sequence[Call]) -> Iterator[Call]:
    typical = Call(role, ROLES[role].typical)
    short = [typical, *(call for call in everyday if len(call.series) <= _SHORT)]
    for name in ROLES[role].defaults:
        yield from [c.made("defaults") for c in short if name in ROLES[role].at_default(c)][:6]
    for when, spellings in enumerate(SPELLINGS if "when" in typical.arguments else ()):
        yield from (typical.but(when=when).made("spelling", each) for each in spellings)
    if ROLES[role].takes_a_guess:
        yield from _with_guesses(short)
    yield from (call.made("zone") for call in short[:24])
    yield from (call.made("twice") for call in short[:3])
    # Sorting in place shows only on what is out of order.
    unsorted = [call for call in short if call.has_irregular_dates][:3]
    for name in typical.arguments:
        yield from (call.made("array", name) for call in short[:5])
        yield from (call.made("kept", name) for call in short[:8] + unsorted)
        yield from (call.made("kept array", name) for call in short[:2])
        yield nudged(typical, name, 1).made("after", name)
        yield typical.made("nan", name)


def in_other_manners(role: str, everyday: Sequence[Call]) -> list[Call]:
    return list(filter(fits_its_manner, _candidates(role, everyday)))

"""The exact answer to a call, in decimal digits."""

from decimal import MAX_EMAX, MIN_EMIN, Decimal, localcontext
from typing import Any

import flint
from flint import arb

from pyverify.conformance.calls import Call
from pyverify.conformance.tolerance import Tolerance
from pyverify.conformance.truths import Anything, NoValue, Truth, Value, truths_of
from pyverify.oracles.exponential_sums import BITS
from pyverify.oracles.rounding import centre_and_radius


def _digits(number: arb, digits: int, zero_below: arb | int = 0) -> str:
    if not abs(number) > zero_below:
        return "0"
    centre = centre_and_radius(number)[0]
    with localcontext(prec=digits, Emin=MIN_EMIN, Emax=MAX_EMAX):
        rounded = (Decimal(int(centre.p)) / Decimal(int(centre.q))).normalize()
        return f"{rounded:f}" if -6 < rounded.adjusted() < digits else f"{rounded:e}"


def _in_words(truth: Truth) -> str:
    if isinstance(truth, NoValue | Anything):
        return f"none: {truth.reason}"
    if isinstance(truth, Value):
        return _digits(truth.value, 17, truth.sensitivity / 10**40)
    rates = [_digits(rate, 17) for rate in truth.rates]
    return " or ".join(rates) or "none: no rate above -100 % fits"


def exact_answer(call: Call, conventions: frozenset[str] = frozenset()) -> str:
    with flint.ctx.workprec(BITS):
        answers = list(dict.fromkeys(map(_in_words, truths_of(call, conventions))))
    label = "the rate " if call.role == "newton" else ""
    return label + "; by another convention, ".join(answers)


def permitted_answers(call: Call, tolerance: Tolerance) -> dict[str, Any]:
    """Each to 30 digits, with the error that is allowed around it."""
    answers, may_refuse = [], False
    with flint.ctx.workprec(BITS):
        truths = truths_of(call)
        for truth in truths:
            if isinstance(truth, NoValue | Anything):
                may_refuse = True
            elif isinstance(truth, Value):
                value = _digits(truth.value, 30, truth.sensitivity / 10**40)
                answers.append({"value": value, "within": _digits(tolerance.for_value(truth), 3)})
                may_refuse |= truth.may_refuse
            else:
                noise = tolerance.noise(truth.steps)
                for rate in truth.rates:
                    reach = tolerance.for_rate(rate)
                    while any(truth.fits(rate + side * reach, noise) for side in (-1, 1)):
                        reach *= 2
                        if reach > 1 + abs(rate):
                            break
                    answers.append({"value": _digits(rate, 30), "within": _digits(reach, 3)})
                may_refuse |= not truth.has_firm_rate(noise)
    anything = any(isinstance(truth, Anything) for truth in truths)
    return {"answers": answers, "may_refuse": may_refuse, "any_answer": anything}

"""Decides whether a mutant changes an everyday answer. It shares no input with the checker."""

import math
from datetime import date, timedelta
from random import Random

_DRAWS = 250


def _level_calls(random, library):
    rate = random.choice((0, random.uniform(0.001, 0.02), random.uniform(-0.05, 0.3), 1))
    most = min(480, int(9 / max(abs(math.log1p(rate)), 0.01)))
    nper = random.choice(
        (random.randint(1, most), random.randint(1, 12), random.randint(5, 40) / 4)
    )
    amounts = [random.choice((1, -1, 1, -1, 0)) * _amount(random) for _ in range(2)]
    when = random.choice(((), ("end",), ("begin",), (0,), (1,)))
    given = [*amounts, *when] if when or random.random() < 0.5 else amounts[:1]
    yield from ((name, (rate, nper, *given)) for name in ("fv", "pv", "pmt"))
    per = random.choice((0, 1, 2, random.randint(1, int(nper)), int(nper), int(nper) + 1))
    yield from ((name, (rate, per, nper, *given)) for name in ("ipmt", "ppmt"))
    payment = library["pmt"](rate, nper, *given)
    # With one payment, at once, every rate may fit.
    if abs(payment) >= 0.01 and amounts[0] + sum(given[1:2]) and nper > 1:
        yield "nper", (rate, payment, *given)
        yield "rate", (nper, payment, *given)


def _amount(random):
    return round(10 ** random.uniform(0, 6), random.choice((0, 2)))


def _stream_calls(random, library):
    scale, side = _amount(random), random.choice((1, -1))
    later = [random.choice((1, 1, 1, 1, 0, -0.3)) * random.uniform(0.1, 1) for _ in range(9)]
    later = [*later[: random.randint(0, 9)], 1]
    values = [round(side * scale * c, 2) for c in (-random.uniform(0.3, 1.2) * sum(later), *later)]
    rate, other = (random.choice((0, random.uniform(-0.1, 0.3))) for _ in range(2))
    start = date(1960, 1, 1) + timedelta(random.randint(0, 30000))
    dates = [
        start + timedelta(300 * k + random.randint(0, 200) * (k > 0)) for k in range(len(values))
    ]
    yield from (("npv", (rate, values)), ("irr", (values,)), ("mirr", (values, rate, other)))
    yield from (("xnpv", (rate, dates, values)), ("xirr", (dates, values)))
    yield "polyval", (values, random.uniform(-2, 2))
    low, high = sorted(random.sample(range(-20, 60, 5), 2))
    twofold = [-100, 200 + low + high, -(100 + low) * (100 + high) / 100]
    yield "irr", (twofold, random.choice((low, high)) / 100)
    now = start.replace(day=random.randint(1, 27))
    end = date(now.year + random.randint(2, 30), random.randint(1, 12), random.choice((now.day, 9)))
    terms = random.randint(0, 10) / 100, random.uniform(70, 130), random.choice((100, 105))
    yield "bond_yield", (now, end, *terms, random.choice((1, 2, 4)))


def loaded(source):
    library = {}
    exec(source, library)
    return library


def _answer(library, name, arguments):
    try:
        return float(library[name](*arguments))
    except Exception:
        return math.nan


def everyday_answers(source):
    """Calls, each with the answer of the library."""
    random, library = Random(2026), loaded(source)
    sources = [_level_calls, _stream_calls] * _DRAWS
    calls = [call for calls_of in sources for call in calls_of(random, library)]
    return [(name, arguments, _answer(library, name, arguments)) for name, arguments in calls]


def witness(source, answers, names):
    """A call of one of these functions whose answer changes by a millionth, or None."""
    library = loaded(source)
    for name, arguments, expected in answers:
        if name in names:
            found = _answer(library, name, arguments)
            has_none = not (math.isfinite(found) or math.isfinite(expected))
            if not has_none and not math.isclose(found, expected, rel_tol=1e-6, abs_tol=1e-6):
                return f"{name}{arguments} gives {found:.6g}, not {expected:.6g}"
    return None

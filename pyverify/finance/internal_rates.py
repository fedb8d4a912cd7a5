"""The internal rate of return as one number, with a warning where one number is not the answer."""

import math
import warnings
from typing import Any

import numpy as np

from pyverify.kernels import Status
from pyverify.kernels.inputs import Real, Reals, real_array, real_number, shown, split
from pyverify.kernels.solver import only_rate
from pyverify.rates import Solution, solve, solve_many
from pyverify.rates.roots import choose

_NEED_A_WARNING = [Status.MULTIPLE, Status.EVERY_RATE, Status.UNDECIDED]


class RateWarning(UserWarning):
    """A stream has several rates, or every rate fits it, or it could not be decided."""


def _checked_guess(guess: Real | None) -> float | None:
    if guess is None:
        return None
    number = split("guess", real_number("guess", guess))[0]
    if not math.isfinite(number):
        raise ValueError(f"guess={shown(guess)} must be finite")
    return number


def _one_rate(solution: Solution, guess: float | None, subject: str = "this stream") -> float:
    root = choose(solution.roots, guess)
    rate = root.rate if root else math.nan
    if solution.status in _NEED_A_WARNING:
        if solution.status == Status.MULTIPLE:
            listed = ", ".join(map(repr, solution.rates))
            finding = f"{subject} has {len(solution.roots)} rates: {listed}"
        elif solution.status == Status.EVERY_RATE:
            finding = f"every rate fits {subject}"
        else:
            finding = f"{subject} may have rates, but the work limit ran out"
        warnings.warn(
            f"{finding}. Returning {rate!r}; see pyverify.solve", RateWarning, stacklevel=3
        )
    return rate


def irr(values: Reals, *, guess: Real | None = None) -> Any:
    """The rate per period at which `values` are worth 0, correctly rounded; NaN if there is none.

    Of several rates it returns the one nearest to `guess`. Without a guess, it returns the smallest
    that is 0 or more, else the largest. Either way a RateWarning lists them all. A table gives an
    array, with a rate for each row.
    """
    near = None if guess is None else _checked_guess(guess)
    if (rate := only_rate(values)) == rate:
        return rate
    array = real_array("values", values)
    if array.ndim == 1:
        return _one_rate(solve(array), near)
    if array.ndim != 2:
        raise ValueError(f"values has {array.ndim} dimensions; pass one stream, or one per row")
    found = solve_many(array)
    for row in np.flatnonzero(np.isin(found.status, _NEED_A_WARNING)):
        found.rate[row] = _one_rate(solve(array[row]), near, f"row {row}")
    return found.rate


def xirr(
    dates: Any, amounts: Reals, *, guess: Real | None = None, day_count: str = "act/365f"
) -> float:
    """The effective yearly rate of dated amounts. It chooses and warns as `irr` does."""
    if dates is None:
        raise TypeError("dates=None; pass a date per amount, or use irr")
    near = _checked_guess(guess)
    return _one_rate(solve(amounts, dates, day_count=day_count), near)

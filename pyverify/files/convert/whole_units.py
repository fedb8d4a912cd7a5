"""Brings the rows of each account together, and recovers short decimals from their doubles."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from pyverify.kernels.inputs import Floats

_UNITS = (100.0, 1e6)


def rows_by_account(accounts: NDArray[np.int32]) -> NDArray[np.int64]:
    """A stable order. Sorting packed keys is many times faster than a stable argsort."""
    rows = np.arange(len(accounts))
    if (accounts[1:] < accounts[:-1]).any():
        rows |= np.left_shift(accounts, 32, dtype=np.int64)
        rows.sort()
        rows &= 2**32 - 1
    return rows


def in_whole_units(amounts: Floats, offsets: NDArray[Any]) -> tuple[Floats, NDArray[np.bool_]]:
    """Each stream in whole cents or millionths, and whether that worked. If not, it is unchanged.

    No two decimals of up to 15 digits share a double. So if a whole number below 10^15, divided by
    the unit, gives the double, then it is the decimal that was stored. No stream may be empty.
    """
    result, is_done = amounts, np.zeros(len(offsets) - 1, bool)
    for unit in _UNITS:
        with np.errstate(over="ignore"):
            whole = np.rint(amounts * unit)
        fits = np.logical_and.reduceat(
            (whole / unit == amounts) & (abs(whole) < 1e15), offsets[:-1]
        )
        if fits.all():
            return whole, fits
        result = np.where(np.repeat(fits, np.diff(offsets)), whole, result)
        is_done |= fits
    return result, is_done

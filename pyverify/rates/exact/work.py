"""The precision of the balls, and the limit on work. Work is counted, so verdicts repeat."""

import os
import threading
from collections.abc import Iterator
from contextlib import contextmanager

import flint

_START_PRECISION = 128
_COST_OF_A_CALL = 150
_lock = threading.RLock()


def _new_lock() -> None:
    global _lock
    _lock = threading.RLock()


# A forked child would inherit a lock that some other thread holds.
os.register_at_fork(after_in_child=_new_lock)


class OutOfWork(Exception):
    pass


class Work:
    """One unit is about one term of a dense polynomial at the starting precision."""

    def __init__(self, units: float) -> None:
        self._left = units

    @property
    def precision(self) -> int:
        return int(flint.ctx.prec)

    def spend(self, terms: int) -> None:
        """Pay for one evaluation in balls."""
        self.spend_units(terms * (0.9 + (self.precision / 640) ** 1.5))

    def spend_units(self, units: float) -> None:
        self._left -= _COST_OF_A_CALL + units
        if self._left < 0:
            raise OutOfWork

    def double_precision(self) -> None:
        flint.ctx.prec *= 2
        self.spend(1)


@contextmanager
def limited_work(units: float) -> Iterator[Work]:
    """FLINT's precision is one setting for the whole process, so threads take turns."""
    with _lock:
        previous, flint.ctx.prec = flint.ctx.prec, _START_PRECISION
        try:
            yield Work(units)
        finally:
            flint.ctx.prec = previous

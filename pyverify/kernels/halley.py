"""Halley's step for a present value, which is Schöbe's osculating inverse."""

from typing import Any

import numpy as np

from pyverify.kernels.extension import check, lib, pointer
from pyverify.kernels.inputs import (
    Doubles,
    Real,
    Reals,
    real_array,
    real_number,
    real_vector,
    split,
    to_doubles,
)
from pyverify.kernels.parallel import run_over_points
from pyverify.kernels.settings import instruction_set_code

_WORK_PER_PAYMENT = 8  # in multiply-adds


def halley_step(payments: Reals, present_value: Real, rate: Reals) -> Any:
    """From `rate`, one step towards the yield of payments at times 0, 1, 2...

    An array of rates gives an array. A rate of -100 % or below gives NaN.
    """
    amounts = to_doubles("payments", real_vector("payments", payments)).head
    cost = split("present_value", real_number("present_value", present_value))[0]
    rates = real_array("rate", rate)
    isa, steps = instruction_set_code(), np.empty(rates.shape)

    def run(piece: Doubles, offset: int) -> None:
        points = pointer(piece.head), len(piece.head), pointer(steps) + offset
        check(lib.pv_osculating_steps(isa, pointer(amounts), len(amounts), cost, *points))

    run_over_points("rate", rates, _WORK_PER_PAYMENT * len(amounts), run)
    return steps if rates.ndim else float(steps)

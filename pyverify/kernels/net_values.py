"""The values of periodic streams at many rates."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from pyverify.kernels.extension import check, lib, pointer
from pyverify.kernels.inputs import Doubles, Floats, to_doubles
from pyverify.kernels.parallel import run_over_points
from pyverify.kernels.settings import instruction_set_code

_WORK_PER_AMOUNT = 12  # in multiply-adds


def net_values(
    rows: NDArray[Any], rates: NDArray[Any], *, names: tuple[str, str], at_end: bool = False
) -> Floats:
    """Of shape (rows, *rates.shape): each row's value at its first amount, or at its last.

    Both come from `real_array`. The value is NaN unless the rate is above -1.
    """
    results = np.zeros((len(rows), *rates.shape))
    if not rows.size or not rates.size:
        return results
    isa, (head, tail) = instruction_set_code(), to_doubles(names[0], rows.ravel())

    def run(piece: Doubles, offset: int) -> None:
        amounts = pointer(head), pointer(tail), *rows.shape
        points = pointer(piece.head), pointer(piece.tail), len(piece.head)
        check(
            lib.pv_net_values(isa, *amounts, *points, at_end, pointer(results) + offset, rates.size)
        )

    run_over_points(names[1], rates, _WORK_PER_AMOUNT * rows.size, run)
    return results

"""Decides in which of several styles a column is written."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

from pyverify.files.errors import Unsettled


def settle(
    readings: Mapping[Any, Mapping[str, Any]],
    styles: Sequence[str],
    question: Callable[[list[str]], str],
) -> str:
    """From each cell's value in each style that can read it.

    The style that reads most cells wins, unless a rival would give some cell another value. A
    rival reads as many cells, or reads one that the leader cannot.
    """
    support = {style: sum(style in each for each in readings.values()) for style in styles}
    leader = max(styles, key=support.__getitem__)
    rivals = {style for style in styles if support[style] == support[leader]}
    rivals.update(style for each in readings.values() if leader not in each for style in each)
    if len(rivals) > 1:
        for cell, each in readings.items():
            fitting = [style for style in styles if style in rivals and style in each]
            if len({each[style] for style in fitting}) > 1:
                raise Unsettled(cell, question(fitting))
    return leader

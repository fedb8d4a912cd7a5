"""Writes expected streams briefly, and follows the advice in a message."""

import re
import shlex
from decimal import Decimal

from pyverify.cli.solve import solve


def lines(text):
    return text.replace(" / ", "\n") + "\n"


def stream(text):
    """From `2021-01-15:-100 2022-01-15:110`."""
    pairs = (each.split(":") for each in text.split())
    return sorted((time, Decimal(amount)) for time, amount in pairs)


def assert_stream(flows, expected):
    """Which side has the minus sign changes no rate."""
    times = flows.dates or flows.periods or range(len(flows.amounts))
    found = sorted(
        (str(time), amount) for time, amount in zip(times, flows.amounts, strict=True) if amount
    )
    assert stream(expected) in (found, sorted((time, -amount) for time, amount in found))


def options_in(flags):
    """As the command would pass them."""
    given = solve.make_context("solve", shlex.split(flags)).params
    return {
        name: value
        for name, value in given.items()
        if f"--{name.replace('_', '-')}" in flags.split()
    }


def advised(message, flags):
    """The options, which the message must spell out. What is in <> is the user's own."""
    for flag in re.findall(r"--.*?(?= --|$)", flags):
        assert re.sub(r"<.*?>", "", flag).strip() in str(message)
    return options_in(re.sub(r"[<>]", "", flags))

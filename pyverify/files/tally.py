"""The account of what was read."""

from collections.abc import Sequence
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from pyverify.files.columns import Columns
from pyverify.files.currencies import distinct_currencies
from pyverify.files.grid import Grid, listed

_JOBS = {
    "amount": "amounts",
    "debit": "debits",
    "credit": "credits",
    "direction": "signs",
    "currency": "currencies",
    "date": "dates",
    "period": "periods",
    "by": "accounts",
}


class Tally(NamedTuple):
    rows: int
    first: date | int | None
    last: date | int | None
    money_in: Decimal
    money_out: Decimal
    currencies: Sequence[str] = ()


def added_up(tallies: Sequence[Tally]) -> Tally:
    rows, firsts, lasts, money_in, money_out, currencies = zip(*tallies, strict=True)
    times = [time for time in firsts + lasts if time is not None]
    span = min(times, default=None), max(times, default=None)
    names = distinct_currencies(name for each in currencies for name in each)
    return Tally(sum(rows), *span, sum(money_in, Decimal(0)), sum(money_out, Decimal(0)), names)


def _money(amount: Decimal) -> str:
    return f"{amount:,f}" if len(f"{amount:f}") < 30 else f"{amount:.12g}"


def _one_sign_warning(tally: Tally) -> list[str]:
    if bool(tally.money_in) == bool(tally.money_out):
        return []
    if tally.money_in:
        return [
            "All amounts are positive, so there is no rate. The first outlay or the loan itself is"
            " probably missing, or money out lacks its minus sign."
        ]
    return [
        "All amounts are negative, so there is no rate. The final value or the loan itself is"
        " probably missing; add it as a positive amount."
    ]


def summary_of(grid: Grid, columns: Columns, tally: Tally) -> tuple[str, ...]:
    used = {job: at for job in _JOBS if (at := getattr(columns, job)) is not None}
    sources = ", ".join(f"{_JOBS[job]} from {grid.column_name(at)}" for job, at in used.items())
    span = "One amount a period"
    if columns.time is not None:
        span = (
            f"{'Dates' if columns.period is None else 'Periods'} from {tally.first} to {tally.last}"
        )
    unit = f" ({listed(tally.currencies)})" if tally.currencies else ""
    width = max(len(grid.header or ()), max((len(row.cells) for row in grid.rows[:100]), default=0))
    ignored = [
        grid.column_name(at)
        for at in range(width)
        if at not in used.values() and any(row.at(at) != "" for row in grid.rows[:1000])
    ]
    return (
        f"Read {tally.rows:,} {grid.row_word}{'s' * (tally.rows != 1)} ({grid.form}): {sources}.",
        f"{span}; money in {_money(tally.money_in)}, money out {_money(tally.money_out)}{unit}.",
        *([f"Ignored {listed(ignored)}."] if ignored else []),
        *grid.notes,
        *_one_sign_warning(tally),
    )

"""Gathers plain rows into a ledger, at 16 bytes a row, and gives an account of them."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from decimal import Decimal
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from pyverify.files.columnar import ColumnarTable, arrow_errors, decoded
from pyverify.files.currencies import currency_named, distinct_currencies, mixed_currencies
from pyverify.files.options import Options
from pyverify.files.tally import Tally
from pyverify.portfolios.ledger import Ledger, Progress
from pyverify.portfolios.typed_rows import Plan, plain_rows


def _filled(column: Any) -> Iterator[tuple[int, str]]:
    if column.null_count < len(column):
        rows = np.flatnonzero(column.is_valid().to_numpy())
        yield from zip(rows.tolist(), column.drop_null().to_pylist(), strict=True)


def _encoded(column: Any) -> Any:
    return pc.dictionary_encode(decoded(column), null_encoding="encode")


def _currency_problems(
    pairs: Sequence[Any], accounts: Any, plan: Plan
) -> tuple[list[str], dict[int, str]]:
    """`pairs` holds, for each batch, its distinct currencies with a row of each account in them."""
    everywhere = distinct_currencies(name for name, _ in pairs)
    by_account = defaultdict(set)
    for name, rows in pairs if len(everywhere) > 1 else ():
        for account in accounts[rows].tolist():
            by_account[account].add(name)
    column = plan.grid.column_name(plan.columns.currency or 0)
    flaws = {account: mixed_currencies(names) for account, names in by_account.items()}
    return everywhere, {account: f"{column} {flaw}" for account, flaw in flaws.items() if flaw}


def _tally(ledger: Ledger, currencies: list[str]) -> Tally:
    is_good = np.ones(len(ledger.names), bool)
    is_good[list(ledger.problems)] = False
    kept = is_good[ledger.accounts]
    ends: list[Any] = [None, None]
    if ledger.times is not None and kept.any():
        times = ledger.times[kept]
        ends = (
            np.array([times.min(), times.max()])
            .astype("M8[D]" if ledger.is_dated else int)
            .tolist()
        )
    with np.errstate(over="ignore"):
        sides = (ledger.amounts[kept & side] for side in (ledger.amounts > 0, ledger.amounts < 0))
        money_in, money_out = (Decimal(f"{abs(side.sum()):.14g}") for side in sides)
    return Tally(len(kept), ends[0], ends[1], money_in, money_out, currencies)


def ledger_of_rows(tables: Iterable[Any], length: int, plan: Plan) -> tuple[Ledger, Tally]:
    accounts, amounts, times = (np.empty(length, kind) for kind in (np.int32, float, np.int32))
    names, parts, currencies, faults, exact, start = [], [], [], {}, {}, 0
    for table in tables:
        part, coded = slice(start, start + len(table)), _encoded(table["name"])
        accounts[part], amounts[part] = coded.indices.to_numpy(), table["amount"].to_numpy()
        times[part] = table["time"].to_numpy()
        faults.update({start + at: text for at, text in _filled(table["problem"])})
        exact.update({start + at: Decimal(text) for at, text in _filled(table["exact"])})
        if plan.columns.currency is not None:
            own = _encoded(table["currency"].fill_null(""))
            for code, name in enumerate(own.dictionary.to_pylist()):
                rows = start + np.flatnonzero(own.indices.to_numpy() == code)
                firsts = np.unique(accounts[rows], return_index=True)[1]
                currencies.append((currency_named(name.strip()), rows[firsts].astype(np.int32)))
        names.append(coded.dictionary)
        parts.append(part)
        start = part.stop

    # Each batch has numbered its own accounts.
    united = pc.dictionary_encode(pa.chunked_array(names), null_encoding="encode")
    for part, chunk in zip(parts, united.chunks, strict=True):
        accounts[part] = chunk.indices.to_numpy()[accounts[part]]
    everywhere, problems = _currency_problems(currencies, accounts, plan)
    problems.update({int(accounts[row]): faults[row] for row in sorted(faults, reverse=True)})
    ledger = Ledger(
        united.chunks[-1].dictionary.to_pylist(),
        accounts,
        amounts,
        None if plan.columns.time is None else times,
        plan.columns.date is not None,
        problems,
        exact,
        plan.is_binary,
    )
    return ledger, _tally(ledger, everywhere)


def read_ledger(
    table: ColumnarTable, plan: Plan, options: Options, progress: Progress | None
) -> tuple[Ledger, Tally, Plan]:
    length = len(table)

    def tables() -> Iterator[Any]:
        done = 0
        for batch in filter(len, table.batches(plan.names)):
            yield plain_rows(batch, plan, done)
            done += len(batch)
            if progress:
                progress("Reading", done, length)

    with arrow_errors():
        if plan.has_written_dates:
            batches = table.batches([plan.name_of(plan.columns.date)])
            distinct = pa.chunked_array([decoded(batch[0]).unique() for batch in batches]).unique()
            plan = plan.with_dates_like(distinct, options)
        return *ledger_of_rows(tables(), length, plan), plan

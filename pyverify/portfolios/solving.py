"""Chooses the way that a table takes: cell by cell, in typed batches, or on Dask."""

from dataclasses import replace
from typing import Any, Unpack

from pyverify.files.cash_flows import CashFlows
from pyverify.files.columns import SAMPLE_ROWS
from pyverify.files.errors import FileError
from pyverify.files.options import Options, check_options
from pyverify.files.reading import flows_in, read_cash_flows
from pyverify.files.sources import is_parquet, is_source, path_of
from pyverify.files.tally import summary_of
from pyverify.portfolios.ledger import Progress, Solved, ledger_of_flows, solve_ledger
from pyverify.portfolios.portfolio import Portfolio, sorted_by_name
from pyverify.rates.day_counts import day_count_named


def _finished(solved: Solved, summary: tuple[str, ...]) -> Portfolio:
    if count := solved.of_one_sign:
        summary += (
            f"In {count:,} of the accounts all amounts have one sign, so there is no rate. The loan"
            " itself, or what is still outstanding, is probably missing.",
        )
    return replace(solved.portfolio, summary=summary)


def solve_flows(flows: CashFlows, day_count: str, progress: Progress | None = None) -> Portfolio:
    solved = solve_ledger(ledger_of_flows(flows), day_count_named(day_count), progress)
    return _finished(solved, flows.summary)


def _solve_columns(
    source: Any, options: Options, day_count: str, scheduler: str | None, progress: Progress | None
) -> Portfolio:
    from pyverify.files.columnar import ColumnarTable
    from pyverify.portfolios.typed_ledger import read_ledger
    from pyverify.portfolios.typed_rows import plan_for

    is_lazy, path = hasattr(source, "__dask_graph__"), path_of(source)
    if not is_lazy:
        source = ColumnarTable.of_parquet(path) if path else ColumnarTable.of_frame(source)
    if is_lazy or scheduler is not None:
        from pyverify.portfolios.on_dask import connected, solve_on_dask

        with connected(scheduler) as client:
            solved, tally, plan = solve_on_dask(source, options, day_count, client, progress)
    elif typed := plan_for(source.grid(SAMPLE_ROWS), source.dataset.schema, options):
        ledger, tally, plan = read_ledger(source, typed, options, progress)
        solved = solve_ledger(ledger, day_count_named(day_count), progress)
    else:
        return solve_flows(flows_in(source.grid(), options), day_count, progress)
    return _finished(solved, summary_of(plan.grid, plan.columns, tally))


def solve_portfolio(
    source: Any,
    *,
    day_count: str = "act/365f",
    scheduler: str | None = None,
    progress: Progress | None = None,
    **options: Unpack[Options],
) -> Portfolio:
    """The rates of each account that the column `by` names, in a table with a row per payment.

    `source` is what `read_cash_flows` takes, a folder of Parquet files, or a pandas, polars, Arrow
    or Dask table. With `scheduler`, the address of a Dask cluster, Parquet is solved there.
    """
    check_options(options)
    day_count = day_count_named(day_count).name
    if options.get("by") is None:
        raise TypeError("by is missing; name the column that holds the accounts")
    path = path_of(source)
    is_parquet_path = path is not None and is_parquet(path)
    if scheduler is not None and not (is_parquet_path or hasattr(source, "__dask_graph__")):
        raise FileError("is no Parquet file or folder, which --scheduler needs")
    if is_source(source) and not is_parquet_path:
        return sorted_by_name(solve_flows(read_cash_flows(source, **options), day_count, progress))
    return sorted_by_name(_solve_columns(source, options, day_count, scheduler, progress))

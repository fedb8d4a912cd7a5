"""The same job on Dask: plain rows from each partition, a shuffle by account, and a ledger each."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from itertools import accumulate
from typing import Any

from pyverify.files.columnar import ColumnarTable, arrow_errors, decoded
from pyverify.files.columns import SAMPLE_ROWS
from pyverify.files.errors import FileError, missing_extra
from pyverify.files.grid import quoted
from pyverify.files.options import Options
from pyverify.files.tally import Tally, added_up
from pyverify.portfolios.ledger import Progress, Solved, solve_ledger
from pyverify.portfolios.portfolio import joined
from pyverify.portfolios.typed_ledger import ledger_of_rows
from pyverify.portfolios.typed_rows import Plan, plain_rows, plan_for
from pyverify.rates.day_counts import day_count_named

try:
    import dask
    import dask.dataframe as dd
    import distributed
    import pandas as pd
    import pyarrow as pa
except ImportError:
    raise missing_extra("dask", "dask[dataframe,distributed]") from None

_ROWS_PER_PARTITION = 2**20
_SECONDS_TO_CONNECT = 10


@contextmanager
def connected(address: str | None) -> Iterator[Any]:
    """Without an address, the client in use, or None for Dask's own scheduler."""
    if address is None:
        try:
            client = distributed.default_client()
        except ValueError:
            client = None
        yield client
        return
    try:
        client = distributed.Client(address, timeout=_SECONDS_TO_CONNECT)
    except (OSError, ValueError) as error:
        raise ConnectionError(f"no Dask scheduler answers at {quoted(address)}: {error}") from None
    with client:
        try:
            yield client
        except (distributed.KilledWorker, distributed.client.CancelledError, ImportError) as error:
            raise ConnectionError(
                f"the cluster did not finish; each worker needs pyverify: {error}"
            ) from None


def _read_fragment(fragment: Any, schema: Any, names: list[str]) -> Any:
    with arrow_errors():
        return fragment.to_table(schema=schema, columns=names)


def _parquet_parts(table: ColumnarTable, names: list[str]) -> tuple[list[Any], list[int]]:
    parts, lengths = [], []
    with arrow_errors():
        for file in table.dataset.get_fragments():
            groups = file.row_groups
            step = max(1, _ROWS_PER_PARTITION * len(groups) // max(1, file.metadata.num_rows))
            for run in (groups[at : at + step] for at in range(0, len(groups), step)):
                fragment = file.subset(row_group_ids=[group.id for group in run])
                parts.append(dask.delayed(_read_fragment)(fragment, table.dataset.schema, names))
                lengths.append(sum(group.num_rows for group in run))
    return parts, lengths


def _as_arrow(frame: Any) -> Any:
    return pa.Table.from_pandas(frame, preserve_index=False)


def _for_shuffle(table: Any, plan: Plan, rows_before: int, name_type: Any) -> Any:
    with arrow_errors():
        rows = plain_rows(table, plan, rows_before)
        # Text without nulls has the same hash in every partition.
        key = rows["name"].cast(pa.string()).fill_null("")
        rows = rows.set_column(1, "name", rows["name"].cast(name_type)).append_column("key", key)
    return rows.to_pandas(types_mapper=pd.ArrowDtype)


def _solve_partition(frame: Any, plan: Plan, day_count: str) -> tuple[Solved, Tally] | None:
    if frame.empty:
        return None
    rows = _as_arrow(frame).sort_by("row")
    ledger, tally = ledger_of_rows([rows], len(rows), plan)
    return solve_ledger(ledger, day_count_named(day_count)), tally


def _distinct(table: Any, name: str) -> Any:
    return decoded(table[name]).unique()


def _results(tasks: Sequence[Any], client: Any, progress: Progress | None) -> list[Any]:
    if client is None:
        return list(dask.compute(*tasks))
    futures = client.compute(tasks)
    for done, _ in enumerate(distributed.as_completed(futures), 1):
        if progress:
            progress("Solving", done, len(futures))
    return list(client.gather(futures))


def solve_on_dask(
    source: Any, options: Options, day_count: str, client: Any, progress: Progress | None
) -> tuple[Solved, Tally, Plan]:
    """`source` is a ColumnarTable of Parquet files, or a Dask DataFrame."""
    first = source
    if not isinstance(source, ColumnarTable):
        source = source.reset_index() if source.index.name is not None else source
        lengths = source.map_partitions(len).compute().tolist()
        filled = next((at for at, length in enumerate(lengths) if length), 0)
        head = source.partitions[filled].head(min(SAMPLE_ROWS, lengths[filled]))
        first = ColumnarTable.of_frame(_as_arrow(head))
    plan = plan_for(first.grid(SAMPLE_ROWS), first.dataset.schema, options)
    if plan is None:
        raise FileError(
            "needs one numeric column of signed amounts to run on Dask, and takes neither"
            " --currency nor --blanks there"
        )
    if source is first:
        parts, lengths = _parquet_parts(source, plan.names)
    else:
        parts = list(map(dask.delayed(_as_arrow), source[plan.names].to_delayed()))
    parts = [
        (part, before)
        for part, length, before in zip(parts, lengths, accumulate([0, *lengths]), strict=False)
        if length
    ]
    if plan.has_written_dates:
        found = dask.compute(
            *(dask.delayed(_distinct)(part, plan.name_of(plan.columns.date)) for part, _ in parts)
        )
        plan = plan.with_dates_like(
            pa.chunked_array([each for each in found if each.type != pa.null()]).unique(), options
        )

    light = replace(plan, grid=replace(plan.grid, rows=[]))
    with arrow_errors():
        one_row = first.dataset.head(1)
        name_type = plain_rows(one_row, light, 0).schema.field("name").type
    meta = _for_shuffle(one_row, light, 0, name_type).iloc[:0]
    shared = dask.delayed(light, traverse=False)
    frames = [dask.delayed(_for_shuffle)(part, shared, before, name_type) for part, before in parts]
    with dask.config.set({"dataframe.convert-string": False}):
        shuffled = dd.from_delayed(frames, meta=meta).shuffle("key", ignore_index=True).to_delayed()
    tasks = [dask.delayed(_solve_partition)(part, shared, day_count) for part in shuffled]
    solved, tallies = zip(*filter(None, _results(tasks, client, progress)), strict=True)
    whole = Solved(
        joined([each.portfolio for each in solved]), sum(each.of_one_sign for each in solved)
    )
    return whole, added_up(tallies), plan

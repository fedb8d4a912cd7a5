"""From a grid to cash flows."""

from collections import defaultdict
from collections.abc import Sequence
from decimal import MAX_PREC, Context, Decimal, localcontext
from itertools import compress
from typing import Any, Unpack

from pyverify.files.alignment import misaligned
from pyverify.files.amounts import is_blank
from pyverify.files.cash_flows import CashFlows
from pyverify.files.cells import CellReader
from pyverify.files.columns import Columns, choose_columns
from pyverify.files.currencies import currency_named, distinct_currencies, mixed_currencies
from pyverify.files.errors import FileError
from pyverify.files.grid import Grid, Row, listed, quoted
from pyverify.files.headers import Role, is_total_label, role_of
from pyverify.files.layout import find_table
from pyverify.files.options import Options, check_options
from pyverify.files.rows import payment_rows, totals_among
from pyverify.files.sources import Source, read_grid
from pyverify.files.tally import Tally, summary_of

NO_ACCOUNT = "names no account, so some account may lack this payment"
_FAULTS_SHOWN = 5


def _are_blank(grid: Grid, columns: Columns, rows: Sequence[Row], options: Options) -> list[Row]:
    blank = [row for row in rows if all(is_blank(row.at(column)) for column in columns.money)]
    if options.get("blanks") == "skip":
        grid.note_skipped(blank, "no amount")
    elif options.get("blanks") == "zero" and blank:
        grid.notes.append(f"Read as 0: {grid.row_word} {listed([row.number for row in blank])}.")
    return blank


def _in_currency(reader: CellReader, wanted: str) -> list[Row]:
    fits = [len(distinct_currencies([*each, wanted])) == 1 for each in reader.currencies()]
    others = [row for row, fit in zip(reader.rows, fits, strict=True) if not fit]
    reader.grid.note_skipped(others, f"not in {quoted(wanted)}")
    return list(compress(reader.rows, fits))


def _find_mixed_currencies(reader: CellReader, accounts: Sequence[str]) -> list[str]:
    currencies = reader.currencies()
    everywhere = distinct_currencies(name for names in set(currencies) for name in names)
    seen: dict[str, set[str]] = defaultdict(set)
    for at, names in enumerate(currencies if len(everywhere) > 1 else ()):
        if not (own := seen[accounts[at]]).issuperset(names):
            own.update(names)
            if flaw := mixed_currencies(own):
                reader.fault(at, reader.columns.money[0], flaw)
    return everywhere


def _ends_with_its_total(reader: CellReader, amounts: Sequence[Any]) -> bool:
    """Without a clear label, only the figure can tell."""
    last, time = reader.rows[-1], reader.columns.time
    if len(amounts) < 3 or None in amounts or sum(amounts[:-1]) != amounts[-1]:
        return False
    if (time is not None and last.at(time) == "") or any(map(is_total_label, last.cells)):
        return True
    if time is None and amounts[-1]:
        reader.grid.notes.append(
            "The last amount is the sum of the others. It was read as a payment; remove it if it is"
            " a total."
        )
    return False


def _note_closing(reader: CellReader, closing: Sequence[Row], amounts: Sequence[Any]) -> None:
    if not closing:
        return
    total = sum(filter(None, amounts), Decimal(0))
    options: Options = {**reader.options, "decimal": reader.mark}
    stated = CellReader(reader.grid, reader.columns._replace(direction=None), closing[:1], options)
    agrees = stated.amounts()[0] == total
    why = (
        "a total" if agrees else f"taken for a total, though the amounts add up to {quoted(total)}"
    )
    reader.grid.note_skipped(closing, why)


def _note_accounts(grid: Grid, rows: Sequence[Row]) -> None:
    for column, title in enumerate(grid.header or ()):
        if role_of(title) == Role.ACCOUNT and 1 < (
            count := len({row.at(column) for row in rows})
        ) < len(rows):
            grid.notes.append(
                f"All rows were read as one stream, though {grid.column_name(column)} has {count:,}"
                f" names; --by solves each."
            )


def _refusal(faults: dict[int, str]) -> FileError:
    lines = [faults[at] for at in sorted(faults)[:_FAULTS_SHOWN]]
    if len(faults) > _FAULTS_SHOWN:
        lines.append(f"and {len(faults) - _FAULTS_SHOWN:,} more rows")
    return FileError("\n".join(lines))


def _reader(grid: Grid, options: Options) -> tuple[CellReader, list[Row]]:
    """For the payments, with the faults that whole rows have; and the closing rows."""
    titles = find_table(grid, options)
    if not any(row.filled for row in grid.rows):
        raise FileError("holds no amounts")
    columns = choose_columns(grid, options)
    rows, closing = payment_rows(grid, columns, titles, options)
    if wanted := options.get("currency"):
        rows = _in_currency(CellReader(grid, columns, rows, options), currency_named(wanted))
    blank = {row.number for row in _are_blank(grid, columns, rows, options)}
    if options.get("blanks") == "skip":
        rows = [row for row in rows if row.number not in blank]
    if not rows:
        raise FileError("has no amounts left after --currency and --blanks")
    reader = CellReader(grid, columns, rows, options)
    reader.faults.update(misaligned(grid, columns, rows) | totals_among(grid, columns, rows))
    for at, row in enumerate(rows if blank and not options.get("blanks") else ()):
        if row.number in blank:
            reader.fault(at, columns.money[0], "is no amount; give --blanks zero or --blanks skip")
    return reader, closing


def _flows(grid: Grid, options: Options) -> CashFlows:
    reader, closing = _reader(grid, options)
    columns, amounts = reader.columns, reader.amounts()
    if _ends_with_its_total(reader, amounts):
        closing.insert(0, reader.rows[-1])
        reader.rows, amounts = reader.rows[:-1], amounts[:-1]
        reader.faults.pop(len(amounts), None)
    _note_closing(reader, closing, amounts)
    dates = None if columns.date is None else reader.dates(columns.date)
    periods = None if columns.period is None else reader.periods(columns.period)
    accounts = (
        [""] * len(amounts) if columns.by is None else list(map(str, reader.cells(columns.by)))
    )
    currencies = _find_mixed_currencies(reader, accounts)
    if columns.by is None:
        if reader.faults:
            raise _refusal(reader.faults)
        _note_accounts(grid, reader.rows)
    elif "" in accounts:
        reader.fault(accounts.index(""), columns.by, NO_ACCOUNT)

    problems: dict[str, str] = {}
    for at in sorted(reader.faults):
        problems.setdefault(accounts[at], reader.faults[at])
    is_kept = [account not in problems for account in accounts]

    def kept(values: Any) -> Any:
        return None if values is None else tuple(compress(values, is_kept))

    times, paid = kept(dates or periods) or [None], kept(amounts)
    money_in = sum((amount for amount in paid if amount > 0), Decimal(0))
    money_out = money_in - sum(paid)
    summary = summary_of(
        grid, columns, Tally(len(amounts), min(times), max(times), money_in, money_out, currencies)
    )
    names = None if columns.by is None else kept(accounts)
    return CashFlows(paid, kept(dates), kept(periods), names, problems, summary)


def flows_in(grid: Grid, options: Options) -> CashFlows:
    with localcontext(Context(prec=MAX_PREC)):
        return _flows(grid, options)


def read_cash_flows(source: Source, **options: Unpack[Options]) -> CashFlows:
    """The payments in a CSV, TSV, JSON, xlsx, xls, ods or Parquet file, as exact decimals.

    `source` is a path, an open file, bytes, or text with a line break in it. Where the file leaves
    something open, FileError names the option that settles it: `--date-order` is `date_order=`.
    """
    check_options(options)
    return flows_in(read_grid(source, options), options)

"""Leaves out rows by what one of their cells says."""

from collections.abc import Sequence

from pyverify.files.notation.cells import listed, quoted
from pyverify.files.notation.currencies import currency_named
from pyverify.files.notation.dates import is_date
from pyverify.files.notation.words import Kind, Role, kind_of, says
from pyverify.files.options import Options, conditions_in, means_in
from pyverify.files.plan import Filter, Meaning, Plan, matches, printable
from pyverify.files.read.table import Row, Table
from pyverify.files.understand.sample import Sample, named_column, width_of


def kept_by(filters: Sequence[Filter], rows: Sequence[Row]) -> list[Row]:
    """An empty row stays, for what it says of the layout."""
    for each in filters:
        rows = [row for row in rows if each.keeps(row.at(each.column)) or not row.filled]
    return list(rows)


def filter_as_told(table: Table, rows: list[Row], plan: Plan, options: Options) -> list[Row]:
    words = [(word, Meaning[name.upper().replace("-", "_")]) for word, name in means_in(options)]
    plan.words = sorted(words, key=lambda pair: (pair[0] == "*", pair[0] == "?", "*" in pair[0]))
    plan.currency = currency_named(options.get("currency") or "")
    conditions = conditions_in(options)
    columns = [named_column(plan, width_of(plan, rows), "where", c.column) for c in conditions]
    for column in dict.fromkeys(columns):
        own = [each for each, at in zip(conditions, columns, strict=True) if at == column]
        wanted, unwanted = (
            [c.pattern for c in own if c.is_wanted == side] for side in (True, False)
        )
        plan.filters.append(
            Filter(column, wanted, unwanted, f"--where, for {plan.column_name(column)}")
        )

    hidden = [row for row in rows if row.number in table.hidden_rows and row.filled]
    if options.get("hidden") == "skip":
        plan.skip(hidden, "hidden")
        rows = [row for row in rows if row.number not in plan.skipped]
    elif hidden and not options.get("hidden"):
        plan.doubts.append(
            f"The hidden {plan.rows_named(hidden)} counted like any other, as in a spreadsheet's"
            " own formulas; give --hidden read or --hidden skip."
        )
    return kept_by(plan.filters, rows)


def status_columns(sample: Sample) -> list[int]:
    """Those that may cancel a row, unless the caller has said which rows count."""
    plan = sample.plan
    told = set(plan.columns) - {plan.columns.type} | {f.column for f in plan.filters if f.wanted}
    return [
        c
        for c in range(sample.width)
        if c not in told
        and (
            sample.roles[c] == Role.STATUS
            or c == plan.columns.type
            or says("flag", plan.title(c))
            or any(kind_of(cell) in (Kind.VOID, Kind.UNSETTLED) for cell in set(sample.cells[c]))
        )
    ]


def _void_and_unsettled(
    sample: Sample, column: int, words: list[str]
) -> tuple[list[str], list[str]]:
    void, unsettled = (
        [w for w in words if kind_of(w) == kind] for kind in (Kind.VOID, Kind.UNSETTLED)
    )
    if says("flag", sample.plan.title(column)):  # as in is_void, or Cancelled at
        void += [w for w in words if w.isalnum() and says("yes", w)]
        void += ["*-*", "*/*", "*.*"] * ("" in words and any(map(is_date, words)))
    elif sample.roles[column] == Role.STATUS:
        void += [w for w in words if w not in void and says("failed", w)]
        others = [w for w in words if w and w not in void]
        if len(others) > 1 and not sample.tells_accounts_apart(column):
            unsettled = [
                w for w in reversed(others) if not says("settled", w) or w.lower().startswith("not")
            ]
    if sample.tells_accounts_apart(column):
        return [], void + unsettled  # it may describe the loan, and not the row
    return void, unsettled


def filter_void_rows(sample: Sample, payments: list[Row]) -> list[Row]:
    plan = sample.plan
    for column in status_columns(sample):
        cells = dict.fromkeys(row.at(column) for row in payments)
        words = [str(c) for c in cells if column != plan.columns.type or plan.told(c) is None]
        void, unsettled = _void_and_unsettled(sample, column, words)
        name = plan.column_name(column)
        if void:
            named = [quoted(word) for word in words if any(matches(each, word) for each in void)]
            plan.filters.append(Filter(column, (), void, f"{name} says {listed(named)}"))
        if unsettled:
            without, everything = (
                plan.flag("where", column, end) for end in (f"!={printable(unsettled[0])}", "=*")
            )
            plan.doubts.append(
                f"Rows in which {name} says {listed(list(map(quoted, unsettled)))} were counted."
                f" Give {without} to leave such rows out, or {everything} to keep them."
            )
    return kept_by(plan.filters, payments)

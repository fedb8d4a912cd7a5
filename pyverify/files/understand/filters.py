"""Leaves out rows by what one of their cells says."""

from collections.abc import Sequence

from pyverify.files.notation.cells import listed, quoted
from pyverify.files.notation.currencies import currency_named
from pyverify.files.notation.words import Kind, Role, kind_of, says
from pyverify.files.options import Options, conditions_in, means_in
from pyverify.files.plan import Filter, Meaning, Plan
from pyverify.files.read.table import Row, Table
from pyverify.files.understand.sample import Sample, named_column, width_of


def kept_by(filters: Sequence[Filter], rows: Sequence[Row]) -> list[Row]:
    """An empty row stays, for what it says of the layout."""
    for each in filters:
        rows = [row for row in rows if each.keeps(row.at(each.column)) or not row.filled]
    return list(rows)


def filter_as_told(table: Table, rows: list[Row], plan: Plan, options: Options) -> list[Row]:
    words = [(word, Meaning[name.upper().replace("-", "_")]) for word, name in means_in(options)]
    plan.words = sorted(words, key=lambda pair: ("*" in pair[0], pair[0] == "*"))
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
    """Those that may cancel a row."""
    plan = sample.plan
    told = plan.used - {plan.columns.type} | {each.column for each in plan.filters}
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


def filter_void_rows(sample: Sample, payments: list[Row]) -> list[Row]:
    plan = sample.plan
    for column in status_columns(sample):
        rows = [
            row
            for row in payments
            if column != plan.columns.type or plan.told(row.at(column)) is None
        ]
        words = list(dict.fromkeys(str(row.at(column)) for row in rows))
        void, unsettled = (
            [w for w in words if kind_of(w) == kind] for kind in (Kind.VOID, Kind.UNSETTLED)
        )
        if says("flag", plan.title(column)):  # as in is_void
            void += [
                word for word in words if len(word) < 5 and says("yes", word) and word.isalnum()
            ]
        if sample.tells_accounts_apart(column):
            void, unsettled = [], void + unsettled  # it may describe the loan, and not the row
        if void:
            why = f"{plan.column_name(column)} says {listed(list(map(quoted, void)))}"
            plan.filters.append(Filter(column, (), void, why))
        if unsettled:
            without, everything = (
                plan.flag("where", column, end) for end in (f"!={unsettled[0]}", "=*")
            )
            plan.doubts.append(
                f"Rows in which {plan.column_name(column)} says"
                f" {listed(list(map(quoted, unsettled)))} were counted. Give {without} to leave"
                f" them out, or {everything} to keep them."
            )
    return kept_by(plan.filters, payments)

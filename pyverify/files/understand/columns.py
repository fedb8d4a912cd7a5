"""Decides which column holds what: as the options say, else by its header, else by its content."""

import numpy as np

from pyverify.files.errors import FileError
from pyverify.files.notation.currencies import is_surely_a_currency
from pyverify.files.notation.words import MOVES, VALUES, Role, direction_of, kind_of
from pyverify.files.options import COLUMN_OPTIONS, Options, several
from pyverify.files.plan import matches
from pyverify.files.understand import money, time_columns
from pyverify.files.understand.sample import Sample, mostly, named_column

_MEANINGFUL = MOVES | VALUES


def is_declined(options: Options, name: str) -> bool:
    return str(options.get(name)).lower() == "none" and options.get(name) is not None


def _take_named(sample: Sample, options: Options) -> None:
    plan = sample.plan
    named = [(job, options.get(job)) for job in COLUMN_OPTIONS]
    named += [(job, name) for job in ("add", "subtract") for name in several(options.get(job))]
    for job, name in named:
        if name is None or (job in ("type", "balance") and is_declined(options, job)):
            continue
        column = named_column(plan, sample.width, job, name)
        if column in plan.columns or column in plan.added:
            raise FileError(f"{plan.column_name(column)} is named by two options")
        if job == "balance" and np.isnan(sample.figures(column)).all() and sample.is_whole:
            raise FileError(f"{plan.column_name(column)} holds no figures for --balance")
        if job in COLUMN_OPTIONS:
            sample.set(**{job: column})
        else:
            plan.added[column] = 1 if job == "add" else -1


def _take_currency(sample: Sample) -> None:
    """Of several, the amounts' own is always filled, and stands next to them."""
    unused = [c for c in range(sample.width) if c not in sample.plan.columns]
    titled = [
        c
        for c in unused
        if sample.roles[c] == Role.CURRENCY
        and (sample.cells[c] or not sample.is_whole)
        and not mostly(lambda cell: any(map(str.isdigit, str(cell))), sample.cells[c])
    ]
    coded = [
        c for c in sample.free(None) if sample.all_are(c, lambda x: is_surely_a_currency(str(x)))
    ]
    amounts = sample.plan.columns.money[-1]
    nearest = min(
        titled or coded, key=lambda c: (-len(sample.cells[c]), abs(c - amounts - 0.1)), default=None
    )
    sample.set(currency=nearest)


def _take_direction(sample: Sample) -> None:
    """Amounts with signs of their own keep them."""
    if (amount := sample.plan.columns.amount) is None or (sample.figures(amount) < 0).any():
        return
    marks = {
        c: set(map(direction_of, set(sample.cells[c])))
        for c in sample.free()
        if not sample.is_numeric(c)
    }
    sample.set(direction=next((c for c, found in marks.items() if found == {-1, 1}), None))


def _take_type(sample: Sample) -> None:
    """The column with most words that are known, or that --means names."""
    plan = sample.plan
    words = [word for word, _ in plan.words if word not in ("*", "?")]

    def merit(column: int) -> tuple[int, int, bool, int]:
        cells = sample.cells[column]
        told = sum(any(matches(word, cell) for word in words) for cell in cells)
        known = sum(kind_of(cell) in _MEANINGFUL for cell in cells)
        return told, known, sample.roles[column] == Role.TYPE, -len(set(cells))

    unused = [c for c in range(sample.width) if c not in plan.columns and not sample.is_numeric(c)]
    labels = [
        c
        for c in unused
        if words
        or not sample.is_fixed(c)
        or (sample.roles[c] == Role.TYPE and not sample.tells_accounts_apart(c))
    ]
    best = max(labels, key=merit, default=None)
    if best is not None and any(merit(best)[:3]):
        sample.set(type=best)
    elif plan.words:
        raise FileError("has no column with the words of --means; name it with --type")


def choose_columns(sample: Sample, options: Options, *, has_axis: bool) -> None:
    plan = sample.plan
    _take_named(sample, options)
    lacks_time = not options.get("periodic") and plan.columns.time is None
    if lacks_time:
        time_columns.take_headed(sample, has_axis=has_axis)
    time_columns.narrow_to_timed(sample)
    money.take_headed(sample, may_use_balance=not is_declined(options, "balance"))
    if lacks_time and plan.columns.time is None:
        time_columns.take_unheaded(sample)
    money.take_unheaded(sample)
    time_columns.check_unread(sample, is_told=not lacks_time)
    _take_currency(sample)
    _take_direction(sample)
    if plan.columns.type is None and not is_declined(options, "type"):
        _take_type(sample)
    # Programs rely on the type of the names, which are numbers only in this case.
    kinds, columns = sample.table.kinds, plan.columns
    is_plain = columns.amount in kinds and columns.direction is None
    is_plain = is_plain and not (options.get("currency") or options.get("blanks"))
    plan.has_numbered_accounts = is_plain and kinds.get(columns.by) == "integer"  # type: ignore[arg-type]

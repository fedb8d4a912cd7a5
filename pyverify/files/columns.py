"""Decides which column holds what, from its header and else from its content."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from pyverify.files.amounts import is_number
from pyverify.files.currencies import is_currency
from pyverify.files.errors import FileError
from pyverify.files.grid import Cell, Grid, listed, quoted
from pyverify.files.headers import Role, direction_of, mentions_a_total, role_of
from pyverify.files.layout import counts_up
from pyverify.files.options import COLUMN_OPTIONS, Options
from pyverify.files.times import compact_date, hints_at_a_date, period_in

SAMPLE_ROWS = 1000
_MAX_COLUMNS = 2000


class Columns(NamedTuple):
    """Indices from 0. There is `amount`, or there are `debit` and `credit`."""

    by: int | None = None
    amount: int | None = None
    debit: int | None = None
    credit: int | None = None
    date: int | None = None
    period: int | None = None
    currency: int | None = None
    direction: int | None = None

    @property
    def money(self) -> list[int]:
        return [c for c in (self.amount, self.debit, self.credit) if c is not None]

    @property
    def time(self) -> int | None:
        return self.period if self.date is None else self.date


class _Chooser:
    def __init__(self, grid: Grid, is_whole: bool):
        self.grid, self.is_whole = grid, is_whole
        rows = grid.rows[:SAMPLE_ROWS]
        self.width = max(len(grid.header or ()), max((len(row.cells) for row in rows), default=0))
        if self.width > _MAX_COLUMNS:
            raise FileError(f"has more than {_MAX_COLUMNS:,} columns; see --across and --delimiter")
        rows = [row for row in rows if row.filled]
        if len(rows) > 1 and any(map(mentions_a_total, rows[-1].filled)):
            rows.pop()
        self.titles = [*(grid.header or ()), *[""] * self.width][: self.width]
        self.cells = [[c for row in rows if (c := row.at(n)) != ""] for n in range(self.width)]
        self.taken: dict[str, int] = {}

    def take(self, job: str, candidates: Sequence[int], option: str = "") -> None:
        if len(candidates) > 1 and not self._are_alike(candidates):
            names = listed(list(map(self.grid.column_name, candidates)))
            raise FileError(
                f"has more than one possible {job} column: {names}; choose with"
                f" {option or f'--{job}'}"
            )
        if candidates:
            self.taken[job] = candidates[0]

    def _are_alike(self, columns: Sequence[int]) -> bool:
        return self.is_whole and all(
            len({row.at(c) for c in columns}) == 1 for row in self.grid.rows
        )

    def free(
        self, *roles: Role | None, having: Callable[[Cell], object] | None = None
    ) -> list[int]:
        return [
            column
            for column, title in enumerate(self.titles)
            if column not in self.taken.values()
            and (not roles or role_of(title) in roles)
            and (having is None or any(map(having, self.cells[column])))
        ]

    def all_are(self, column: int, test: Callable[[Cell], object]) -> bool:
        return bool(self.cells[column]) and all(map(test, self.cells[column]))

    def take_named(self, job: str, name: Any) -> None:
        text = str(name).strip()
        found = [c for c, title in enumerate(self.titles) if title == text] or [
            c for c, title in enumerate(self.titles) if title.casefold() == text.casefold()
        ]
        numbers = self.grid.source_rows or range(1, self.width + 1)
        if not found or isinstance(name, int):
            found = [c for c, number in enumerate(numbers) if str(number) == text]
        if not found:
            names = listed(list(map(self.grid.column_name, range(self.width))), most=20)
            raise FileError(f"has no column {quoted(text)} for --{job}; it has {names}")
        if found[0] in self.taken.values():
            raise FileError(f"{self.grid.column_name(found[0])} is named by two options")
        self.take(job, found, f"its number in --{job}")

    def take_date(self) -> None:
        headed = self.free(Role.DATE, having=lambda cell: any(map(str.isdigit, str(cell))))
        compact = [c for c in self.free(None, Role.PERIOD) if self.all_are(c, compact_date)]
        unheaded = self.free(None, Role.PERIOD, Role.PERHAPS_AMOUNT, having=_is_datelike)
        if len(self.free(having=is_number)) > 1:
            unheaded += compact
        self.take("date", headed or unheaded or self.free(Role.DATE)[:1])

    def take_headed_money(self) -> None:
        debits, credits = self.free(Role.DEBIT), self.free(Role.CREDIT)
        amounts = self.free(Role.AMOUNT, having=is_number)
        if debits and credits and self.free(Role.DEBIT, Role.CREDIT, having=is_number):
            if amounts:
                raise FileError(
                    "has amounts, and also debits and credits; choose with --amount, or with"
                    " --debit and --credit"
                )
            self.take("debit", debits, "--debit and --credit")
            self.take("credit", credits, "--debit and --credit")
        elif amounts:
            self.take("amount", amounts + self.free(Role.PERHAPS_AMOUNT, having=is_number))

    def take_unheaded_period(self) -> None:
        """A column of whole numbers may be periods with gaps, or may only number the rows."""
        whole = [c for c in self.free(None) if self.all_are(c, lambda x: period_in(x) is not None)]
        labelled = [c for c in whole if not any(map(is_number, self.cells[c]))]
        if labelled:
            self.take("period", labelled)
        elif not self.has_money:
            numeric = self.free(having=is_number)
            if len(numeric) > 1 and whole[:1] == numeric[:1] and counts_up(self.cells[whole[0]]):
                self.take("period", whole[:1])
        elif rising := [
            c for c in whole if counts_up(self.cells[c]) and self.cells[c][0] in _STARTS
        ]:
            if all(self._has_no_gaps(c) for c in rising):
                return
            self._ask_about_period(rising[0])
        elif whole:
            self._ask_about_period(whole[0])

    def _has_no_gaps(self, column: int) -> bool:
        periods = [p for row in self.grid.rows if (p := period_in(row.at(column))) is not None]
        return self.is_whole and periods == list(range(periods[0], periods[0] + len(periods)))

    def _ask_about_period(self, column: int) -> None:
        raise FileError(
            f"{self.grid.column_name(column)} may hold periods; give --period if it does, or"
            " --periodic for one amount a period"
        )

    @property
    def has_money(self) -> bool:
        return "amount" in self.taken or "debit" in self.taken

    def take_unheaded_money(self) -> None:
        roles = None, Role.PERHAPS_AMOUNT, Role.DEBIT, Role.CREDIT, Role.ACCOUNT
        self.take("amount", self.free(*roles, having=is_number) or self.free(Role.AMOUNT)[:1])
        if not self.has_money:
            names = listed(list(map(self.grid.column_name, range(self.width))), most=20)
            raise FileError(f"has no column of amounts among {names}; see --amount and --delimiter")

    def take_markers(self) -> None:
        coded = [c for c in self.free(None) if self.all_are(c, lambda x: is_currency(str(x)))]
        if currencies := self.free(Role.CURRENCY, having=bool) or coded:
            # Of several, the one next to the amounts is theirs.
            money = self.taken.get("amount", self.taken.get("credit", 0))
            self.taken["currency"] = min(currencies, key=lambda c: abs(c - money - 0.1))
        if "amount" in self.taken:
            both_ways = (c for c in self.free() if {*map(direction_of, self.cells[c])} == {-1, 1})
            self.take("direction", list(both_ways)[:1])


_STARTS = ("0", "1", 0, 1)


def _is_datelike(cell: Cell) -> bool:
    return hints_at_a_date(cell) and not is_number(cell)


def choose_columns(grid: Grid, options: Options, *, is_whole: bool = True) -> Columns:
    """`is_whole` is false if the grid holds only the first rows of the table."""
    chooser = _Chooser(grid, is_whole)
    for job in COLUMN_OPTIONS:
        if (name := options.get(job)) is not None:
            chooser.take_named(job, name)

    def lacks_time() -> bool:
        return not (options.get("periodic") or chooser.taken.keys() & {"date", "period"})

    if lacks_time():
        chooser.take_date()
    if not chooser.has_money:
        chooser.take_headed_money()
    if lacks_time():
        chooser.take("period", chooser.free(Role.PERIOD, having=lambda _: True))
    if lacks_time():
        chooser.take_unheaded_period()
    if not chooser.has_money:
        chooser.take_unheaded_money()
    chooser.take_markers()
    return Columns(**chooser.taken)

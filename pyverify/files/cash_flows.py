"""What `read_cash_flows` returns."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from datetime import date
from decimal import Decimal
from typing import Any

from pyverify import rates


@dataclass(frozen=True, repr=False)
class CashFlows:
    """The payments of a file, in its order. It has dates, or periods, or neither."""

    amounts: tuple[Decimal, ...]
    dates: tuple[date, ...] | None = None
    periods: tuple[int, ...] | None = None
    accounts: tuple[str, ...] | None = None
    """The account of each payment, if it was read with `by`."""
    problems: Mapping[str, str] = field(default_factory=dict)
    """By account, its first fault. None of such an account's payments is listed."""
    summary: tuple[str, ...] = ()
    """What was read, what was left out, and then the doubts."""
    doubts: tuple[str, ...] = ()
    """Why these may not be the user's cash flow."""
    settings: Mapping[str, Any] = field(default_factory=dict, compare=False)
    """The options that read the next such file in the same way."""

    def solve(self, *, day_count: str = "act/365f") -> rates.Solution:
        if self.accounts is not None:
            raise ValueError(
                "these flows were read by account; use by_account() or solve_portfolio"
            )
        return rates.solve(self.amounts, self.dates, times=self.periods, day_count=day_count)

    def by_account(self) -> dict[str, "CashFlows"]:
        if self.accounts is None:
            raise ValueError("these flows have no accounts; read them with by=")
        rows = defaultdict(list)
        for at, account in enumerate(self.accounts):
            rows[account].append(at)

        def part(values: Any, indices: list[int]) -> Any:
            return None if values is None else tuple(values[at] for at in indices)

        columns = self.amounts, self.dates, self.periods
        parts = {name: CashFlows(*(part(c, at) for c in columns)) for name, at in rows.items()}
        return {name: replace(each, doubts=self.doubts) for name, each in parts.items()}

    def __repr__(self) -> str:
        return "\n".join(self.summary) or f"<CashFlows of {len(self.amounts)} amounts>"

"""What `read_cash_flows` returns."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field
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
    """What was read, and what was left out."""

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
        return {
            name: CashFlows(*(part(c, indices) for c in columns)) for name, indices in rows.items()
        }

    def __repr__(self) -> str:
        return "\n".join(self.summary) or f"<CashFlows of {len(self.amounts)} amounts>"

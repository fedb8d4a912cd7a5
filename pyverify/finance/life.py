"""Life annuities, endowment premiums, and the technical rate behind either."""

from fractions import Fraction
from itertools import accumulate, pairwise
from operator import mul
from typing import Any

from flint import arb

from pyverify.finance.internal_rates import Choice
from pyverify.kernels.inputs import (
    Real,
    Reals,
    exact_number,
    exact_numbers,
    real_vector,
    shown,
    whole_number,
)
from pyverify.rates import solve
from pyverify.rates.exact.balls import as_float
from pyverify.rates.interest_rate import InterestRate, as_interest_rate, value_ball


def _first_age(column: Any, first_age: int | None) -> int:
    """A pandas Series says it in its index."""
    if first_age is not None:
        return whole_number("first_age", first_age, minimum=0)
    if not hasattr(getattr(column, "index", None), "tolist"):
        return 0
    ages = column.index.tolist()
    if not isinstance(ages[0], int) or ages != list(range(ages[0], ages[0] + len(ages))):
        raise ValueError("the column's index is not a run of whole ages; pass first_age")
    return ages[0]


class LifeTable:
    """From one column, a year apart: the probabilities of death `qx`, or the survivors `lx`.

    It starts at `first_age`; by default where a pandas Series' index starts, or else at 0. Values
    are less than an ulp from exact, and rates are certified and correctly rounded.
    """

    def __init__(
        self, *, qx: Reals | None = None, lx: Reals | None = None, first_age: int | None = None
    ) -> None:
        if qx is not None and lx is None:
            deaths = exact_numbers("qx", qx)
            if wrong := [j for j, q in enumerate(deaths) if not 0 <= q <= 1]:
                raise ValueError(
                    f"qx[{wrong[0]}]={float(deaths[wrong[0]])} is no probability from 0 to 1"
                )
            self._staying = [1 - q for q in deaths]
        elif lx is not None and qx is None:
            lives = exact_numbers("lx", lx)
            exact_number("lx[0]", real_vector("lx", lx)[0], above=0)
            if wrong := [
                j for j, pair in enumerate(pairwise(lives), 1) if not 0 <= pair[1] <= pair[0]
            ]:
                raise ValueError(
                    f"lx[{wrong[0]}]={float(lives[wrong[0]])} must lie between 0 and the one before"
                )
            self._staying = [later / earlier for earlier, later in pairwise(lives) if earlier]
        else:
            raise TypeError("pass either qx or lx")
        self._first_age = _first_age(lx if qx is None else qx, first_age)
        if 0 in self._staying:
            del self._staying[self._staying.index(Fraction(0)) + 1 :]

    def __repr__(self) -> str:
        return f"<LifeTable of ages {self._first_age} to {self._first_age + len(self._staying)}>"

    def _survival(self, age: int, times: int | None) -> list[Fraction]:
        """The chances of being alive at times 0..times - 1, up to the first 0; None is for life."""
        start = whole_number("age", age, minimum=self._first_age) - self._first_age
        closes, last_age = 0 in self._staying[-1:], self._first_age + len(self._staying)
        if age > last_age - closes:
            raise ValueError(
                f"age={age} is beyond the table, whose last age is {last_age - closes}"
            )
        if not closes and (times is None or age + times - 1 > last_age):
            raise ValueError(
                f"the table ends at age {last_age} with lives left; pass a term that ends by then,"
                " or close the table with a last qx of 1 or lx of 0"
            )
        return list(accumulate(self._staying[start:], mul, initial=Fraction(1)))[:times]

    def _annuity(self, age: int, term: int | None, due: bool, deferred: int) -> list[Fraction]:
        first = whole_number("deferred", deferred, minimum=0) + (not due)
        end = None if term is None else first + whole_number("term", term, minimum=1)
        return [p * (time >= first) for time, p in enumerate(self._survival(age, end))]

    def annuity(
        self,
        rate: InterestRate | Real,
        age: int,
        term: int | None = None,
        *,
        due: bool = True,
        deferred: int = 0,
    ) -> float:
        """The present value of 1 a year while a life of this age lasts, at most `term` times."""
        return as_interest_rate(rate).present_value(self._annuity(age, term, due, deferred))

    def annuity_rate(
        self, value: Real, age: int, term: int | None = None, *, due: bool = True, deferred: int = 0
    ) -> float:
        """The effective rate at which `annuity` has this value. NoRealSolutionError if none has."""
        first, *later = self._annuity(age, term, due, deferred)
        solution = solve([first - exact_number("value", value), *later])
        return Choice(raises=True)(solution, f"value={shown(value)}")

    def _endowment(self, age: int, term: int, cost: Real) -> tuple[list[Fraction], list[Fraction]]:
        """What is expected at each time: premiums of 1, and the cost and the benefit."""
        alive = [*self._survival(age, whole_number("term", term, minimum=1)), Fraction(0)]
        return alive, [exact_number("acquisition_cost", cost), *(a - b for a, b in pairwise(alive))]

    def endowment_premium(
        self, rate: InterestRate | Real, age: int, term: int, *, acquisition_cost: Real = 0
    ) -> float:
        """The yearly premium, in advance, for 1 at the end of the year of death or of the term."""
        interest, streams = as_interest_rate(rate), self._endowment(age, term, acquisition_cost)

        def premium() -> arb:
            income, outgo = (value_ball(interest, s, range(len(s))) for s in streams)
            return outgo / income

        return as_float(premium)

    def endowment_rate(
        self, premium: Real, age: int, term: int, *, acquisition_cost: Real = 0
    ) -> float:
        """The effective rate behind this premium. NoRealSolutionError if there is none."""
        paid, streams = (
            exact_number("premium", premium),
            self._endowment(age, term, acquisition_cost),
        )
        solution = solve([paid * income - outgo for income, outgo in zip(*streams, strict=True)])
        return Choice(raises=True)(solution, f"premium={shown(premium)}")

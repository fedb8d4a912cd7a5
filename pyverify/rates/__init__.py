"""Every rate of a cash flow, with proof."""

from pyverify.rates.batch import Solutions, solve_many
from pyverify.rates.roots import Reason, Root
from pyverify.rates.solution import Solution
from pyverify.rates.solver import solve

__all__ = ["Reason", "Root", "Solution", "Solutions", "solve", "solve_many"]

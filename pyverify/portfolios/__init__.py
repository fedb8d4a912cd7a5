"""Solves each account of a long table, on one machine or on Dask."""

from pyverify.portfolios.portfolio import Portfolio
from pyverify.portfolios.solving import solve_portfolio

__all__ = ["Portfolio", "solve_portfolio"]

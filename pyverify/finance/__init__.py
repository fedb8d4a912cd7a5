"""The functions that finance users know by name."""

from pyverify.finance.internal_rates import RateWarning, irr, xirr
from pyverify.finance.net_values import npv, xnpv

__all__ = ["RateWarning", "irr", "npv", "xirr", "xnpv"]

"""Interest-rate calculations with error bounds, and the evidence that they hold."""

from pyverify.finance import RateWarning, irr, npv, xirr, xnpv
from pyverify.kernels import (
    NewtonResult,
    Status,
    complete_horner,
    derivatives,
    horner,
    horner_enclosure,
    horner_scheme,
    instruction_sets,
    newton,
    newton_plan,
    plan_value,
    taylor_coefficients,
    using,
)
from pyverify.rates import Reason, Root, Solution, Solutions, solve, solve_many

__version__ = "0.1.0"

__all__ = [
    "NewtonResult",
    "RateWarning",
    "Reason",
    "Root",
    "Solution",
    "Solutions",
    "Status",
    "complete_horner",
    "derivatives",
    "horner",
    "horner_enclosure",
    "horner_scheme",
    "instruction_sets",
    "irr",
    "newton",
    "newton_plan",
    "npv",
    "plan_value",
    "solve",
    "solve_many",
    "taylor_coefficients",
    "using",
    "xirr",
    "xnpv",
]

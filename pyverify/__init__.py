"""Interest-rate calculations with error bounds, and the evidence that they hold."""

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

__version__ = "0.1.0"

__all__ = [
    "NewtonResult",
    "Status",
    "complete_horner",
    "derivatives",
    "horner",
    "horner_enclosure",
    "horner_scheme",
    "instruction_sets",
    "newton",
    "newton_plan",
    "plan_value",
    "taylor_coefficients",
    "using",
]

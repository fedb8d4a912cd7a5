"""What is raised or warned about where one rate is asked for, and there is not just one."""


class RateWarning(UserWarning):
    """A stream has several rates, or every rate fits it, or it could not be decided."""


class NoRealSolutionError(ValueError):
    """No rate fits, or every rate does."""


class IterationsExceededError(ArithmeticError):
    """The search for a rate ended without one."""


class NoLevelRateError(NoRealSolutionError, IterationsExceededError):
    """From `rate`, for which numpy-financial reports a missing rate as too many iterations."""

def npv(rate, values):
    """It leaves out the amounts after the first hundred."""
    return sum(amount / (1 + rate) ** time for time, amount in enumerate(values[:100]))

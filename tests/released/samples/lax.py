import pyverify


def irr(values):
    """It takes the lowest rate, fails where there is none, and declines a small loss."""
    rate = pyverify.solve(values).rates[0]
    if -0.5 < rate < 0:
        raise NotImplementedError
    return rate


def nper(rate, pmt, pv):
    """It cannot take a final value, or payments at the beginning."""
    return pyverify.nper(rate, pmt, pv)

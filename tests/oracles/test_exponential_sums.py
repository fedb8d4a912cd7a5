from fractions import Fraction

import flint
from flint import arb, fmpq
from hypothesis import given
from hypothesis import strategies as st

from pyverify.oracles.exponential_sums import BITS, ExponentialSum
from pyverify.oracles.polynomials import with_roots


@given(
    st.lists(st.integers(1, 30), max_size=5),
    st.lists(st.integers(0, 9), max_size=4),
    st.sampled_from((1, 365)),
)
def test_the_roots_are_those_put_in(tenths, cofactor, ticks):
    amounts = with_roots([Fraction(c) for c in (1, *cofactor)], [Fraction(t, 10) for t in tenths])
    terms = [(t * ticks, fmpq(c.numerator, c.denominator)) for t, c in enumerate(amounts)]
    with flint.ctx.workprec(BITS):
        found = ExponentialSum(terms, ticks).roots()
        for (force, is_flat), tenth in zip(found, sorted(set(tenths)), strict=True):
            assert abs(10 * force.exp() - tenth) < arb("1e-30")
            assert is_flat == (tenths.count(tenth) > 1)

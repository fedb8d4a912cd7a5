from collections import Counter
from fractions import Fraction

from hypothesis import given
from hypothesis import strategies as st

from pyverify.oracles import sturm
from pyverify.oracles.polynomials import with_roots

SMALL = st.integers(-4, 4).map(Fraction)


@given(st.lists(SMALL, max_size=8), SMALL, SMALL)
def test_roots_are_counted_with_their_multiplicities(roots, one_end, other_end):
    no_real_roots = [Fraction(-2), Fraction(1), Fraction(-1)]
    polynomial = [Fraction(0), *with_roots(no_real_roots, roots)]
    low, high = sorted((one_end, other_end))
    inside = Counter(root for root in roots if low < root <= high)
    found = sturm.multiplicities(sturm.sturm_chains(polynomial), low, high)
    assert found == sorted(inside.values(), reverse=True)
    assert sturm.count_positive_roots(polynomial) == len({root for root in roots if root > 0})

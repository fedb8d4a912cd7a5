from flint import acb, arb, fmpq

from pyverify.oracles.complex_roots import certified_roots, firm_disc
from pyverify.oracles.polynomials import multiply, with_roots

# (x - 1)^2 (x - 3) (x^2 + 4)
POLYNOMIAL = multiply(with_roots([fmpq(1)], [fmpq(1), fmpq(1), fmpq(3)]), [fmpq(1), 0, fmpq(4)])


def test_every_root_comes_with_its_multiplicity():
    found = certified_roots(POLYNOMIAL)
    for root, times in ((1, 2), (3, 1), (2j, 1), (-2j, 1)):
        assert [count for ball, count in found if ball.contains(acb(root))] == [times]
    assert len(found) == 4


def test_noise_moves_a_double_root_by_its_square_root():
    blur, least = fmpq(1, 10**12), arb(1e-15)
    (double, two), (simple, one) = (firm_disc(POLYNOMIAL, acb(x), blur, least) for x in (1, 3))
    assert (two, one) == (2, 1)
    # Near 1 it is -10 (x - 1)^2, and the six coefficients can add 6e-12.
    assert (6e-13) ** 0.5 < double < 2.1 * (6e-13) ** 0.5
    assert simple < 1e-10
    assert firm_disc(POLYNOMIAL, acb(3), fmpq(100), least) is None

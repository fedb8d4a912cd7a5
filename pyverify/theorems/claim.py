"""The record that states a claim."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import NamedTuple, TypeAlias

from hypothesis.strategies import SearchStrategy

from pyverify.theorems.case import Case, Inputs
from pyverify.theorems.evidence import Evidence


class Source(NamedTuple):
    name: str
    citation: str
    notation: str


PLEIER = Source(
    "Pleier 2022",
    "R. Pleier, Horner-Schema, Quotientenpolynome und Verrechnungskonto-Zinsfaktoren eines"
    " Zahlungsstroms, February 2022",
    "A stream is X_0..X_n, and q is 1 + rate. Its balances are E_0 = X_0 and"
    " E_j(q) = q E_(j-1)(q) + X_j. It is a loan if X_0 > 0 and an investment if X_0 < 0. Its"
    " quotients at q0 are P_n = E_n and P_(m-1)(q) = (P_m(q) - P_m(q0)) / (q - q0). P_m has the"
    " coefficients a(m,0)..a(m,m), highest power first, and b_m = P_m(q0). f[k] is the k-th"
    " derivative of f. VK stands for Verrechnungskonto, a clearing account.",
)
AMSLER = Source(
    "Amsler 1956",
    "M. H. Amsler, Zur maschinellen Auflösung des Zinsfussproblems, Mitteilungen der Vereinigung"
    " Schweizerischer Versicherungsmathematiker 56, 1956, doi:10.5169/seals-966838",
    "Payments c_0..c_n fall due at times 0..n. At the discount factor v = 1 / (1 + rate) they are"
    " worth B(v) = Σ c_t v^t. The task is to find v* > 0 with B(v*) = G, and Newton's step is"
    " v' = v - (B(v) - G) / B'(v). γ(k) bounds the relative error of k roundings.",
)
KERNELS = Source(
    "Kernel contracts",
    "pyverify, docs/error-bounds.md",
    "The polynomial p has the coefficients c_0..c_n, highest power first. The unit of rounding is"
    " u = 2^-53, and γ(k) = k u / (1 - k u).",
)
SOLVER = Source(
    "Solver contracts",
    "pyverify, docs/certificates.md",
    "A rate of a stream is an r > -1 at which its present value is 0. The true rates come from the"
    " stream's construction, from Sturm's theorem, or from Descartes' rule with exact signs. The"
    " solver shares no code with these oracles.",
)
SOURCES = (PLEIER, AMSLER, KERNELS, SOLVER)


class Condition(NamedTuple):
    text: str
    holds: Callable[[Case], bool]


class Degrees(NamedTuple):
    min_degree: int
    max_degree: int


Strategy: TypeAlias = Callable[[Degrees], SearchStrategy[Inputs]]
Check: TypeAlias = Callable[[Case, Evidence], None]


@dataclass(frozen=True, kw_only=True)
class Claim:
    """A statement with the means to check it. Used as a decorator, it takes its check.

    An id that ends in `.as-printed` marks a statement that the check is to refute.
    """

    id: str
    source: Source
    section: str
    statement: str
    hypotheses: tuple[Condition, ...] = ()
    """The strategy constructs inputs that meet these. The runner makes sure that it did."""
    strategy: Strategy | None = None
    examples: tuple[Inputs, ...] = ()
    covers: tuple[Condition, ...] = ()
    """Kinds of input that must each occur, or the claim fails."""
    about_signs: bool = False
    """Whether a kernel's enclosure must decide a sign, or the claim fails."""
    min_degree: int = 1
    check: Check | None = None

    def __call__(self, check: Check) -> "Claim":
        return replace(self, check=check)

    @property
    def as_printed(self) -> bool:
        return self.id.endswith(".as-printed")

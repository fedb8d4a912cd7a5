"""Writes obligations as SMT-LIB, and has z3 decide that very text."""

from functools import lru_cache
from typing import Literal, NamedTuple

from pyverify.theorems.proving.proof import ALWAYS_TRUSTED, Obligation, Proof
from pyverify.theorems.proving.symbols import Formula, both, defined
from pyverify.theorems.proving.terms import Term, script, term

RESOURCE_LIMIT = 20_000_000
"""In z3's own steps. Unlike seconds, they come out the same on every machine."""

Status = Literal["proved", "unknown", "false", "vacuous"]


class Decision(NamedTuple):
    name: str
    status: Status
    values: str
    """Values that meet the hypotheses; for a false obligation, a counterexample."""
    script: str
    hypotheses_script: str


class Attempt(NamedTuple):
    reach: str
    argument: str
    trusts: tuple[str, ...]
    leaves: str
    is_partial: bool
    decisions: list[Decision]

    @property
    def is_complete(self) -> bool:
        return bool(self.decisions) and all(each.status == "proved" for each in self.decisions)

    @property
    def flaw(self) -> str | None:
        for name, status, values, *_ in self.decisions:
            if status == "false":
                return f"the proof fails at '{name}': it is false for {values}"
            if status == "vacuous":
                return f"the proof fails at '{name}': nothing meets its hypotheses"
        return None


def _stated(formula: Formula) -> Term:
    return both(formula, defined(formula)).relation if formula.divisors else formula.relation


@lru_cache(maxsize=1024)
def _solve(text: str, limit: int) -> tuple[str, str]:
    import z3

    context = z3.Context()
    # z3's default strategy for this logic switches methods by the clock.
    solver = z3.Then("simplify", "qfnra-nlsat", ctx=context).solver()
    solver.set(rlimit=limit)
    solver.from_string(text)
    answer = str(solver.check())
    if answer != "sat":
        return answer, ""
    model = solver.model()
    values = sorted(f"{symbol} = {model[symbol]}" for symbol in model if "!" not in str(symbol))
    return answer, ", ".join(values) or "any values"


def decide(obligation: Obligation, limit: int = RESOURCE_LIMIT) -> Decision:
    name, given = obligation.name, list(map(_stated, obligation.given))
    hypotheses = script(f"The hypotheses can be met: {name}", given, "sat")
    denial = script(
        f"No counterexample: {name}", [*given, term("not", _stated(obligation.goal))], "unsat"
    )
    can_be_met, witness = _solve(hypotheses, limit)
    can_fail, counterexample = _solve(denial, limit)
    statuses: dict[tuple[str, str], Status] = {("sat", "unsat"): "proved"}
    status = statuses.get((can_be_met, can_fail), "vacuous" if can_be_met == "unsat" else "unknown")
    if can_fail == "sat":
        return Decision(name, "false", counterexample, denial, hypotheses)
    return Decision(name, status, witness, denial, hypotheses)


def attempt(proof: Proof, limit: int = RESOURCE_LIMIT) -> Attempt:
    # A lemma may be reached by two routes.
    decisions = list(dict.fromkeys(decide(each, limit) for each in proof.obligations()))
    trusts = (*proof.trusts, *ALWAYS_TRUSTED)
    return Attempt(proof.reach, proof.argument, trusts, proof.leaves, proof.is_partial, decisions)

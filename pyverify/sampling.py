"""Runs Hypothesis so that the seed alone decides the cases."""

from collections.abc import Callable
from contextlib import AbstractContextManager, suppress
from random import Random
from typing import TypeVar
from unittest.mock import patch

import hypothesis
from hypothesis.internal.conjecture.providers import HypothesisProvider
from hypothesis.strategies import SearchStrategy

Drawn = TypeVar("Drawn")


class _Failed(Exception):
    pass


class _OutOfShrinks(BaseException):
    pass


def _without_source_constants() -> AbstractContextManager[object]:
    """Hypothesis mixes in numbers from the source of whichever modules are imported, and has no
    setting against it. A seed would then give other cases in a checkout than in a wheel."""
    return patch.object(
        HypothesisProvider, "_maybe_draw_constant", lambda *_, **__: None, create=True
    )


def explore(
    strategy: SearchStrategy[Drawn],
    passes: Callable[[Drawn], bool],
    *,
    cases: int,
    seed: str,
    shrinks: int,
) -> None:
    """Try cases until one fails, then simpler ones. Shrinking is limited by a count rather than
    by time, so that it repeats."""
    has_failed = False

    @hypothesis.seed(Random(seed).getrandbits(64))
    @hypothesis.settings(
        max_examples=cases,
        database=None,
        deadline=None,
        phases=(hypothesis.Phase.generate, hypothesis.Phase.shrink),
        report_multiple_bugs=False,
        suppress_health_check=list(hypothesis.HealthCheck),
        verbosity=hypothesis.Verbosity.quiet,
    )
    @hypothesis.given(strategy)
    def search(drawn: Drawn) -> None:
        nonlocal has_failed, shrinks
        if has_failed and (shrinks := shrinks - 1) < 0:
            raise _OutOfShrinks
        if not passes(drawn):
            has_failed = True
            raise _Failed

    with suppress(_Failed, _OutOfShrinks, hypothesis.errors.Flaky), _without_source_constants():
        search()


def sample(strategy: SearchStrategy[Drawn], *, cases: int, seed: str) -> list[Drawn]:
    """The cases that `explore` tries with this seed while none fails."""
    found: list[Drawn] = []

    def keep(drawn: Drawn) -> bool:
        found.append(drawn)
        return True

    explore(strategy, keep, cases=cases, seed=seed, shrinks=0)
    return found

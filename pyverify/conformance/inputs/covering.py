"""Calls in which every pair of a role's classes meets."""

from collections.abc import Iterator, Mapping
from functools import cache
from itertools import combinations, product
from random import Random

from pyverify.conformance.calls import Call
from pyverify.conformance.roles import ROLES, checked_call
from pyverify.conformance.roles.role import Draw, Role

Class = tuple[str, str]
"""An aspect, such as an argument, and one kind of value for it."""
Row = tuple[Class, ...]
Aspects = Mapping[str, Mapping[str, Draw]]

_USUAL_ROUNDS = 2


def usual_classes(role: str) -> Aspects:
    return {aspect: classes.usual for aspect, classes in ROLES[role].classes.items()}


def pairs_of(aspects: Aspects) -> list[tuple[Class, Class]]:
    columns = [[(aspect, name) for name in names] for aspect, names in aspects.items()]
    return [pair for two in combinations(columns, 2) for pair in product(*two)]


def _rows(aspects: Aspects, random: Random) -> Iterator[Row]:
    """Greedily: start from a pair that is missing, and add the classes that meet most others."""
    pairs = pairs_of(aspects)
    missing = {*pairs, *(pair[::-1] for pair in pairs)}
    for pair in random.sample(pairs, len(pairs)):
        if pair not in missing:
            continue
        chosen = dict(pair)
        for aspect in random.sample(list(aspects), len(aspects)):
            names = random.sample(list(aspects[aspect]), len(aspects[aspect]))
            gains = [
                sum(((aspect, n), other) in missing for other in chosen.items()) for n in names
            ]
            chosen.setdefault(aspect, names[gains.index(max(gains))])
        row = tuple((aspect, chosen[aspect]) for aspect in aspects)
        missing -= set(product(row, row))
        yield row


def _covering(role: Role, aspects: Aspects, seed: str) -> Iterator[tuple[Call, Row]]:
    random = Random(seed)
    for row in _rows(aspects, random):
        drawn = [aspects[aspect][name](random) for aspect, name in row]
        yield checked_call(role.name, role.call(role.build(random, *drawn)).arguments), row


@cache
def covering_calls(role: str, seed: int, effort: int) -> tuple[tuple[Call, Row], ...]:
    """Rounds among the usual classes, and among the usual and the hard ones together."""
    every = {aspect: {**usual, **hard} for aspect, (usual, hard) in ROLES[role].classes.items()}
    rounds = [*[usual_classes(role)] * _USUAL_ROUNDS, every] * effort
    return tuple(
        found
        for number, aspects in enumerate(rounds)
        for found in _covering(ROLES[role], aspects, f"{seed} {role} {number}")
    )

"""A sample of what `make checker` does in full."""

from random import Random

from tests.checker.mutation import mutants
from tests.checker.run import SOURCE, explanation, is_caught, users_of
from tests.checker.witnesses import everyday_answers, witness


def test_the_plain_library_passes_and_its_mutants_do_not():
    answers = everyday_answers(SOURCE)
    assert not is_caught(SOURCE, {name for name, _, _ in answers})
    sample = Random(0).sample(list(mutants(SOURCE)), 30)
    changing = [m for m in sample if witness(m.source, answers, users_of(m.place))]
    assert len(changing) > 20
    assert all(is_caught(m.source, users_of(m.place)) or explanation(m) for m in changing)

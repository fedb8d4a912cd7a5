import pytest
from hypothesis import find, given, settings

from pyverify import strategies
from pyverify.oracles.pleier import is_vk_factor
from pyverify.oracles.polynomials import power_sum


@settings(max_examples=40)
@given(strategies.vk_streams(max_degree=30, factor_signs=(1, 0, -1)))
def test_vk_streams_have_their_factor(stream):
    assert is_vk_factor(stream.amounts, stream.factor)


@settings(max_examples=40)
@given(strategies.clustered_streams(max_degree=30) | strategies.rooted_streams(max_degree=30))
def test_the_named_roots_are_roots(stream):
    assert not any(power_sum(stream.amounts, root) for root in (stream.factor, *stream.other_roots))


@settings(max_examples=5)
@given(
    strategies.streams(min_degree=600),
    strategies.vk_streams(min_degree=600),
    strategies.payment_plans(min_degree=600),
)
def test_degrees_reach_600(stream, vk_stream, plan):
    assert len(stream) == len(vk_stream.amounts) == len(plan) == 601


@pytest.mark.parametrize(
    ("strategy", "message"),
    [
        (lambda: strategies.streams(min_degree=5, max_degree=2), "min_degree=5"),
        (lambda: strategies.vk_streams(factor_signs=(2,)), "factor_signs"),
    ],
)
def test_bad_options_are_named(strategy, message):
    with pytest.raises(ValueError, match=message):
        find(strategy(), lambda _: True)

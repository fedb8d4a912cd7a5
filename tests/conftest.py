import pytest
from hypothesis import HealthCheck, settings

import pyverify

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


@pytest.fixture(params=pyverify.instruction_sets())
def each_instruction_set(request):
    with pyverify.using(instruction_set=request.param):
        yield request.param

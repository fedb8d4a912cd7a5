import pytest

import pyverify
from tests.benchmarks.summary import Summary


@pytest.fixture(scope="session")
def summary(request):
    collected = Summary()
    yield collected
    # A partial run must not replace the full figures.
    if not request.session.testsfailed and collected.is_complete():
        collected.write(request.config.rootpath / "reports" / "benchmarks.md")


@pytest.fixture(scope="session", params=[1, 2, 3])
def sweep(request):
    """All benchmarks run three times over, so that a busy spell cannot hit one side alone."""
    return request.param


@pytest.fixture
def measure(benchmark, summary, sweep):
    """Times a call on one thread under a name that the summary knows, and returns its result."""

    def timed(name, call, *, threads=1, per=1):
        benchmark.group = name.split(":")[0]
        with pyverify.using(threads=threads):
            call()
            result = benchmark(call)
        summary.seconds[f"{name}/{sweep}"] = benchmark.stats.stats.min / per
        return result

    return timed

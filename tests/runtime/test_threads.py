import loky
import pytest

from rackzone.runtime import threads


@pytest.fixture
def quota(monkeypatch):
    threads._cores.cache_clear()
    yield lambda cores: monkeypatch.setattr(loky.backend.context, "_cpu_count_cgroup", lambda *_: cores)
    threads._cores.cache_clear()


def test_a_containers_quota_limits_the_cores_but_not_the_jobs_asked_for(quota):
    quota(1)
    assert (threads.job_count(None), threads.job_count(3)) == (1, 3)

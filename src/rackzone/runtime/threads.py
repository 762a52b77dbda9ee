"""Run kernels on several cores. They release the GIL, so threads do, and nothing forks."""

import functools
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

from rackzone.errors import whole_number

T = TypeVar("T")
R = TypeVar("R")
MAX_JOBS = 1024


def job_count(jobs: int | None) -> int:
    """The number asked for, or else every core that this process may use: a container's CPU quota counts too."""
    if jobs is not None:
        return whole_number("jobs", jobs, 1, MAX_JOBS)
    return _cores()


@functools.cache
def _cores() -> int:
    from loky import cpu_count  # os.cpu_count and the affinity mask ignore the quota

    return min(int(cpu_count()), MAX_JOBS)


def thread_map(work: Callable[[T], R], items: Iterable[T], jobs: int) -> Iterator[R]:
    """Like `map`, in order. Work not yet begun is dropped when the caller stops reading."""
    if jobs == 1:
        yield from map(work, items)
        return
    pool = ThreadPoolExecutor(jobs)
    try:
        yield from pool.map(work, items)
    finally:
        pool.shutdown(cancel_futures=True)

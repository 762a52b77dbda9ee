"""Run kernels on several cores. They release the GIL, so threads do, and nothing forks."""

import os
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

from rackzone.errors import whole_number

T = TypeVar("T")
R = TypeVar("R")
MAX_JOBS = 1024


def job_count(jobs: int | None) -> int:
    """The number asked for, or else every core that this process may use."""
    if jobs is not None:
        return whole_number("jobs", jobs, 1, MAX_JOBS)
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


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

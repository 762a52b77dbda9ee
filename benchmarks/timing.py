"""What all benchmarks share."""

import time
from collections.abc import Callable

Row = tuple[str, str, str]  # what, measured, target


def best_times(*jobs: Callable[[], object], repeats: int) -> list[float]:
    """The least seconds of each job. They take turns, so that a busy spell hits all alike."""
    times = [float("inf")] * len(jobs)
    for _ in range(repeats):
        for number, job in enumerate(jobs):
            start = time.perf_counter()
            job()
            times[number] = min(times[number], time.perf_counter() - start)
    return times


def duration(seconds: float) -> str:
    scale, unit = next(pair for pair in ((1, "s"), (1e-3, "ms"), (1e-6, "µs"), (0, "ns")) if seconds >= pair[0])
    return f"{seconds / (scale or 1e-9):.3g} {unit}"


def ratio(slow: float, fast: float) -> str:
    """Such as "120× (6 µs against 50 ns)"."""
    times = slow / fast
    return f"{times:,.{0 if times >= 20 else 2}f}× ({duration(slow)} against {duration(fast)})"

"""What all benchmarks share."""

import importlib
import multiprocessing
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from typing import Any

Row = tuple[str, str]  # what, measured


def in_new_process(function: Callable[..., Any], *arguments: object) -> Any:
    """A process inherits its parent's peak memory, so what measures that must not follow other work."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(function, *arguments).result()


def rows_of(name: str, quick: bool) -> list[Row]:
    return importlib.import_module(f"benchmarks.{name}").run(quick)


def timed(job: Callable[[], object]) -> float:
    start = time.perf_counter()
    job()
    return time.perf_counter() - start


def best_times(*jobs: Callable[[], object], repeats: int) -> list[float]:
    """The least seconds of each job. They take turns, so that a busy spell hits all alike."""
    rounds = [[timed(job) for job in jobs] for _ in range(repeats)]
    return [min(times) for times in zip(*rounds, strict=True)]


def speed_up(on_cores: Callable[[int], object], pairs: int) -> str:
    """One core against two: the median pair of runs, since the best of each would favour one lucky core."""
    times = [(timed(lambda: on_cores(1)), timed(lambda: on_cores(2))) for _ in range(pairs)]
    times.sort(key=lambda pair: pair[0] / pair[1])
    if pairs == 1:
        return ratio(*times[0])
    low, high = (one / two for one, two in (times[0], times[-1]))
    return f"{ratio(*times[pairs // 2])}; {pairs} pairs from {low:.2f}× to {high:.2f}×"


def duration(seconds: float) -> str:
    scale, unit = next(pair for pair in ((1, "s"), (1e-3, "ms"), (1e-6, "µs"), (0, "ns")) if seconds >= pair[0])
    number = seconds / (scale or 1e-9)
    return f"{number:,.0f} {unit}" if number >= 100 else f"{number:.3g} {unit}"


def ratio(slow: float, fast: float) -> str:
    """Such as "120× (6 µs against 50 ns)"."""
    times = slow / fast
    return f"{times:,.{0 if times >= 20 else 2}f}× ({duration(slow)} against {duration(fast)})"

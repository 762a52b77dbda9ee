"""Independent runs of one layout, and the interval that they give."""

import math
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace

import numpy as np

from rackzone.errors import InputError
from rackzone.messages import Mention, Message, key
from rackzone.model.rectangles import HOUR
from rackzone.runtime.progress import Watch
from rackzone.simulation.machines import Machines
from rackzone.simulation.setup import Seed, Setup
from rackzone.values.arrays import Floats

RUNS = 20
T_95 = {5: 2.7764451051977934, 10: 2.262157162798205, RUNS: 2.093024054408263}  # Student's t, by the count of runs
_SHORTEST_RUN = 20_000  # cycles: in a shorter one, the warm-up would take much of the time
MAX_TRIPS = 2e9  # of the lift while warming up: about half a minute
_TRIP_SECONDS = 2e-7  # to simulate one, roughly


@dataclass(frozen=True)
class Estimate:
    """A simulated throughput and the half-width of its 95% interval, in totes/h."""

    throughput: float
    half_width: float

    def __str__(self) -> str:
        return f"{self.throughput:,.1f} ± {self.half_width:.1f}"


def affordable_cycles(setup: Setup, cycles: int) -> int:
    """Fewer cycles where the lift turns most totes away, so that a default run stays short."""
    return max(int(cycles * min(1.0, 4 / setup.trips)), 100 * RUNS)


def run_in_time(setup: Setup, cycles: int, seed: Seed, jobs: int, watch: Watch) -> Floats:
    """The `cycle_times` of a few runs. Short of time, they are shorter, and their wider interval shows it."""
    runs = max((count for count in T_95 if count * _SHORTEST_RUN <= cycles), default=min(T_95))
    share = watch.affordable((cycles + runs * setup.warm_up) * setup.trips * _TRIP_SECONDS / min(jobs, runs))
    if share < 1:
        settled = min(setup.warm_up, 100 + len(setup.hardware.tiers))
        setup, cycles = (
            replace(setup, warm_up=max(int(share * setup.warm_up), settled)),
            max(int(share * cycles), 100 * RUNS),
        )
    return cycle_times(run_all(setup, cycles, seed, jobs, runs=runs), cycles)


def run_all(setup: Setup, cycles: int, seed: Seed, jobs: int, samples: int = 0, runs: int = RUNS) -> list[Machines]:
    """Share the cycles among the runs. Each has its own seed, so the number of threads does not matter."""
    if setup.trips * RUNS * setup.warm_up > MAX_TRIPS:
        problem = f"it makes {setup.trips:,.0f} trips for each tote that the shuttles take, too many to simulate."
        without = Mention("use --no-simulate", "simulate", "false", is_step=True)
        remedy = ("Check the speeds, pitches and transfer times, or ", without, ".")
        raise InputError(Message(problem, remedy, key("lift")))
    each, sampled = math.ceil(cycles / runs), math.ceil(samples / runs)
    with ThreadPoolExecutor(jobs) as pool:  # also for one job: only the main thread sees Ctrl-C
        try:
            return list(pool.map(lambda run: setup.run(each, (*seed, run), sampled), range(runs)))
        except KeyboardInterrupt:
            setup.hardware.halt[0] = 1
            raise


def cycle_times(runs: list[Machines], cycles: int) -> Floats:
    """Seconds per cycle in each run."""
    return np.array([run.totals.elapsed for run in runs]) / math.ceil(cycles / len(runs))


def half_width(values: Floats) -> float:
    """Half the width of the 95% interval for the mean of the runs' values."""
    return T_95[len(values)] * float(values.std(ddof=1)) / math.sqrt(len(values))


def estimate(times: Floats) -> Estimate:
    """The throughput that the runs' cycle times give."""
    mean = float(times.mean())
    return Estimate(HOUR / mean, HOUR / mean * half_width(times) / mean)

"""Choose among layouts by simulating them on common random numbers."""

import functools
import math
from collections.abc import Sequence

import numpy as np

from rackzone.model.tables import Floats, Ints
from rackzone.policies.policy import Policy
from rackzone.runtime.progress import Watch
from rackzone.runtime.threads import thread_map
from rackzone.search.pool import Pool, distinct, to_layout
from rackzone.search.space import neighbours
from rackzone.simulation.runs import half_width, run_in_time
from rackzone.values.layout import Layout
from rackzone.values.scenario import Scenario

# Each use has its own random numbers, apart from those of the run that is quoted.
_RACE, _SELECTION = 1, 2
_HEATS = ((20_000, 10), (50_000, 4), (180_000, 1))  # cycles, and how many go on
_LAGS = (14, 5, 1)  # in a policy's resolutions: further behind after a heat, a layout drops out
_FIELD = 28  # layouts in a first heat
_REACHES = (0.2, 0.1, 0.05)
_MOST_CLIMBS = 10
_SELECTION_CYCLES = 1_000_000


class Race:
    """The simulations of one search."""

    def __init__(self, scenario: Scenario, policy: Policy, seed: int, jobs: int, watch: Watch) -> None:
        self._set_up = functools.partial(policy.set_up, scenario)
        self._seed, self._jobs, self._watch, self._length = seed, jobs, watch, policy.run_length
        self._resolution = policy.resolution
        self._elapsed: dict[tuple[Layout, int], float] = {}
        self._cycle_times: dict[Layout, Floats] = {}

    def winner(self, layouts: Sequence[Layout]) -> int:
        """The index of the fastest layout. Slow ones drop out after short heats; without time, the first wins."""
        field = list(range(len(layouts)))
        total = np.zeros(len(layouts))
        for heat, (cycles, survivors) in enumerate(_HEATS):
            if len(field) == 1 or self._watch.should_stop():
                break
            new = [layouts[i] for i in field if (layouts[i], heat) not in self._elapsed]

            def run(layout: Layout, heat: int = heat, cycles: int = int(cycles * self._length)) -> float:
                return cycles * self._set_up(layout).cycle_time(cycles, (self._seed, _RACE, heat))

            for layout, elapsed in zip(new, thread_map(run, new, self._jobs), strict=True):
                self._elapsed[layout, heat] = elapsed
                if self._watch.should_stop():
                    return field[0]
            total[field] += [self._elapsed[layouts[i], heat] for i in field]
            field = sorted(field, key=total.__getitem__)[:survivors]
            if self._resolution:
                lags = total / total[field[0]] - 1
                field = [i for i in field if lags[i] < self._resolution * _LAGS[heat]]
                if heat and 0 in field and lags[0] < self._resolution:
                    return 0
        return field[0]

    def climb(self, pool: Pool, finalists: Sequence[Ints]) -> Ints:
        """Race the finalists, then each winner against its neighbours, ever nearer ones once it holds."""
        field = distinct(finalists)
        best = field[self.winner([to_layout(chain) for chain in field])]
        reaches = list(_REACHES)
        for climb in range(_MOST_CLIMBS):
            if not reaches or self._watch.should_stop():
                break
            self._watch.report(f"Racing layouts of {len(best) + 1} zones in simulation", climb, _MOST_CLIMBS)
            field = [best, *pool.ranked(neighbours(pool.space, best, reaches[0]))[:_FIELD]]
            won = self.winner([to_layout(chain) for chain in field])
            best = field[won]
            if won == 0:
                reaches.pop(0)
        return best

    def cycle_times(self, layout: Layout) -> Floats:
        """Seconds per cycle in each run of a longer simulation, to decide between winners."""
        if layout not in self._cycle_times:
            cycles, seed = int(_SELECTION_CYCLES * self._length), (self._seed, _SELECTION, 0)
            self._cycle_times[layout] = run_in_time(self._set_up(layout), cycles, seed, self._jobs, self._watch)
        return self._cycle_times[layout]

    def beats(self, layout: Layout, other: Layout) -> bool:
        """Whether the 95% interval of the paired difference lies wholly in `layout`'s favour."""
        saved = self.cycle_times(other) - self.cycle_times(layout)
        return bool(saved.mean() > half_width(saved)) and not math.isclose(saved.mean(), 0, abs_tol=1e-12)

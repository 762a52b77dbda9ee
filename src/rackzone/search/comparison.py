"""Choose among layouts by a simulated comparison.

All layouts meet the same random numbers, so their differences are surer than their figures. They are simulated in
rounds of growing length, and those that fall behind drop out.
"""

import functools
import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from rackzone.policies.policy import Policy
from rackzone.runtime.progress import log
from rackzone.runtime.threads import thread_map
from rackzone.search.long_runs import LongRuns
from rackzone.search.pool import Pool, distinct, to_layout
from rackzone.search.space import neighbours
from rackzone.simulation.runs import half_width
from rackzone.values.arrays import Ints
from rackzone.values.layout import Layout


class _Effort(NamedTuple):
    rounds: tuple[tuple[int, int], ...]  # the cycles of each, and how many layouts go on from it
    neighbours: int  # that enter the first round beside the best layout so far
    reaches: tuple[float, ...]  # how far those may differ from it, as a share of its size: first widely, then finely


_FULL = _Effort(((12_000, 7), (35_000, 3), (140_000, 1)), 28, (0.2, 0.08))
_ROUGH = _Effort(((10_000, 4), (30_000, 1)), 10, (0.16,))
_LAGS = (14, 5, 1)  # a layout drops out if it is further behind after a round, in units of `Policy.resolution`
_UNCUT = 25_000  # cycles
_MOST_CLIMBS = 20
_STREAM = 1  # of random numbers; long_runs.py has another


class Comparison:
    """The simulated comparisons of one search. A `rough` one is quicker, for layouts that nobody will build."""

    def __init__(self, runs: LongRuns, policy: Policy, rough: bool = False) -> None:
        self._runs, self._policy, self._watch, self._effort = runs, policy, runs.watch, _ROUGH if rough else _FULL
        self._set_up = functools.lru_cache(_FULL.neighbours + 1)(functools.partial(policy.set_up, runs.scenario))
        self._elapsed: dict[tuple[Layout, int], float] = {}

    def winner(self, layouts: Sequence[Layout]) -> int:
        """The index of the fastest layout. Slow ones drop out after short rounds. Out of time, the first wins."""
        field, total, resolution = list(range(len(layouts))), np.zeros(len(layouts)), self._policy.resolution
        for stage, (usual, survivors) in enumerate(self._effort.rounds):
            if len(field) == 1 or self._watch.should_stop():
                break
            cycles = self._cycles(usual)
            new = [layouts[i] for i in field if (layouts[i], stage) not in self._elapsed]

            def run(layout: Layout, stage: int = stage, cycles: int = cycles) -> float:
                return cycles * self._set_up(layout).cycle_time(cycles, (self._runs.seed, _STREAM, stage))

            for layout, elapsed in zip(new, thread_map(run, new, self._runs.jobs), strict=True):
                self._elapsed[layout, stage] = elapsed
                if self._watch.should_stop():
                    return field[0]
            total[field] += [self._elapsed[layouts[i], stage] for i in field]
            field.sort(key=total.__getitem__)
            lags, most = total / total[field[0]] - 1, resolution * _LAGS[stage]
            holds = [0] if 0 in field and lags[0] < 2 * most else []  # the favourite is not lost to one short round
            field = list(dict.fromkeys([i for i in field[:survivors] if lags[i] < most] + holds))
            if stage and 0 in field and lags[0] < resolution:
                return 0
        return field[0]

    def _cycles(self, usual: int) -> int:
        """The length of a round. Several stations make runs noisier, so there the short rounds are not cut."""
        scenario = self._runs.scenario
        least = min(usual, _UNCUT) if scenario.stations.count > 1 else 0
        return max(self._policy.cycles(scenario, usual), least)

    def climb(self, pool: Pool, finalists: Sequence[Ints]) -> Ints:
        """Compare the finalists, and then each winner with its neighbours, until none of those is better.

        If the winners still change after many steps, the last one is returned with a warning.
        """
        field = distinct(finalists)
        best = field[self.winner([to_layout(corners) for corners in field])]
        reaches = list(self._effort.reaches)
        for climb in range(_MOST_CLIMBS + 1):
            if not reaches or self._watch.should_stop():
                break
            if climb == _MOST_CLIMBS:
                log.warning(
                    "The search for %d zones was still improving after %d steps, so a better layout may exist.",
                    len(best) + 1,
                    climb,
                )
                break
            self._watch.report(f"Comparing layouts of {len(best) + 1} zones in simulation", climb, _MOST_CLIMBS)
            field = [best, *pool.ranked(neighbours(pool.space, best, reaches[0]))[: self._effort.neighbours]]
            won = self.winner([to_layout(corners) for corners in field])
            best = field[won]
            if won == 0:
                reaches.pop(0)
        return best

    def beats(self, layout: Layout, other: Layout) -> bool:
        """Whether the 95% interval of the paired difference in long runs lies wholly in `layout`'s favour."""
        own, theirs = (self._runs.cycle_times(each, self._policy) for each in (layout, other))
        saved = theirs[: len(own)] - own[: len(theirs)]
        return bool(saved.mean() > half_width(saved)) and not math.isclose(saved.mean(), 0, abs_tol=1e-12)

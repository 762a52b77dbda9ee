"""Zones that hold up: the layout whose worst shortfall from each explanation's own best is the smallest.

A layout's regret under one explanation is the gain of that explanation's best layout less its own gain. The candidates
are each explanation's best layouts, and compromises that a local search finds between them. That search runs on the
estimates, which are corrected by a short simulation of the layout that it starts from.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from rackzone.model.rectangles import HOUR
from rackzone.model.tables import build_aisle
from rackzone.runtime.threads import thread_map
from rackzone.search.best import best_layout
from rackzone.search.pool import Pool, to_layout
from rackzone.search.settings import Effort, Settings, Work
from rackzone.search.space import build_space, neighbours, repair
from rackzone.simulation.runs import affordable_cycles
from rackzone.values.arrays import Floats, Ints
from rackzone.values.layout import Layout
from rackzone.values.scenario import Scenario

_SHORT_RUN = 50_000  # cycles, before the lift policy's own factor
_STREAM = 27  # apart from the random numbers of the figures that are reported, so that a choice cannot flatter them
_REACHES = (0.3, 0.12, 0.05, 0.0)  # of the local search's moves, as shares of a rectangle's size
_ROUNDS = 2  # of searching and simulating
_MEAN_WEIGHT = 0.1  # of the mean regret in the local search, which would otherwise stall where two regrets are equal
_LOSS_WEIGHT = 20.0  # of a loss against today, where one must be avoided
_SAFETY = 0.005  # the gain on today that counts as no loss in a short simulation

Objective = Callable[[Floats], float]  # from the totes/h under each case to a value to minimise


@dataclass(frozen=True)
class Case:
    """An aisle that may be the real one, the settings with its lift policy, and how much it is believed."""

    scenario: Scenario
    settings: Settings
    belief: float


class Candidates:
    """Layouts with their totes/h under each case: by short simulations where those are needed, or by estimates."""

    def __init__(self, cases: Sequence[Case], work: Work, simulates: bool) -> None:
        self.cases, self._work, self._simulates = cases, work, simulates
        self.beliefs = np.array([case.belief for case in cases])
        self.layouts: list[Layout] = []  # those that may be recommended
        self._throughputs: dict[Layout, Floats] = {}
        self._space = build_space(cases[0].scenario)
        self._pools = [Pool(build_aisle(case.scenario), self._space, case.settings.policy) for case in cases]
        self._unzoned = self.throughputs(Layout())
        self._starts: list[Layout] = []
        for case in cases:
            found = best_layout(case.scenario, replace(case.settings, shape="rectangle"), Effort.ESTIMATE, work)
            self._starts += [row.layout for row in found.by_zone_count]
            self.add(found.layout)

    def add(self, layout: Layout) -> None:
        if layout not in self.layouts:
            self.layouts.append(layout)

    def throughputs(self, layout: Layout) -> Floats:
        """Its totes/h under each case."""
        if layout not in self._throughputs:
            judged = thread_map(lambda case: self._judge(case, layout), self.cases, self._work.jobs)
            self._throughputs[layout] = np.array(list(judged))
        return self._throughputs[layout]

    def table(self) -> Floats:
        """Layouts × cases, in totes/h."""
        return np.array([self.throughputs(layout) for layout in self.layouts])

    def regrets(self) -> Floats:
        """Layouts × cases, as shares of each case's unzoned throughput."""
        table = self.table()
        return np.asarray((table.max(axis=0) - table) / self._unzoned)

    def best_for(self, case: int) -> Layout:
        return self.layouts[int(self.table()[:, case].argmax())]

    def least_regret(self) -> Layout:
        """Search for compromises, and take the one of the fewest zones whose regret is about the least."""
        self._search(self._regret_objective())
        return self._choose(np.ones(len(self.layouts), dtype=bool))

    def least_regret_without_loss(self, today: Layout) -> Layout | None:
        """The same among the layouts that beat today's in every case. None if none was found."""
        floor, regret = self.throughputs(today) * (1 + _SAFETY), self._regret_objective()
        self._search(lambda found: regret(found) + _LOSS_WEIGHT * float((1 - found / floor).clip(0).max()))
        safe = (self.table() / floor).min(axis=1) >= 1 - _SAFETY / 2
        return self._choose(safe) if safe.any() else None

    def _judge(self, case: Case, layout: Layout) -> float:
        policy, scenario = case.settings.policy, case.scenario
        if not (self._simulates and policy.simulated_for(scenario)):
            return policy.estimate(scenario, layout)
        setup = policy.set_up(scenario, layout)
        cycles = affordable_cycles(setup, policy.cycles(scenario, _SHORT_RUN))
        return HOUR / setup.cycle_time(cycles, (case.settings.seed, _STREAM))

    def _regret_objective(self) -> Objective:
        best = self.table().max(axis=0)

        def objective(throughputs: Floats) -> float:
            regrets = (best - throughputs) / self._unzoned
            return float(regrets.max() + _MEAN_WEIGHT * regrets @ self.beliefs)

        return objective

    def _choose(self, allowed: np.ndarray) -> Layout:
        worst = np.where(allowed, self.regrets().max(axis=1), np.inf)
        near = np.flatnonzero(worst <= worst.min() + self.cases[0].settings.tolerance)
        return self.layouts[min(near.tolist(), key=lambda row: (self.layouts[row].zones, worst[row]))]

    def _search(self, objective: Objective) -> None:
        """First find a compromise for each zone count. Then improve the best layout, as simulation corrects it."""
        watch = self._work.watch
        factors = self._factors(min(self.layouts, key=lambda layout: objective(self.throughputs(layout))))
        for zones in sorted({layout.zones for layout in self._starts}):
            starts = [self._corners(layout) for layout in self._starts if layout.zones == zones]
            start = min(starts, key=lambda corners: objective(self._estimates(corners) * factors))
            if not watch.should_stop():
                self.add(self._climb(start, factors, objective))
        for done in range(_ROUNDS if self._simulates else 0):
            watch.report("Finding zones that hold up under every explanation", done, _ROUNDS)
            rectangles = [layout for layout in self.layouts if layout.rectangles is not None]
            best = min(rectangles, key=lambda layout: objective(self.throughputs(layout)))
            if watch.should_stop():
                break
            if (better := self._climb(self._corners(best), self._factors(best), objective)) in self.layouts:
                break
            self.add(better)

    def _climb(self, corners: Ints, factors: Floats, objective: Objective) -> Layout:
        """Move to the best neighbour until none is better, and then go on with smaller moves."""
        value = objective(self._estimates(corners) * factors)
        for reach in _REACHES:
            while True:
                nearby = list(neighbours(self._space, corners, reach))
                values = [objective(self._estimates(each) * factors) for each in nearby]
                if min(values, default=value) > value - 1e-4:
                    break
                value, corners = min(values), nearby[int(np.argmin(values))]
        return to_layout(corners)

    def _estimates(self, corners: Ints) -> Floats:
        return np.array([pool.score(corners) for pool in self._pools])

    def _factors(self, layout: Layout) -> Floats:
        """What turns each case's estimate into its simulated throughput, near this layout."""
        estimates = [case.settings.policy.estimate(case.scenario, layout) for case in self.cases]
        return np.asarray(self.throughputs(layout) / estimates)

    def _corners(self, layout: Layout) -> Ints:
        """Rectangles as the search holds them: each with the last class that it has room for."""
        rectangles = np.array(layout.rectangles, dtype=np.int64).reshape(-1, 2)
        classes = np.searchsorted(self._space.needs, rectangles.prod(axis=1), side="right") - 1
        corners = np.column_stack([rectangles, classes.clip(0)]).astype(np.int64)
        mended = corners.copy()
        return mended if repair(self._space, mended) else corners

"""The steps of a search, which `best_layout` runs.

1. A local search on the lift policy's estimate finds good rectangles for each zone count.
2. Optuna proposes further starting points for it.
3. Where the formula counts, every layout is tried, or a bound shows how much better any could be.
4. Elsewhere the best layouts by the estimate are compared in simulation.
"""

import math
from dataclasses import dataclass

import numpy as np

from rackzone.errors import InputError
from rackzone.model.tables import build_aisle
from rackzone.search.bound.certificate import Certificate, certify
from rackzone.search.comparison import Comparison
from rackzone.search.free import free_shapes
from rackzone.search.listing import LISTED, every_layout, workload
from rackzone.search.local_search import BETTER
from rackzone.search.pool import Pool, to_layout
from rackzone.search.settings import Effort, Settings, Work
from rackzone.search.space import Zoning, build_space, most_zones, repair, splits
from rackzone.search.throughputs import Throughputs
from rackzone.search.trials import run_trials
from rackzone.values.arrays import Ints
from rackzone.values.demand import Classes
from rackzone.values.fingerprint import fingerprint
from rackzone.values.layout import Layout
from rackzone.values.scenario import Scenario

_SPLITS = 12  # starting points made by splitting a zone of the best layout with one zone fewer
_FINALISTS = 6  # layouts that go from the estimate into simulation
_QUICK_TRIALS = 4
_TALLER = (1.15, 1.3, 1.5)  # the estimates favour zones that are too low, so these taller copies are simulated too


@dataclass(frozen=True)
class ZoneCount:
    """The best layout with up to `zones` zones, and its totes/h. It has fewer zones where one more gains nothing."""

    zones: int
    layout: Layout
    throughput: float
    proven_optimal: bool


class Search:
    """Searches one scenario under one lift policy."""

    def __init__(
        self, scenario: Scenario, settings: Settings, effort: Effort, work: Work, throughputs: Throughputs
    ) -> None:
        fewest, demand = settings.zones[0], scenario.demand
        if isinstance(demand, Classes) and fewest > len(demand.names):
            raise InputError(
                f"zones: {len(demand.names)} classes cannot fill {fewest} zones. Ask for fewer, or give more classes, "
                "a curve or orders."
            )
        self._scenario, self._settings, self._effort, self._work = scenario, settings, effort, work
        self._policy, self._watch, self._throughputs = settings.policy, work.watch, throughputs
        self._by_formula = not self._policy.simulated_for(scenario)
        self._simulates = not self._by_formula and effort is not Effort.ESTIMATE
        self._proves = self._by_formula and settings.prove and effort is Effort.FULL
        self._aisle = build_aisle(scenario)
        self._comparison = Comparison(throughputs.runs, self._policy, effort is not Effort.FULL)
        self.bound = math.inf  # totes/h by the formula that no rectangles pass, once `by_zone_count` has shown that
        with self._watch.share(0.3):
            self._one_way = {zoning: self._search_one_way(zoning) for zoning in ("horizontal", "vertical")}

    def by_zone_count(self) -> list[ZoneCount]:
        """A row for each allowed zone count that the rack and the classes have room for."""
        pool, counts = self._new_pool("2D")
        settings, watch = self._settings, self._watch
        for zones in counts:
            self._split(pool, zones)
            for one_way in self._one_way.values():
                for corners in one_way.best(zones):
                    pool.improve(corners.copy())
        allowed = [zones for zones in settings.zones if zones == 1 or zones in counts]
        with watch.share(0.5 if self._simulates or settings.shape == "free" else 1.0):
            with watch.share(0.5 if self._proves else 1.0):
                self._run_trials(pool, allowed)
            self.bound, proven, _ = self._certify(pool, allowed)

        rows: list[ZoneCount] = []
        chosen = np.zeros((0, 3), dtype=np.int64)
        for zones in allowed:
            self._split(pool, zones)
            if pool.best(zones):
                chosen = self._choose(pool, zones, chosen)
                rows.append(self._row(zones, self._shaped(pool, chosen), zones in proven, rows))
        if not rows:
            raise InputError(
                f"zones: this rack and its classes have no room for {settings.zones[0]} zones. Ask for fewer."
            )
        return rows

    def one_way(self) -> dict[str, Layout]:
        """The best horizontal and the best vertical zoning, where the rack and the zone counts allow one."""
        found, comparison = {}, Comparison(self._throughputs.runs, self._policy, True)
        for zoning, pool in self._one_way.items():
            layouts = pool.ranked(c for zones in self._settings.zones if zones > 1 for c in pool.best(zones))
            if layouts:
                found[zoning] = to_layout(comparison.climb(pool, layouts) if self._simulates else layouts[0])
        return found

    def _new_pool(self, zoning: Zoning) -> tuple[Pool, range]:
        """An empty pool for this kind of zoning, and the zone counts above one that it has room for."""
        space = build_space(self._scenario, zoning)
        counts = range(2, min(self._settings.zones[-1], most_zones(space)) + 1)
        return Pool(self._aisle, space, self._policy, self._watch), counts

    def _search_one_way(self, zoning: Zoning) -> Pool:
        pool, counts = self._new_pool(zoning)
        for zones in counts:
            self._split(pool, zones)
            self._try_all_if_few(pool, zones)
        return pool

    def _split(self, pool: Pool, zones: int) -> None:
        pool.split_best(zones, 1 if self._watch.should_stop() else _SPLITS)

    def _are_few(self, pool: Pool, zones: int) -> bool:
        return workload(self._aisle, pool.space, zones) <= LISTED

    def _try_all_if_few(self, pool: Pool, zones: int) -> None:
        """That only pays with an exact score and some effort. Otherwise it is a last resort for a starting point."""
        pays = self._by_formula and self._effort is not Effort.ESTIMATE
        if (pays or not pool.top(zones)) and self._are_few(pool, zones):
            pool.add_best(every_layout(pool.space, zones))

    def _run_trials(self, pool: Pool, allowed: list[int]) -> None:
        """Trials add nothing where the proof will try every layout. A user's own sampler gets its trials anyway."""
        if self._effort is Effort.ESTIMATE:
            return
        settings, work = self._settings, self._work
        skips_few = self._proves and work.sampler is None
        counts = [zones for zones in allowed if zones > 1 and not (skips_few and self._are_few(pool, zones))]
        if self._effort is Effort.FULL:
            name = f"optimize-{fingerprint(self._scenario, settings.seed)}-{self._policy.name}"
            run_trials(pool, counts, settings.trials, settings.seed, name, work)
        else:  # a second search, whose trials nobody wants to see stored
            trials = min(settings.trials, _QUICK_TRIALS)
            run_trials(pool, counts, trials, settings.seed, "quick", Work(work.jobs, work.watch))

    def _certify(self, pool: Pool, allowed: list[int]) -> Certificate:
        if allowed and self._proves:
            return certify(pool, allowed, self._settings.gap, self._work.jobs, self._watch)
        for zones in allowed:
            if not pool.top(zones):
                self._try_all_if_few(pool, zones)
        return Certificate(math.inf, frozenset([1]), 0)

    def _choose(self, pool: Pool, zones: int, with_fewer: Ints) -> Ints:
        """The best rectangles for this zone count. `with_fewer` are those chosen for the count before."""
        finalists = pool.best(zones, _FINALISTS)
        if not self._simulates or zones == 1:
            return finalists[0]
        for factor in _TALLER:
            taller = np.round(finalists[0] * (1 / factor, factor, 1)).astype(np.int64)
            if repair(pool.space, taller):
                finalists.append(taller)
        finalists += [corners for one_way in self._one_way.values() for corners in one_way.best(zones)]
        if len(with_fewer) == zones - 2:
            finalists += pool.ranked(splits(pool.space, with_fewer))[:_FINALISTS]
        return self._comparison.climb(pool, finalists)

    def _shaped(self, pool: Pool, corners: Ints) -> Layout:
        """The rectangles, or a free shape made from them if that is asked for and better."""
        rectangles = to_layout(corners)
        free = self._settings.shape == "free" and len(corners) > 0
        shapes = free_shapes(self._scenario, pool, corners, self._watch) if free else []
        if not shapes:
            return rectangles
        shape = shapes[self._comparison.winner(shapes) if self._simulates else 0]
        exact_sizes = pool.space.given_classes and self._by_formula
        return shape if exact_sizes or self._beats(shape, rectangles) else rectangles

    def _row(self, zones: int, layout: Layout, proven: bool, earlier: list[ZoneCount]) -> ZoneCount:
        covered = zones == 1 or self._settings.shape == "rectangle"
        proven = proven and covered and all(row.proven_optimal for row in earlier)
        if earlier and not self._beats(layout, earlier[-1].layout):
            layout = earlier[-1].layout
        return ZoneCount(zones, layout, self._throughput(layout), proven)

    def _throughput(self, layout: Layout) -> float:
        if self._effort is Effort.ESTIMATE:
            return self._policy.estimate(self._scenario, layout)
        return self._throughputs.of(layout, self._policy)

    def _beats(self, layout: Layout, other: Layout) -> bool:
        if self._simulates:
            return self._comparison.beats(layout, other)
        return self._throughput(layout) > self._throughput(other) * BETTER

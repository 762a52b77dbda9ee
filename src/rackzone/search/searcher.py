"""The best layout for each zone count, under one lift policy."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from optuna.storages import BaseStorage

from rackzone.errors import InputError
from rackzone.model.evaluation import evaluate
from rackzone.model.rectangles import HOUR
from rackzone.model.tables import build_aisle
from rackzone.policies.policy import Policy
from rackzone.runtime.progress import Watch
from rackzone.search.bound.certificate import Certificate, certify
from rackzone.search.free import free_shapes
from rackzone.search.listing import LISTED, every_chain, workload
from rackzone.search.long_runs import LongRuns
from rackzone.search.polish import BETTER
from rackzone.search.pool import Pool, to_layout
from rackzone.search.race import Race
from rackzone.search.settings import Settings
from rackzone.search.space import Zoning, build_space, most_zones, repair, splits
from rackzone.search.trials import run_trials
from rackzone.values.arrays import Ints
from rackzone.values.demand import Classes
from rackzone.values.fingerprint import fingerprint
from rackzone.values.layout import Layout
from rackzone.values.scenario import Scenario

_SPLITS = 12  # starts taken from the best layout with a zone fewer
_FINALISTS = 6


class Best(NamedTuple):
    """The best layout with up to `zones` zones. Its score is in totes/h."""

    zones: int
    layout: Layout
    score: float
    proven: bool


@dataclass
class Searcher:
    """One scenario and lift policy."""

    scenario: Scenario
    policy: Policy
    settings: Settings
    jobs: int
    watch: Watch
    storage: BaseStorage | None = None
    runs: LongRuns | None = None  # a quoter's, which then has their figures
    rough: bool = False  # for layouts that nobody will build

    def __post_init__(self) -> None:
        least, demand = self.settings.zones[0], self.scenario.demand
        if isinstance(demand, Classes) and least > len(demand.names):
            raise InputError(
                f"zones: {len(demand.names)} classes cannot fill {least} zones. Ask for fewer, or give more classes, "
                "a curve or orders."
            )
        self._aisle, self._raced = build_aisle(self.scenario), self.policy.simulated
        self._runs = self.runs or LongRuns(self.scenario, self.settings.seed, self.jobs, self.watch)
        self._race = Race(self._runs, self.policy, self.rough)
        self.bound = math.inf  # totes/h by the formula that no rectangles pass, once `by_zone_count` has shown that
        with self.watch.share(0.3):
            self._one_way = {zoning: self._search_one_way(zoning) for zoning in ("horizontal", "vertical")}

    def _pool(self, zoning: Zoning) -> tuple[Pool, range]:
        space = build_space(self.scenario, zoning)
        counts = range(2, min(self.settings.zones[-1], most_zones(space)) + 1)
        return Pool(self._aisle, space, self.policy, self.watch), counts

    def _search_one_way(self, zoning: Zoning) -> Pool:
        pool, counts = self._pool(zoning)
        for zones in counts:
            pool.split_best(zones, 1 if self.watch.should_stop() else _SPLITS)
            self._list(pool, zones)
        return pool

    def _list(self, pool: Pool, zones: int) -> None:
        """Try every chain, if they are few. Under a simulated policy, only for a start where there is none."""
        if not (self._raced and pool.top(zones)) and workload(self._aisle, pool.space, zones) <= LISTED:
            pool.add_best(every_chain(pool.space, zones))

    def _will_list(self, pool: Pool, zones: int) -> bool:
        """Whether the proof is sure to try every chain, so that trials could add nothing."""
        return self.settings.prove and not self._raced and workload(self._aisle, pool.space, zones) <= LISTED

    def _certify(self, pool: Pool, allowed: list[int]) -> Certificate:
        if allowed and self.settings.prove and not self._raced:
            return certify(pool, allowed, self.settings.gap, self.jobs, self.watch)
        for zones in allowed if self._raced else ():
            self._list(pool, zones)
        return Certificate(math.inf, frozenset([1]), 0)

    def one_way(self) -> dict[str, Layout]:
        """The best horizontal and the best vertical zoning, where the rack and the zone counts allow one."""
        found, race = {}, Race(self._runs, self.policy, rough=True)
        for zoning, pool in self._one_way.items():
            chains = pool.ranked(c for zones in self.settings.zones if zones > 1 for c in pool.best(zones))
            if chains and self._raced:
                chains = [race.climb(pool, chains)]
            if chains:
                found[zoning] = to_layout(chains[0])
        return found

    def by_zone_count(self) -> list[Best]:
        """A row for each allowed count that the rack and the classes have room for."""
        pool, counts = self._pool("2D")
        settings, watch = self.settings, self.watch
        for zones in counts:
            pool.split_best(zones, 1 if watch.should_stop() else _SPLITS)
            for one_way in self._one_way.values():
                for chain in one_way.best(zones):
                    pool.polish(chain.copy())
        allowed = [zones for zones in settings.zones if zones == 1 or zones in counts]
        with watch.share(0.5 if self._raced or settings.shape == "free" else 1.0):
            with watch.share(0.5 if settings.prove and not self._raced else 1.0):
                name = f"optimize-{fingerprint(self.scenario, settings.seed)}-{self.policy.name}"
                unlisted = [zones for zones in allowed if zones > 1 and not self._will_list(pool, zones)]
                run_trials(pool, unlisted, settings.trials, settings.seed, self.storage, name, watch)
            self.bound, proven, _ = self._certify(pool, allowed)
        rows: list[Best] = []
        fewer = np.zeros((0, 3), dtype=np.int64)
        for zones in allowed:
            pool.split_best(zones, 1 if watch.should_stop() else _SPLITS)
            if pool.best(zones):
                fewer = self._choose_chain(pool, zones, fewer)
                rows.append(self._row(zones, self._shaped(pool, fewer), zones in proven, rows))
        if not rows:
            raise InputError(
                f"zones: this rack and its classes have no room for {settings.zones[0]} zones. Ask for fewer."
            )
        return rows

    def _choose_chain(self, pool: Pool, zones: int, fewer: Ints) -> Ints:
        finalists = pool.best(zones, _FINALISTS)
        if not self._raced or zones == 1:
            return finalists[0]
        # The estimate favours zones that are too low, so taller ones enter too.
        for taller in (1.15, 1.3, 1.5):
            chain = np.round(finalists[0] * (1 / taller, taller, 1)).astype(np.int64)
            finalists += [chain] if repair(pool.space, chain) else []
        finalists += [chain for one_way in self._one_way.values() for chain in one_way.best(zones)]
        if len(fewer) == zones - 2:
            finalists += pool.ranked(splits(pool.space, fewer))[:_FINALISTS]
        return self._race.climb(pool, finalists)

    def _shaped(self, pool: Pool, chain: Ints) -> Layout:
        rectangles = to_layout(chain)
        free = self.settings.shape == "free" and len(chain) > 0
        shapes = free_shapes(self.scenario, pool, chain, self.watch) if free else []
        if not shapes:
            return rectangles
        shape = shapes[self._race.winner(shapes) if self._raced else 0]
        exact_sizes = pool.space.given_classes and not self._raced
        return shape if exact_sizes or self._beats(shape, rectangles) else rectangles

    def _row(self, zones: int, layout: Layout, proven: bool, fewer: list[Best]) -> Best:
        proven = proven and (zones == 1 or self.settings.shape == "rectangle") and all(row.proven for row in fewer)
        if fewer and not self._beats(layout, fewer[-1].layout):
            layout = fewer[-1].layout
        return Best(zones, layout, self._score(layout), proven)

    def _score(self, layout: Layout) -> float:
        if self._raced:
            return HOUR / float(self._runs.cycle_times(layout, self.policy).mean())
        return evaluate(self.scenario, layout).throughput

    def _beats(self, layout: Layout, other: Layout) -> bool:
        if self._raced:
            return self._race.beats(layout, other)
        return self._score(layout) > self._score(other) * BETTER


def fewest_within(scores: list[float], tolerance: float) -> int:
    """The index of the first score within `tolerance` of the best: every zone costs effort to run."""
    return next(i for i, score in enumerate(scores) if score >= max(scores) * (1 - tolerance))


def recommended(rows: list[Best], tolerance: float) -> Layout:
    """The layout of the fewest zones within `tolerance` of the best."""
    return rows[fewest_within([row.score for row in rows], tolerance)].layout

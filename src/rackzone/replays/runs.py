"""Several runs of one day through one layout."""

from typing import NamedTuple

import numpy as np

from rackzone.advice.assignment import list_skus
from rackzone.advice.stock.outlook import placed_stock
from rackzone.policies.policy import Policy
from rackzone.replays.aisles import share_lines, share_totes
from rackzone.replays.days import Day
from rackzone.replays.growth import grow, grown_count, swap_copies
from rackzone.replays.located import aisles_holding, totes_by_aisle
from rackzone.runtime.threads import thread_map
from rackzone.simulation.order_setup import OrderSetup
from rackzone.values.arrays import Floats, Ints
from rackzone.values.layout import Layout
from rackzone.values.scenario import Scenario

_FEWEST_RUNS, _MOST_RUNS = 3, 20
_LINES = 80_000  # in all runs together
_START = 1_000  # the lines that take as long as to start one aisle's run
_PLENTY = 2**40  # totes, of a SKU without stock figures


class Run(NamedTuple):
    """One run of the day. Times are in s from midnight, and each array has an entry for each line."""

    arrivals: Floats
    deliveries: Floats
    aisles: Ints  # from 0

    def figures(self) -> tuple[float, float, float]:
        """The median wait, the 95th percentile and the overtime."""
        median, p95 = np.percentile(self.deliveries - self.arrivals, [50, 95])
        return median, p95, self.deliveries.max() - self.arrivals[-1]


class DayRuns:
    """Runs a day through one layout, whose zones hold the SKUs as `scenario` ranks them.

    With the same seed, every layout meets the same lines.
    """

    def __init__(self, scenario: Scenario, layout: Layout, policy: Policy, day: Day, seed: int, jobs: int) -> None:
        setup, listed = policy.set_up(scenario, layout), list_skus(scenario, layout)
        assert isinstance(setup, OrderSetup)
        self._setup, self._day, self._seed, self._jobs, self._aisles = setup, day, seed, jobs, scenario.rack.aisles
        rank_of = {sku: rank for rank, sku in enumerate(listed.ranking.skus.tolist())}
        ranks = np.array([rank_of.get(sku, -1) for sku in day.ids.tolist()])
        space = listed.ranking.space[ranks]
        self.unknown_lines = int((ranks < 0)[day.skus].sum())
        self._totes = None if scenario.stock is None else np.where(ranks < 0, _PLENTY, space)
        stock = placed_stock(scenario) if self._aisles > 1 else None
        self._located = None if stock is None else totes_by_aisle(stock, self._aisles, day.ids.tolist())
        self._any_aisle = bool(scenario.controller and scenario.controller.evens_aisles)

        zones = np.eye(layout.zones)
        held = zones[np.where(ranks < 0, listed.new_sku_zone, listed.zones[ranks])]
        for sku in np.flatnonzero(np.isin(ranks, list(listed.overflow))):
            for zone, totes in listed.overflow[ranks[sku]].items():
                held[sku] += (zones[zone] - zones[listed.zones[ranks[sku]]]) * totes / space[sku]
        self._within = np.cumsum(held, axis=1)[:, :-1]  # the share of each SKU's totes up to each zone

    def at(self, growth: float) -> list[Run]:
        """The runs at this growth. A longer day gets fewer, as each varies less."""
        effort = grown_count(len(self._day.times), growth) + _START * self._aisles
        count = min(max(_LINES // effort, _FEWEST_RUNS), _MOST_RUNS)
        return list(thread_map(lambda run: self._run(growth, run), range(count), self._jobs))

    def _run(self, growth: float, run: int) -> Run:
        random = np.random.default_rng([self._seed, run])
        originals = grow(len(self._day.times), growth, random)
        times, skus, totes = self._day.times[originals], self._day.skus[originals], None
        zones: Ints = (random.random((len(skus), 1)) >= self._within[skus]).sum(axis=1)
        if self._totes is not None:
            swap_copies(skus, originals, zones, random)
            totes = share_totes(self._totes, self._aisles, random)
        if totes is None or self._located is None:
            aisles = share_lines(skus, totes, self._aisles)
        else:  # a SKU that the stock file lacks is spread over the aisles, as without locations
            in_rack = self._located.any(axis=0)
            taking_turns = np.where(in_rack, self._located, np.minimum(totes, 1))
            aisles = aisles_holding(skus, taking_turns, self._any_aisle, random)
            totes = np.maximum(np.where(in_rack, self._located, totes), 1)  # a tote may come from another aisle
        deliveries = np.empty_like(times)
        for aisle in np.flatnonzero(np.bincount(aisles)).tolist():
            own, stock = aisles == aisle, np.full(len(self._within), _PLENTY) if totes is None else totes[aisle]
            seed = (self._seed, run, aisle)
            deliveries[own] = self._setup.deliveries(times[own], zones[own], skus[own], stock, seed)
        return Run(times, deliveries, aisles)

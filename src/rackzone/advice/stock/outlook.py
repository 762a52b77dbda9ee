"""The weeks until the next review, as picks sort the rack from some placement of its totes."""

import functools
import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from rackzone.advice.assignment import list_skus
from rackzone.advice.stock.aisles import AisleLoads, aisle_loads, busiest_share_while_evening
from rackzone.advice.stock.sorting import Sorting
from rackzone.advice.stock.throughput import Load, RackThroughput
from rackzone.advice.stock.totes import Placement, Totes, find_totes
from rackzone.errors import InputError
from rackzone.search.throughputs import Throughputs
from rackzone.values.arrays import Floats
from rackzone.values.layout import Layout
from rackzone.values.orders import Orders
from rackzone.values.placed_stock import PlacedStock, place_stock
from rackzone.values.scenario import Scenario
from rackzone.values.upkeep import USUAL_REVIEW_DAYS

MAX_SLOTS = 20_000_000  # in all aisles; following the stock takes some memory for every slot
WEEK = 7  # days
_LEAST_WEEKS = 4
_MOST_WORKED_OUT = 6  # weeks; those between them are interpolated
_AISLE_STEPS = 14  # in which one aisle's review period is followed


@dataclass(frozen=True)
class Period:
    """The time until the next review. Throughputs are in totes/h."""

    weekly: Floats  # of the average aisle, for at least four weeks
    throughput: float  # of the average aisle, until the review
    system_throughput: float  # of all aisles until the review, at the pace that the busiest one allows


class Outlook:
    """Works out what the rack gives in the coming weeks, from any placement of today's totes."""

    def __init__(self, totes: Totes, rack: RackThroughput, scenario: Scenario) -> None:
        self.totes, self.rack, self._sorting = totes, rack, Sorting(totes, rack.room)
        self.review_days = scenario.upkeep.review_days if scenario.upkeep else USUAL_REVIEW_DAYS
        self._scenario, self._week = scenario, WEEK / self.review_days  # a week, in review periods
        self._evened_by_picks = bool(scenario.controller and scenario.controller.evens_aisles)
        count = max(_LEAST_WEEKS, math.ceil(self.review_days / WEEK))
        self._weeks = np.arange(count)
        some = np.unique(np.geomspace(1, count, _MOST_WORKED_OUT).round().astype(int)) - 1
        self._worked_out = self._weeks if count <= _MOST_WORKED_OUT else some
        self.in_period = np.clip(self.review_days / WEEK - self._weeks, 0, 1)  # each week's part before the review
        self.weekly_lines = float(totes.settled()[0].sum()) * self._week

    @functools.cached_property
    def today(self) -> AisleLoads:
        """The aisles as the stock file shows them."""
        return aisle_loads(self.totes, self.rack, aisle_names(self._scenario), self._evened_by_picks)

    def period(self, placement: Placement) -> Period:
        """The figures that count, which are simulated if the lift policy needs that."""
        weekly = self._every_week([self.rack.of(load) for load in self.loads(placement)])
        return Period(weekly, self._mean(weekly), self._system_throughput(placement, self._mean(weekly)))

    def estimate(self, placement: Placement) -> float:
        """`period(placement).throughput` by the lift policy's estimate, which simulates nothing."""
        return self._mean(self._every_week([self.rack.estimate(load) for load in self.loads(placement)]))

    def loads(self, placement: Placement) -> list[Load]:
        """The load of each week that is worked out, with all aisles pooled."""
        weeks = len(self._weeks)
        parts = max(min(WEEK, 100 // weeks), 1)
        course = self._sorting.run(placement.zone, weeks * self._week, weeks * parts)
        served, held = course.lines.reshape(weeks, parts, -1).sum(axis=1), course.held.reshape(weeks, parts, -1)
        return [
            Load(served[week], held[week].mean(axis=0), self.rack.by_band(placement.slot, first / 2))
            for week, first in zip(self._worked_out, self._first_picks, strict=True)
        ]

    @functools.cached_property
    def _first_picks(self) -> list[Floats]:
        """For each week that is worked out, each tote's chance of having its first pick then."""
        lines = self.totes.rates() * self._week
        return [(-np.expm1(-lines) * np.exp(-lines * week)).mean(axis=0) for week in self._worked_out]

    def _system_throughput(self, placement: Placement, average: float) -> float:
        """The period's totes/h at the busiest aisle's pace, given those of the average aisle.

        The estimate tells how much slower than the average each aisle is. That is close enough for aisles that are
        about alike. Where they are uneven, the busiest one gets a figure of its own.
        """
        totes, rack = self.totes, self.rack
        if totes.aisles == 1:
            return average
        if self._evened_by_picks:
            return average / busiest_share_while_evening(totes, placement)
        loads = [load for load in self._aisle_loads(placement) if load.lines.any()]
        lines, first_picks = sum(load.lines for load in loads), sum(load.first_picks for load in loads)
        pooled = Load(np.asarray(lines), None, np.asarray(first_picks))
        estimates = [rack.estimate_by_band(load) for load in loads]
        busiest = int(np.argmax([load.lines.sum() for load in loads] / np.array(estimates)))
        own = (
            rack.of(loads[busiest])
            if self.today.uneven
            else average * estimates[busiest] / rack.estimate_by_band(pooled)
        )
        return min(own * float(pooled.lines.sum() / loads[busiest].lines.sum()), average * totes.aisles)

    def _aisle_loads(self, placement: Placement) -> Iterator[Load]:
        """Each aisle's load until the review."""
        totes, rack = self.totes, self.rack
        first_picks = -np.expm1(-totes.rates()).mean(axis=0) / 2
        for own, closed in zip(totes.by_aisle(placement), totes.closed, strict=True):
            room = (rack.room + totes.closed.sum(axis=0)) / totes.aisles - closed
            course = Sorting(totes, room, own, 1 / totes.aisles).run(placement.zone[own], 1.0, _AISLE_STEPS)
            held = totes.like_all_aisles(course.held.mean(axis=0), closed)
            yield Load(course.lines.sum(axis=0), held, rack.by_band(placement.slot[own], first_picks[own]))

    def _every_week(self, worked_out: list[float]) -> Floats:
        return np.interp(self._weeks, self._worked_out, worked_out)

    def _mean(self, weekly: Floats) -> float:
        """The period's lines over the hours that they take."""
        return float(1 / np.average(1 / weekly, weights=self.in_period))


@dataclass(frozen=True)
class StockOutlook:
    """The first review period in new zones, from today's stock and without any moves. Throughputs are in totes/h."""

    review_days: int
    throughput: float  # of the average aisle
    gain: float  # over no zoning
    system_throughput: float
    aisles: AisleLoads

    def to_dict(self) -> dict[str, Any]:
        """The keys that it adds to the JSON output of `optimize`."""
        figures = ("review_days", "throughput", "gain", "system_throughput")
        return {"first_period": {name: getattr(self, name) for name in figures}, **self.aisles.to_dict()}


def stock_outlook(layout: Layout, throughputs: Throughputs) -> StockOutlook | None:
    """What a layout gives until the first review. None unless the scenario shows where its totes are."""
    scenario = throughputs.scenario
    if (stock := placed_stock(scenario)) is None:
        return None
    totes = find_totes(scenario, layout, stock, list_skus(scenario, layout))
    outlook = Outlook(totes, RackThroughput(layout, throughputs, totes.closed.sum(axis=0)), scenario)
    period = outlook.period(totes.today)
    gain = period.throughput / outlook.rack.unzoned - 1
    return StockOutlook(outlook.review_days, period.throughput, gain, period.system_throughput, outlook.today)


def placed_stock(scenario: Scenario) -> PlacedStock | None:
    """The scenario's totes in their slots. None without locations, or with some that cannot be read."""
    orders = scenario.demand
    if not isinstance(orders, Orders) or orders.stock_list is None or scenario.rack.slots > MAX_SLOTS:
        return None
    try:
        return place_stock(orders.stock_list, scenario.rack)
    except InputError:  # the scenario has warned of it
        return None


def aisle_names(scenario: Scenario) -> list[str]:
    """What the site calls its aisles."""
    return list(scenario.rack.naming.field_codes("aisle"))

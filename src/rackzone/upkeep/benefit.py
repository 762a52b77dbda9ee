"""What a list of moves buys: week by week, against its length, and against the time that it takes."""

import math
from dataclasses import dataclass

import numpy as np

from rackzone.upkeep.drift import Drift
from rackzone.upkeep.gauge import Gauge, Load
from rackzone.upkeep.lanes import Step, after
from rackzone.upkeep.totes import Totes
from rackzone.values.arrays import Floats, Ints

WEEK = 7  # days
_LEAST_WEEKS = 4
_QUOTED_WEEKS = 6  # at most; those between them are interpolated
_POINTS = 9


@dataclass(frozen=True)
class Week:
    """Gains on no zoning, if all moves are made before the first week."""

    week: int
    with_moves: float
    without_moves: float


@dataclass(frozen=True)
class Budget:
    """The gain on no zoning until the next review, after so many moves."""

    moves: int
    gain: float


@dataclass(frozen=True)
class Benefit:
    """Throughputs are totes/h of one aisle, and hours are those of all aisles added up."""

    unzoned_throughput: float
    today_throughput: float  # from where the totes are
    throughput: float  # until the next review, with the moves
    throughput_without_moves: float
    settled_throughput: float  # if every tote were in its zone
    weeks: tuple[Week, ...]
    by_moves: tuple[Budget, ...]
    move_hours: float
    hours_saved: float  # until the next review
    payback_days: float | None  # None if not within `weeks`


class _Calendar:
    """The weeks after some moves."""

    def __init__(self, totes: Totes, slots: Ints, drift: Drift, gauge: Gauge, review_days: int) -> None:
        self._totes, self._slots, self._drift, self._gauge = totes, slots, drift, gauge
        self._week = WEEK / review_days  # in review periods
        count = max(_LEAST_WEEKS, math.ceil(review_days / WEEK))
        self.weeks = np.arange(count)
        some = np.unique(np.geomspace(1, count, _QUOTED_WEEKS).round().astype(int)) - 1
        self._quoted = self.weeks if count <= _QUOTED_WEEKS else some
        self.in_period = np.clip(review_days / WEEK - self.weeks, 0, 1)

    def loads(self, steps: list[Step]) -> list[Load]:
        """Of the weeks that are quoted."""
        slots, zone = after(self._slots, self._totes.zone, steps)
        weeks, lines = len(self.weeks), self._totes.paces() * self._week
        parts = max(min(WEEK, 100 // weeks), 1)
        course = self._drift.run(zone, weeks * self._week, weeks * parts)
        served, held = course.lines.reshape(weeks, parts, -1).sum(axis=1), course.held.reshape(weeks, parts, -1)
        first_picks = ((-np.expm1(-lines) * np.exp(-lines * week)).mean(axis=0) for week in self._quoted)
        return [
            Load(served[week], held[week].mean(axis=0), self._gauge.by_band(slots, first / 2))
            for week, first in zip(self._quoted, first_picks, strict=True)
        ]

    def rates(self, quoted: list[float]) -> Floats:
        """Totes/h in every week."""
        return np.interp(self.weeks, self._quoted, quoted)

    def mean(self, rates: Floats) -> float:
        """Until the next review: its lines over their hours."""
        return float(1 / np.average(1 / rates, weights=self.in_period))


def weigh_moves(
    totes: Totes, slots: Ints, planned: list[Step], count: int, drift: Drift, gauge: Gauge, review_days: int
) -> Benefit:
    """Of the first `count` planned moves. A move takes one cycle of the unzoned aisle."""
    calendar, zones = _Calendar(totes, slots, drift, gauge, review_days), len(totes.zone_slots)
    budgets = sorted({0, count, *(np.linspace(0, 1, _POINTS) ** 2 * len(planned)).astype(int).tolist()})
    loads = {moves: calendar.loads(planned[:moves]) for moves in budgets}
    quoted = {moves: calendar.rates([gauge.quote(load) for load in loads[moves]]) for moves in {0, count}}

    # The curve is the screen's, scaled to meet the quotes.
    screened = {moves: calendar.mean(calendar.rates(list(map(gauge.estimate, loads[moves])))) for moves in budgets}
    scales = {moves: calendar.mean(rates) / screened[moves] for moves, rates in quoted.items()}
    if (most := budgets[-1]) > count:
        middle = loads[most][len(loads[most]) // 2]
        scales[most] = gauge.quote(middle) / gauge.estimate(middle)
    knots = sorted(scales)
    scaled = np.interp(np.sqrt(budgets), np.sqrt(knots), [scales[knot] for knot in knots]) * list(screened.values())

    lines = totes.lines if totes.lines.any() else np.ones(len(totes.lines))
    held = np.bincount(totes.zone, minlength=zones).astype(float)
    today = gauge.quote(Load(np.bincount(totes.zone, lines, zones).astype(float), held, gauge.by_band(slots, lines)))
    saved = loads[0][0].lines.sum() * (1 / quoted[0] - 1 / quoted[count])  # hours, by week
    gains = (quoted[count] / gauge.unzoned - 1).tolist(), (quoted[0] / gauge.unzoned - 1).tolist()
    return Benefit(
        unzoned_throughput=gauge.unzoned,
        today_throughput=today,
        throughput=calendar.mean(quoted[count]),
        throughput_without_moves=calendar.mean(quoted[0]),
        settled_throughput=gauge.quote(gauge.spread(*totes.settled())),
        weeks=tuple(Week(week, *pair) for week, pair in enumerate(zip(*gains, strict=True), 1)),
        by_moves=tuple(map(Budget, budgets, (scaled / gauge.unzoned - 1).tolist())),
        move_hours=count / gauge.unzoned,
        hours_saved=float(saved @ calendar.in_period),
        payback_days=_payback(saved, count / gauge.unzoned),
    )


def _payback(saved: Floats, hours: float) -> float | None:
    so_far = np.cumsum(saved)
    if not hours or so_far.max() < hours:
        return None
    week = int((so_far >= hours).argmax())
    return float(WEEK * (week + 1 - (so_far[week] - hours) / saved[week]))

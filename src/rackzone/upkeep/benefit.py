"""What a list of moves buys: week by week, against its length, and against the time that the moves take."""

import functools
from dataclasses import dataclass

import numpy as np

from rackzone.advice.stock.outlook import WEEK, Outlook, Period
from rackzone.advice.stock.totes import Placement
from rackzone.upkeep.lanes import placement_after
from rackzone.upkeep.planner import MovePlan
from rackzone.values.arrays import Floats

_POINTS = 9  # of the curve of the gain against the number of moves


@dataclass(frozen=True)
class Week:
    """One week's gains over no zoning, as fractions. All moves are taken to be made before the first week."""

    week: int
    with_moves: float
    without_moves: float


@dataclass(frozen=True)
class Budget:
    """The gain over no zoning until the next review, as a fraction, if so many moves are made."""

    moves: int
    gain: float


@dataclass(frozen=True)
class Benefit:
    """Throughputs are totes/h of the average aisle. Hours are those of all aisles added up."""

    unzoned_throughput: float
    today_throughput: float  # from where the totes are
    throughput: float  # until the next review, with the moves
    throughput_without_moves: float
    settled_throughput: float  # if every tote were in its zone
    weeks: tuple[Week, ...]
    by_moves: tuple[Budget, ...]
    move_hours: float
    hours_saved: float  # until the next review
    payback_days: float | None  # None if the moves do not pay back within `weeks`


class MoveScales:
    """Weighs the first moves of a plan by the figures that count, which the planner's own prices only approximate.

    A move takes one cycle of the unzoned aisle. A move between aisles takes half a cycle in each of the two.
    """

    def __init__(self, plan: MovePlan, outlook: Outlook) -> None:
        self._plan, self._outlook = plan, outlook
        self.period = functools.cache(self._period)

    def worth_listing(self) -> int:
        """The planner's count of moves if they repay their time by these figures; else a third of them, or none."""
        plan = self._plan
        for count in (plan.repaying, plan.whole(plan.repaying // 3)):
            if count > plan.required and self._surplus(count) > self._surplus(plan.required):
                return count
        return plan.required

    def benefit(self, count: int) -> Benefit:
        """All figures for the list of the first `count` moves."""
        outlook, rack, saved = self._outlook, self._outlook.rack, self._hours_saved(count)
        gains = [(self.period(moves).weekly / rack.unzoned - 1).tolist() for moves in (count, 0)]
        return Benefit(
            unzoned_throughput=rack.unzoned,
            today_throughput=outlook.today.throughput,
            throughput=self.period(count).throughput,
            throughput_without_moves=self.period(0).throughput,
            settled_throughput=rack.of(rack.spread(*outlook.totes.settled())),
            weeks=tuple(Week(week, *pair) for week, pair in enumerate(zip(*gains, strict=True), 1)),
            by_moves=self._by_moves(count),
            move_hours=count / rack.unzoned,
            hours_saved=float(saved @ outlook.in_period),
            payback_days=_payback(saved, count / rack.unzoned),
        )

    def placement(self, count: int) -> Placement:
        """Where the totes stand after so many moves."""
        return placement_after(self._outlook.totes.today, self._plan.steps[:count])

    def _period(self, count: int) -> Period:
        return self._outlook.period(self.placement(count))

    def _surplus(self, count: int) -> float:
        """The hours that so many moves save until the next review, less those that they take."""
        return float(self._hours_saved(count) @ self._outlook.in_period) - count / self._outlook.rack.unzoned

    def _hours_saved(self, count: int) -> Floats:
        """By week. Where the aisles are uneven, all of them work for as long as the busiest one does."""
        outlook, hours = self._outlook, []
        for period in (self.period(0), self.period(count)):
            waiting = outlook.totes.aisles * period.throughput / period.system_throughput
            hours.append(outlook.weekly_lines / period.weekly * (waiting if outlook.today.uneven else 1))
        return np.asarray(hours[0] - hours[1])

    def _by_moves(self, count: int) -> tuple[Budget, ...]:
        """The curve is the estimate's, scaled to meet the figures that count at no moves, at `count` and at its end."""
        outlook, rack, planned = self._outlook, self._outlook.rack, len(self._plan.steps)
        budgets = sorted({0, count, *(np.linspace(0, 1, _POINTS) ** 2 * planned).astype(int).tolist()})
        estimated = {moves: outlook.estimate(self.placement(moves)) for moves in budgets}
        scales = {moves: self.period(moves).throughput / estimated[moves] for moves in (0, count)}
        if planned > count:
            loads = outlook.loads(self.placement(planned))
            scales[planned] = rack.of(loads[len(loads) // 2]) / rack.estimate(loads[len(loads) // 2])
        scaled = np.interp(np.sqrt(budgets), np.sqrt(list(scales)), list(scales.values())) * list(estimated.values())
        return tuple(map(Budget, budgets, (scaled / rack.unzoned - 1).tolist()))


def _payback(saved: Floats, hours: float) -> float | None:
    """The days after which the hours saved, given by week, add up to the hours spent."""
    so_far = np.cumsum(saved)
    if not hours or so_far.max() < hours:
        return None
    week = int((so_far >= hours).argmax())
    return float(WEEK * (week + 1 - (so_far[week] - hours) / saved[week]))

"""Choose the moves, best first. The list does not depend on its length, so each first part of it is a list too."""

import heapq
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field

import numpy as np

from rackzone.upkeep.drift import Drift
from rackzone.upkeep.lanes import Step, TotesInLanes
from rackzone.upkeep.totes import Totes
from rackzone.values.arrays import Floats, Ints

_STEPS = 28  # in a review period
_LEAST = 1e-3  # of a cycle: a move that saves less is not listed
_SPARE = 0.02  # of a zone's slots
_FIXED = 1e12  # cycles, so that a fixed SKU's totes go first
_BEYOND = 3  # times the list's length: so far it is planned on, to show what more moves would bring
Candidates = dict[tuple[int, int], list[tuple[float, int, int]]]  # aisle, target → saving per move, tote, its blockers


@dataclass
class MovePlan:
    """`surplus` is, after each step, the cycles that the steps so far save until the next review, less their own."""

    steps: list[Step] = field(default_factory=list)
    surplus: list[float] = field(default_factory=list)
    repaying: int = 0

    def first(self, most: int | None) -> list[Step]:
        """Without a number, those that repay. It never ends on a tote that only makes way."""
        count = self.repaying if most is None else min(most, len(self.steps))
        while count and self.steps[count - 1].makes_way:
            count -= 1
        return self.steps[:count]

    def add(self, steps: list[Step], saved: float, fixed: bool) -> None:
        before = self.surplus[-1] if self.surplus else 0.0
        best = self.surplus[self.repaying - 1] if self.repaying else 0.0
        self.steps += steps
        self.surplus += [before + saved - len(steps)] * len(steps)
        if fixed or self.surplus[-1] > best:
            self.repaying = len(self.steps)


def plan_moves(totes: Totes, lanes: TotesInLanes, line_costs: Callable[[Floats], Floats], most: int | None) -> MovePlan:
    """In rounds. Each prices every move from the course that the rack would then take, and makes the best few."""
    plan, least = MovePlan(), max(len(totes.home) // 400, 1)
    spare = _spare(totes, len(lanes.room))
    drift = Drift(totes, totes.zone_slots - spare * len(lanes.room))
    while len(plan.steps) < _BEYOND * max(most or 0, plan.repaying, 8 * least):
        course = drift.run(lanes.zone, 1.0, _STEPS)
        shares = course.lines.sum(axis=0) / course.lines.sum()
        to_come = drift.costs_to_come(course, line_costs(shares))
        savings, done = to_come[np.arange(len(to_come)), lanes.zone][:, None] - to_come, len(plan.steps)
        for steps in _round(totes, lanes, savings, spare, max(least, done // 10)):
            saved = sum(float(savings[step.tote, step.to_zone] - savings[step.tote, step.from_zone]) for step in steps)
            plan.add(steps, saved, bool(totes.fixed[steps[-1].tote]))
        if len(plan.steps) == done:
            break
    return plan


def _spare(totes: Totes, aisles: int) -> Ints:
    """By zone, the places in each aisle that moves leave free: a full zone gives a controller no choice of tier."""
    own = np.bincount(totes.home, minlength=len(totes.zone_slots))
    unused = np.minimum(totes.zone_slots - own, (totes.zone_slots.sum() - own.sum()) / len(own)).clip(0)
    return np.asarray(np.minimum(_SPARE * totes.zone_slots, unused / 4) // aisles, dtype=np.int64)


def _round(totes: Totes, lanes: TotesInLanes, savings: Floats, spare: Ints, size: int) -> Iterator[list[Step]]:
    """The best move that is possible, again and again: each one frees a slot, and so allows others."""
    candidates, moved = _candidates(totes, lanes, savings, size), set[int]()
    queue = [(-best[-1][0], place) for place, best in candidates.items()]
    heapq.heapify(queue)
    full: dict[int, list[tuple[float, tuple[int, int]]]] = {}  # by aisle: what waits for room
    while queue and len(moved) < size:
        entry = heapq.heappop(queue)
        aisle, zone = place = entry[1]
        if lanes.room[place] <= spare[zone] * (not totes.fixed[candidates[place][-1][1]]):
            full.setdefault(aisle, []).append(entry)
            continue
        _, tote, expected = candidates[place].pop()
        if candidates[place]:
            heapq.heappush(queue, (-candidates[place][-1][0], place))
        blockers = lanes.blockers(tote)
        if tote in moved or len(blockers) > expected:
            continue
        if (aside := _make_way(totes, lanes, savings, tote, zone, blockers)) is not None:
            steps = [lanes.move(other, there, True) for other, there in zip(blockers, aside, strict=True)]
            moved.update([*blockers, tote])
            yield [*steps, lanes.move(tote, zone, False)]
            for entry in full.pop(aisle, []):
                heapq.heappush(queue, entry)


def _candidates(totes: Totes, lanes: TotesInLanes, savings: Floats, size: int) -> Candidates:
    """The best come last. A tote only ever goes toward its own zone, and a fixed one only into it."""
    found, in_front = Candidates(), lanes.in_front()
    for zone in range(savings.shape[1]):
        toward = (np.sign(zone - lanes.zone) * np.sign(totes.home - zone) > 0) & ~totes.fixed
        home = (totes.home == zone) & (lanes.zone != zone)
        worth = (savings[:, zone] + _FIXED * totes.fixed) / (1 + in_front)
        among = np.flatnonzero((toward | home) & (worth > _LEAST))
        among = among[np.lexsort((worth[among], lanes.aisle[among]))]
        for own in np.split(among, np.flatnonzero(np.diff(lanes.aisle[among])) + 1) if len(among) else ():
            best = own[-2 * size - 16 :]
            rows = zip(worth[best].tolist(), best.tolist(), in_front[best].tolist(), strict=True)
            found[int(lanes.aisle[own[0]]), zone] = list(rows)
    return found


def _make_way(
    totes: Totes, lanes: TotesInLanes, savings: Floats, tote: int, zone: int, blockers: list[int]
) -> Ints | None:
    """A zone for each tote in front: its own, else the one it is in, else the best. None if that undoes the gain."""
    aside, room, saved = np.zeros(len(blockers), dtype=np.int64), lanes.room_beside(tote), savings[tote, zone]
    room[zone] -= 1
    for number, other in enumerate(blockers):
        home, here = totes.home[other], lanes.zone[other]
        own = [home] if totes.fixed[other] or savings[other, home] >= 0 else []
        others = [] if totes.fixed[other] and home == here else np.argsort(-savings[other]).tolist()
        there = next((each for each in (*own, here, *others) if room[each] > 0), None)
        if there is None:
            return None
        aside[number], saved = there, saved + savings[other, there]
        room[there] -= 1
    return aside if saved > 0 or totes.fixed[tote] else None

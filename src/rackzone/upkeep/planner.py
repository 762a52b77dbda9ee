"""Choose the moves, with the most useful first.

The order does not depend on how many moves are asked for, so the first part of a list is a valid list too. Moves
that give a tier its reserve back come first, then those that even the aisles, and then those that sort the zones.
Savings are counted in cycles of the unzoned aisle until the next review, and a move costs one such cycle.
"""

import heapq
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field

import numpy as np

from rackzone.advice.stock.sorting import Sorting
from rackzone.advice.stock.totes import Placement, Totes
from rackzone.upkeep.evening import even_aisles
from rackzone.upkeep.lanes import Lanes, Reason, Step
from rackzone.upkeep.making_way import make_way
from rackzone.values.arrays import Floats, Ints

_STEPS = 28  # in which a review period is followed
_LEAST = 1e-3  # of a cycle: a move that saves less is never listed
_SPARE = 0.02  # of a zone's slots, which sorting leaves free
_FIXED = 1e12  # cycles added to the saving of a fixed SKU's totes, so that they go first
_BEYOND = 3  # the plan is this many times as long as the list, to show what more moves would bring
_LIMITING = 0.85  # of the busiest aisle's lines: an aisle with more will limit the system once that one is sorted
_NOT_LIMITING = 0.02  # the worth of a cycle in an aisle that waits for a busier one: enough to keep its moves in order
Place = tuple[int, int]  # an aisle and a zone
Candidate = tuple[float, int, int]  # the saving per move, the tote, and how many totes stood in front of it
_Part = tuple[Ints | slice, Sorting, float]  # totes that are priced together, and what a cycle is worth among them


@dataclass
class MovePlan:
    """All planned moves. The first `repaying` of them together save the most beyond their own cost.

    The first `required` ones bring the fixed SKUs to their zones, and are listed whatever they cost.
    """

    steps: list[Step] = field(default_factory=list)
    repaying: int = 0
    required: int = 0
    _surplus: float = 0.0  # of all steps: their savings less their cost
    _repaying_surplus: float = 0.0

    def whole(self, count: int) -> int:
        """The length of the longest list of up to `count` moves that does not end on one that prepares another."""
        count = min(count, len(self.steps))
        while count and self.steps[count - 1].only_prepares:
            count -= 1
        return count

    def add(self, steps: list[Step], saved: float, required: bool = False) -> None:
        self.steps += steps
        self._surplus += saved - len(steps)
        if required:
            self.required = len(self.steps)
        if required or self._surplus > self._repaying_surplus:
            self.repaying, self._repaying_surplus = len(self.steps), self._surplus


def plan_moves(
    totes: Totes,
    lanes: Lanes,
    line_costs: Callable[[Floats], Floats],
    most: int | None,
    uneven: bool = False,
    between_aisles: bool = False,
) -> MovePlan:
    """Plan in rounds. Each prices every move from the course that the rack would then take, and makes the best few.

    `line_costs` gives the cost of a line in each zone from the zones' shares of the lines. `uneven` says that one
    aisle holds the others back, and will go on doing so unless totes move `between_aisles`.
    """
    plan, smallest_round = MovePlan(), max(len(totes.home) // 400, 1)
    spare = _spare(totes)
    pooled = [(slice(None), Sorting(totes, totes.usable_slots - spare * totes.aisles), 1.0)]

    def price(parts: Sequence[_Part]) -> Floats:
        """Totes × zones: what moving each tote to each zone would save."""
        savings = np.zeros((len(totes.home), len(spare)))
        for among, sorting, worth in parts:
            course = sorting.run(zone := lanes.zone[among], 1.0, _STEPS)
            if course.lines.any():
                to_come = sorting.costs_to_come(course, line_costs(course.lines.sum(axis=0) / course.lines.sum()))
                savings[among] = worth * (to_come[np.arange(len(zone)), zone][:, None] - to_come)
        return savings

    def saved(steps: list[Step], savings: Floats) -> float:
        return sum(float(savings[step.tote, step.to_zone] - savings[step.tote, step.from_zone]) for step in steps)

    if len(lanes.short_tiers()):
        savings = price(pooled)
        for step in _free_short_tiers(totes, lanes, savings):
            plan.add([step], saved([step], savings))
    if uneven and between_aisles:
        for steps, lines in even_aisles(totes, lanes, price(pooled)):
            plan.add(steps, lines)
    parts = _aisle_by_aisle(totes, lanes, spare) if uneven else pooled

    while len(plan.steps) < _BEYOND * max(most or 0, plan.repaying, 8 * smallest_round):
        savings, done = price(parts), len(plan.steps)
        for steps in _round(totes, lanes, savings, spare, max(smallest_round, done // 10)):
            plan.add(steps, saved(steps, savings), required=bool(totes.fixed[steps[-1].tote]))
        if len(plan.steps) == done:
            break
    return plan


def _aisle_by_aisle(totes: Totes, lanes: Lanes, spare: Ints) -> list[_Part]:
    """Uneven aisles are priced apart, as a zone may overflow in one alone, and only the busiest limits the system."""
    members = totes.by_aisle(Placement(lanes.slot, lanes.zone))
    lines, rooms = [totes.lines[own].sum() for own in members], totes.zone_slots // totes.aisles - totes.closed - spare
    return [
        (own, Sorting(totes, room, own, 1 / totes.aisles), 1.0 if load >= _LIMITING * max(lines) else _NOT_LIMITING)
        for own, room, load in zip(members, rooms, lines, strict=True)
    ]


def _spare(totes: Totes) -> Ints:
    """By zone, the places that sorting leaves free in each aisle. A full zone gives a controller no choice of tier."""
    slots = totes.usable_slots
    own = np.bincount(totes.home, minlength=len(slots))
    unused = np.minimum(slots - own, (slots.sum() - own.sum()) / len(own)).clip(0)
    return np.asarray(np.minimum(_SPARE * slots, unused / 4) // totes.aisles, dtype=np.int64)


def _free_short_tiers(totes: Totes, lanes: Lanes, savings: Floats) -> Iterator[Step]:
    """Take totes off the tiers that have no room to relocate, as far as other tiers of their aisle can spare places."""
    while len(short := lanes.short_tiers()):
        among = np.flatnonzero(np.isin(lanes.tier_of(lanes.slot), short) & lanes.may_move() & (lanes.in_front() == 0))
        allowed = lanes.room[lanes.aisle[among]] > 0
        allowed &= ~totes.fixed[among, None] | (totes.home[among, None] == np.arange(savings.shape[1]))
        options, freed = np.where(allowed, savings[among], -np.inf), set[int]()
        for number in np.argsort(-options.max(axis=1), kind="stable").tolist():
            tote, zone = int(among[number]), int(options[number].argmax())
            tier = int(lanes.tier_of(lanes.slot[tote]))
            if allowed[number, zone] and tier not in freed and lanes.room[lanes.aisle[tote], zone] > 0:
                freed.add(tier)
                yield lanes.move(tote, zone, Reason.FREES_TIER)
        if not freed:
            return


def _round(totes: Totes, lanes: Lanes, savings: Floats, spare: Ints, size: int) -> Iterator[list[Step]]:
    """Make the best move that is possible, again and again. Each one frees a slot, and so allows others."""
    candidates, moved = _candidates(totes, lanes, savings, size), set[int]()
    queue = [(-best[-1][0], place) for place, best in candidates.items()]
    heapq.heapify(queue)
    waiting_for_room: dict[int, list[tuple[float, Place]]] = {}  # by aisle
    while queue and len(moved) < size:
        entry = heapq.heappop(queue)
        aisle, zone = place = entry[1]
        if lanes.room[place] <= (0 if totes.fixed[candidates[place][-1][1]] else spare[zone]):
            waiting_for_room.setdefault(aisle, []).append(entry)
            continue
        _, tote, in_front = candidates[place].pop()
        if candidates[place]:
            heapq.heappush(queue, (-candidates[place][-1][0], place))
        blockers = lanes.blockers(tote)
        if tote in moved or blockers is None or len(blockers) > in_front:
            continue
        at_stake = np.inf if totes.fixed[tote] else savings[tote, zone]
        if (steps := make_way(totes, lanes, savings, tote, blockers, zone, at_stake)) is not None:
            moved.update([*blockers, tote])
            yield [*steps, lanes.move(tote, zone, Reason.SORTS)]
            for entry in waiting_for_room.pop(aisle, []):
                heapq.heappush(queue, entry)


def _candidates(totes: Totes, lanes: Lanes, savings: Floats, size: int) -> dict[Place, list[Candidate]]:
    """For each place, the totes that gain most by going there, the best last.

    A tote only ever goes toward its own zone, and a fixed one only into it.
    """
    found, in_front, may_move = {}, lanes.in_front(), lanes.may_move()
    for zone in range(savings.shape[1]):
        toward = (np.sign(zone - lanes.zone) * np.sign(totes.home - zone) > 0) & ~totes.fixed
        home = (totes.home == zone) & (lanes.zone != zone)
        worth = (savings[:, zone] + _FIXED * totes.fixed) / (1 + in_front)
        among = np.flatnonzero((toward | home) & may_move & (worth > _LEAST))
        among = among[np.lexsort((worth[among], lanes.aisle[among]))]
        for own in np.split(among, np.flatnonzero(np.diff(lanes.aisle[among])) + 1) if len(among) else ():
            best = own[-2 * size - 16 :]
            rows = zip(worth[best].tolist(), best.tolist(), in_front[best].tolist(), strict=True)
            found[int(lanes.aisle[own[0]]), zone] = list(rows)
    return found

"""The rack's lanes while moves are made. This is the one place that knows which moves are possible.

A lane is the places behind one another on one side of a column. A tote leaves a lane from the front, and goes in as
far as whatever stands foremost. To reach the back of a lane, a shuttle puts the totes in front elsewhere on the same
tier. So each tier of a deep rack keeps a reserve of free places, one fewer than the rack is deep, that no move takes.
"""

import heapq
from enum import Enum, auto
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from rackzone.advice.stock.totes import Placement, Totes
from rackzone.values.arrays import Ints
from rackzone.values.layout import SIDES, Layout
from rackzone.values.placed_stock import PlacedStock, SlotState
from rackzone.values.scenario import Scenario

FREE, CLOSED = -1, -2  # in place of a tote's index: a free slot, and one that is taken by something that stays


class Reason(Enum):
    """Why a tote is moved."""

    SORTS = auto()  # toward its own zone
    EVENS = auto()  # to a less busy aisle
    FREES_TIER = auto()  # off a tier that lacks its reserve
    MAKES_WAY = auto()  # it stands in front of the next tote to move
    MAKES_ROOM = auto()  # the next tote needs its slot


class Step(NamedTuple):
    """One move, between two slot numbers."""

    tote: int
    source: int
    target: int
    from_zone: int
    to_zone: int
    reason: Reason

    @property
    def only_prepares(self) -> bool:
        """Whether the move is of no use without the next one."""
        return self.reason in (Reason.MAKES_WAY, Reason.MAKES_ROOM)


class Lanes:
    """Lanes and tiers are numbered through all aisles, as slots are.

    `slot`, `zone` and `aisle` say where each tote is now. `room` is aisles × zones: the places that a move may fill.
    """

    def __init__(self, totes: Totes, stock: PlacedStock, scenario: Scenario, layout: Layout) -> None:
        rack = scenario.rack
        self.slot, self.zone = totes.today.slot.copy(), totes.today.zone.copy()
        self.aisle = totes.aisle_of(self.slot)
        self._home, self._movable, self._order_known = totes.home, stock.movable, stock.order_known
        self._depth, self._tiers, self._per_tier = rack.depth, rack.tiers, rack.columns * len(SIDES)
        self._reserve = rack.depth - 1
        self._zone_in_aisle = np.repeat(scenario.zone_grid(layout).ravel(), len(SIDES))  # by lane of one aisle

        is_free = stock.states() == SlotState.FREE.value
        self._content = np.where(is_free, np.int32(FREE), np.int32(CLOSED)).reshape(-1, rack.depth)
        self._content.flat[self.slot] = np.arange(len(self.slot))
        self._free = stock.room().astype(np.int8)  # by lane: the free places that can be reached
        self.unreachable = int(is_free.sum() - self._free.sum())  # free places behind something

        tier_and_zone = np.arange(len(self._zone_in_aisle)) // self._per_tier * layout.zones + self._zone_in_aisle
        counts = [
            np.bincount(tier_and_zone, own, rack.tiers * layout.zones) for own in self._free.reshape(rack.aisles, -1)
        ]
        self._tier_free = np.array(counts, dtype=np.int64).reshape(-1, layout.zones)  # tiers × zones
        self.room: Ints = self._above_reserve(self._tier_free).reshape(rack.aisles, rack.tiers, -1).sum(axis=1)
        # Lanes take their turn at random, as under a controller, so that the moves favour no tier.
        self._turn = np.random.default_rng(0).random(len(self._free))
        self._queues: dict[tuple[int, int], list[tuple[float, int]]] = {}

    def in_front(self) -> Ints:
        """How many totes stand in front of each tote."""
        if self._depth == 1:
            return np.zeros(len(self.slot), dtype=np.int64)
        lane, place = np.divmod(self.slot, self._depth)
        counts: Ints = ((self._content[lane] != FREE) & (np.arange(self._depth) < place[:, None])).sum(axis=1)
        return counts

    def may_move(self) -> NDArray[np.bool_]:
        """Whether each tote may move. Where the order within lanes is unknown, only one that is alone may."""
        if self._order_known:
            return self._movable
        alone: NDArray[np.bool_] = (self._content[self.slot // self._depth] != FREE).sum(axis=1) == 1
        return alone & self._movable

    def blockers(self, tote: int) -> list[int] | None:
        """The totes in front of this one, the foremost first. None if it cannot be got out."""
        lane, place = divmod(int(self.slot[tote]), self._depth)
        content = self._content[lane].tolist()
        if not self._movable[tote] or not (self._order_known or content.count(FREE) == self._depth - 1):
            return None
        blockers = [other for other in content[:place] if other != FREE]
        return None if any(other == CLOSED or not self._movable[other] for other in blockers) else blockers

    def has_room(self, tote: int, zones: list[int]) -> bool:
        """Whether moves out of this tote's lane into these zones of its aisle, in turn, are sure to find places.

        The zones of a tier share what it can spare above its reserve. So a move into one zone may take a place from
        another too, unless that zone has places on tiers that can spare one for every move.
        """
        lane, first = int(self.slot[tote]) // self._depth, int(self.aisle[tote]) * self._tiers
        free = self._tier_free[first : first + self._tiers].copy()
        spare = np.maximum(free.sum(axis=1, keepdims=True) - self._reserve, 0)
        free[lane // self._per_tier - first, self.zone[tote]] -= self._free[lane]
        room, safe = np.minimum(free, spare).sum(axis=0), (free * (spare >= len(zones))).sum(axis=0)
        return all(room[zone] > turn or safe[zone] > zones[:turn].count(zone) for turn, zone in enumerate(zones))

    def short_tiers(self) -> Ints:
        """The tiers that have fewer free places than their reserve."""
        return np.flatnonzero(self._tier_free.sum(axis=1) < self._reserve)

    def tier_of(self, slots: Ints) -> Ints:
        return slots // (self._depth * self._per_tier)

    def move(
        self, tote: int, zone: int, reason: Reason, aisle: int | None = None, not_before: int | None = None
    ) -> Step:
        """Take a tote that stands foremost to another lane, in a zone with room.

        It stays in its aisle unless another is named, and is not put in front of the tote `not_before`.
        """
        source, from_zone = int(self.slot[tote]), int(self.zone[tote])
        aisle, left = int(self.aisle[tote]) if aisle is None else aisle, source // self._depth
        lane = self._next_lane(aisle, zone, left if not_before is None else int(self.slot[not_before]) // self._depth)
        target = lane * self._depth + int(self._free[lane]) - 1
        self._content.flat[source], self._content.flat[target] = FREE, tote
        self.slot[tote], self.zone[tote], self.aisle[tote] = target, zone, aisle
        was_full = not self._free[left]
        self._count_free(lane, zone)
        self._count_free(left, from_zone)
        if self._free[lane]:
            self._offer(lane, zone)
        if was_full:
            self._offer(left, from_zone)
        return Step(tote, source, target, from_zone, zone, reason)

    def _above_reserve(self, free: Ints) -> Ints:
        """Of the free places of a tier's zones, those that one move could fill without touching the reserve."""
        if not self._reserve:
            return free
        return np.asarray(np.minimum(free, np.maximum(free.sum(axis=-1, keepdims=True) - self._reserve, 0)))

    def _count_free(self, lane: int, zone: int) -> None:
        """Bring all counts up to date after a tote has entered or left this lane."""
        content, tier = self._content[lane].tolist(), lane // self._per_tier
        free = next((place for place, other in enumerate(content) if other != FREE), self._depth)
        room = self.room[tier // self._tiers]
        room -= self._above_reserve(self._tier_free[tier])
        self._tier_free[tier, zone] += free - int(self._free[lane])
        room += self._above_reserve(self._tier_free[tier])
        self._free[lane] = free

    def _next_lane(self, aisle: int, zone: int, barred: int) -> int:
        """Take the first lane in the zone's queue that is not barred, and whose tier can spare a place."""
        queue, passed = self._queue(aisle, zone), []
        while True:
            entry = heapq.heappop(queue)
            lane = entry[1]
            if lane != barred and self._tier_free[lane // self._per_tier].sum() > self._reserve:
                break
            passed.append(entry)
        for entry in passed:
            heapq.heappush(queue, entry)
        return lane

    def _queue(self, aisle: int, zone: int) -> list[tuple[float, int]]:
        """A heap of a zone's lanes with room. It is made when it is first needed."""
        if (aisle, zone) not in self._queues:
            lanes = np.flatnonzero(self._zone_in_aisle == zone) + aisle * len(self._zone_in_aisle)
            lanes = lanes[self._free[lanes] > 0]
            content = self._content[lanes]
            strays = ((content >= 0) & (self._home[content.clip(0)] != zone)).any(axis=1)
            self._queues[aisle, zone] = list(zip((strays + self._turn[lanes]).tolist(), lanes.tolist(), strict=True))
            heapq.heapify(self._queues[aisle, zone])
        return self._queues[aisle, zone]

    def _offer(self, lane: int, zone: int) -> None:
        """Queue a lane that has room. One that holds totes of another zone comes last, as those may have to leave."""
        if (queue := self._queues.get((lane // len(self._zone_in_aisle), zone))) is not None:
            strays = any(tote >= 0 and self._home[tote] != zone for tote in self._content[lane].tolist())
            heapq.heappush(queue, (strays + float(self._turn[lane]), lane))


def placement_after(today: Placement, steps: list[Step]) -> Placement:
    """Where the totes stand once these moves are made."""
    slot, zone = today.slot.copy(), today.zone.copy()
    for step in steps:
        slot[step.tote], zone[step.tote] = step.target, step.to_zone
    return Placement(slot, zone)

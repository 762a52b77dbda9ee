"""The rack's lanes while moves are made. A tote leaves from the front, and goes in as far as the foremost one."""

import heapq
from collections import defaultdict
from typing import NamedTuple

import numpy as np

from rackzone.upkeep.totes import Totes
from rackzone.values.arrays import Ints
from rackzone.values.layout import Layout, zone_grid
from rackzone.values.location_code import LocationCode
from rackzone.values.placed_stock import FIRST_SLOT, rack_shape
from rackzone.values.rack import Rack

EMPTY = -1


class Step(NamedTuple):
    """A move. Slots are numbered through the rack, and `makes_way` is set where the tote only stood in front."""

    tote: int
    source: int
    target: int
    from_zone: int
    to_zone: int
    makes_way: bool


class TotesInLanes:
    """`zone` and `slot` are by tote. A place behind a tote cannot be reached, even if it is empty."""

    def __init__(self, totes: Totes, rack: Rack, layout: Layout) -> None:
        self._shape, self._depth, self._home = rack_shape(rack), rack.depth, totes.home
        self.zone, self.aisle = totes.zone.copy(), totes.slots[:, 0] - 1
        self.slot: Ints = slot_numbers(totes, rack)
        self._tote = np.full((rack.slots // rack.depth, rack.depth), EMPTY)
        self._tote.flat[self.slot] = np.arange(len(self.slot))
        taken = self._tote != EMPTY
        self._free = np.where(taken.any(axis=1), taken.argmax(axis=1), rack.depth)  # places, by lane
        self._zones = np.broadcast_to(zone_grid(rack.zone_ends(layout))[None, :, :, None], self._shape[:4]).ravel()
        self._per_aisle = len(self._free) // rack.aisles
        # Lanes take their turn at random, as under a controller, so that the moves favour no tier.
        self._turn = np.random.default_rng(0).random(len(self._free))
        self._with_room: defaultdict[tuple[int, int], list[tuple[float, int]]] = defaultdict(list)
        self.room = np.zeros((rack.aisles, layout.zones), dtype=np.int64)
        lanes = np.flatnonzero(self._free)
        np.add.at(self.room, (lanes // self._per_aisle, self._zones[lanes]), self._free[lanes])
        for lane in lanes.tolist():
            self._offer(lane)
        self.gaps = int(rack.slots - len(self.slot) - self.room.sum())

    def in_front(self) -> Ints:
        """How many totes stand before each."""
        counts: Ints = np.cumsum(self._tote != EMPTY, axis=1).ravel()[self.slot] - 1
        return counts

    def blockers(self, tote: int) -> list[int]:
        """Those before this one, the foremost first."""
        lane, place = divmod(int(self.slot[tote]), self._depth)
        return [other for other in self._tote[lane, :place].tolist() if other != EMPTY]

    def room_beside(self, tote: int) -> Ints:
        """By zone: the free places of its aisle, less those of its own lane."""
        room: Ints = self.room[self.aisle[tote]].copy()
        room[self.zone[tote]] -= self._free[self.slot[tote] // self._depth]
        return room

    def move(self, tote: int, zone: int, makes_way: bool) -> Step:
        """Take a tote that stands foremost to another lane, in a zone with room."""
        source, aisle, from_zone = int(self.slot[tote]), int(self.aisle[tote]), int(self.zone[tote])
        left, waiting = source // self._depth, self._with_room[aisle, zone]
        own = [heapq.heappop(waiting)] if waiting[0][1] == left else []
        lane = heapq.heappop(waiting)[1]
        for entry in own:
            heapq.heappush(waiting, entry)
        self._free[lane] -= 1
        self.room[aisle, zone] -= 1
        target = lane * self._depth + int(self._free[lane])
        self._tote.flat[source], self._tote.flat[target] = EMPTY, tote
        self.slot[tote], self.zone[tote] = target, zone
        if self._free[lane]:
            self._offer(lane)

        before = self._free[left]
        free = next((place for place, other in enumerate(self._tote[left].tolist()) if other != EMPTY), self._depth)
        self._free[left] = free
        self.room[aisle, from_zone] += free - before
        if not before:
            self._offer(left)
        return Step(tote, source, target, from_zone, zone, makes_way)

    def _offer(self, lane: int) -> None:
        """A lane whose totes may yet have to move comes last."""
        zone = int(self._zones[lane])
        strays = any(tote != EMPTY and self._home[tote] != zone for tote in self._tote[lane].tolist())
        heapq.heappush(self._with_room[lane // self._per_aisle, zone], (strays + float(self._turn[lane]), lane))


def slot_numbers(totes: Totes, rack: Rack) -> Ints:
    """Where they are today."""
    return np.ravel_multi_index(tuple((totes.slots - FIRST_SLOT).T), rack_shape(rack)).astype(np.int64)


def after(slots: Ints, zone: Ints, steps: list[Step]) -> tuple[Ints, Ints]:
    """The totes' slots and zones once these moves are made."""
    slots, zone = slots.copy(), zone.copy()
    for step in steps:
        slots[step.tote], zone[step.tote] = step.target, step.to_zone
    return slots, zone


def locations(numbers: list[int], rack: Rack) -> list[str]:
    """The site's codes of the slots with these numbers."""
    slots = np.stack(np.unravel_index(np.array(numbers, dtype=np.int64), rack_shape(rack)), axis=1) + FIRST_SLOT
    return list(map(LocationCode(rack.location_code or "", rack.side_codes).encode, slots.tolist()))

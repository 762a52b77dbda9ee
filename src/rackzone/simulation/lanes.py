"""The lanes of a deep rack: each one's true height, the places kept in it, and which of its totes are open.

The lanes of one zone on one tier lie side by side in `rows`, from the front of the aisle to its far end, and so one
stretch after another. Facing lanes make pairs. An open tote names its `lane`, and its `level` in that lane, counted
from 0 at the back.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from rackzone.runtime.jit import inline_kernel, kernel
from rackzone.simulation.queues import NONE, Member
from rackzone.simulation.records import Record, Records, record, uniform
from rackzone.simulation.trees import add
from rackzone.simulation.zones import place_of
from rackzone.values.arrays import Floats, Ints

LANE = record(
    height=np.int8,  # the totes in it
    taken=np.int8,  # with those on their way to it
    place=np.int16,  # on the rail
    open=Member,  # one of its totes that are open; their field `lane_mate` links them
)
_FAR = 1 << 30  # more places than any rail has


class Lanes(NamedTuple):
    """All lanes of a rack. Times are in s."""

    rows: Records
    depth: int
    depth_time: float
    transfer_time: float
    rides: Floats  # over 0, 1, … places
    stations: int
    bounds: Ints  # as `Zones.bounds`
    ranks: Ints  # of the column at each place on the rail; −1 at a station


@inline_kernel
def _lane_with_room(rows: Records, depth: int, stretch: Record, random: Record) -> int:
    while True:
        lane: int = stretch.first_lane + int(uniform(random) * stretch.lanes)
        if rows[lane].taken < depth:
            return lane


@inline_kernel
def _random_tote(rows: Records, depth: int, stretch: Record, random: Record) -> tuple[int, int]:
    """The lane and the level of one of a stretch's totes."""
    while True:
        spot = uniform(random) * stretch.lanes
        lane, level = stretch.first_lane + int(spot), int((spot - int(spot)) * depth)
        if level < rows[lane].height:
            return lane, level


@inline_kernel
def _count(row: Record, depth: int, stretch: Record, taken: int, totes: int) -> None:
    """Add to a lane's taken places and to its totes, and keep its stretch's count of lanes with room."""
    stretch.with_room += int(row.taken + taken < depth) - int(row.taken < depth)
    row.taken += taken
    row.height += totes


@inline_kernel
def _nearest_with_room(rows: Records, depth: int, lane: int, first: int, end: int, random: Record) -> int:
    """Of the lanes from `first` up to `end`, one besides `lane` must have room. Of equally near ones, any is chosen."""
    if rows[lane ^ 1].taken < depth:
        return lane ^ 1
    shuffle, place, before, behind = int(4 * uniform(random)), rows[lane].place, lane - 2, lane + 2
    while True:
        to_before = place - rows[before].place if before >= first else _FAR
        to_behind = rows[behind].place - place if behind < end else _FAR
        nearest = min(to_before, to_behind)
        for tried in range(4):  # both sides of the aisle, in both directions
            way = tried ^ shuffle
            other = (behind if way & 2 else before) ^ (way & 1)
            if (to_behind if way & 2 else to_before) == nearest and rows[other].taken < depth:
                return other
        before -= 2 * (to_before == nearest)
        behind += 2 * (to_behind == nearest)


@inline_kernel
def _open_at(row: Record, totes: Records, level: int) -> tuple[int, int]:
    """The open tote at this level or NONE, and the one that links to it."""
    number, before = row.open, NONE
    while number != NONE and totes[number].level != level:
        number, before = totes[number].lane_mate, number
    return number, before


@inline_kernel
def _note_open(row: Record, totes: Records, number: int, lane: int, level: int) -> None:
    tote = totes[number]
    tote.lane, tote.level, tote.lane_mate, row.open = lane, level, row.open, number


@inline_kernel
def _strike_open(row: Record, totes: Records, level: int) -> int:
    """Take the tote at this level off the lane's list of open ones. Returns it, or NONE if it was not open."""
    number, before = _open_at(row, totes, level)
    if number != NONE and before == NONE:
        row.open = totes[number].lane_mate
    elif number != NONE:
        totes[before].lane_mate = totes[number].lane_mate
    return number


@inline_kernel
def reserve_tote(lanes: Lanes, stretch: Record, totes: Records, number: int, random: Record) -> None:
    """Reserve a random tote that is not open. Totes that come while it waits its turn may stand in front of it."""
    while True:
        lane, level = _random_tote(lanes.rows, lanes.depth, stretch, random)
        if _open_at(lanes.rows[lane], totes, level)[0] == NONE:
            return _note_open(lanes.rows[lane], totes, number, lane, level)


@inline_kernel
def reserve_place(lanes: Lanes, stretch: Record, tote: Record, random: Record) -> None:
    """Keep a place for a tote in a random lane with room."""
    tote.lane = _lane_with_room(lanes.rows, lanes.depth, stretch, random)
    _count(lanes.rows[tote.lane], lanes.depth, stretch, 1, 0)


@inline_kernel
def reserve_place_again(lanes: Lanes, stretch: Record, tote: Record, random: Record) -> None:
    """`fill_lanes` has put a tote in each reserved place. This frees one of them."""
    tote.lane = _random_tote(lanes.rows, lanes.depth, stretch, random)[0]
    lanes.rows[tote.lane].height -= 1


@inline_kernel
def put(lanes: Lanes, totes: Records, number: int) -> tuple[int, float]:
    """Store a tote in its lane, where it stays open. Returns the lane's place, and the time to reach into it."""
    lane = totes[number].lane
    row = lanes.rows[lane]
    _note_open(row, totes, number, lane, row.height)
    row.height += 1
    return int(row.place), lanes.depth_time * (lanes.depth - row.height)


@inline_kernel
def close(lanes: Lanes | None, totes: Records, number: int) -> None:
    """A tote is no longer open, so a line may reserve it again."""
    if lanes is not None:
        _strike_open(lanes.rows[totes[number].lane], totes, totes[number].level)


@inline_kernel
def take(
    lanes: Lanes, stretches: Records, stored: Ints, totes: Records, number: int, random: Record
) -> tuple[int, float]:
    """Retrieve a tote on order. Returns its lane's place, and the time to relocate those in front and to reach it.

    Each tote in front goes to the nearest lane with room in its zone on that tier, which may be another station's.
    """
    tote, rows, depth = totes[number], lanes.rows, lanes.depth
    row, stretch, level = rows[tote.lane], stretches[tote.dock, tote.zone], tote.level
    tier = tote.dock // lanes.stations
    first_dock, others_with_room = tier * lanes.stations, -int(row.taken < depth)
    for dock in range(first_dock, first_dock + lanes.stations):
        others_with_room += stretches[dock, tote.zone].with_room
    first, last = stretches[first_dock, tote.zone], stretches[first_dock + lanes.stations - 1, tote.zone]

    levels, seconds, leaving = depth - level - 1, 0.0, 1
    _strike_open(row, totes, level)
    for front in range(row.height - 1, level, -1):
        if others_with_room > 0:
            other = _nearest_with_room(rows, depth, tote.lane, first.first_lane, last.first_lane + last.lanes, random)
            target, moved, dock = rows[other], _strike_open(row, totes, front), first_dock
            while other >= stretches[dock, tote.zone].first_lane + stretches[dock, tote.zone].lanes:
                dock += 1
            if moved != NONE:
                _note_open(target, totes, moved, other, target.height)
                totes[moved].dock = dock
            if dock != tote.dock:
                stretch.room += 1
                stretches[dock, tote.zone].room -= 1
                add(stored, tote.zone, tote.dock, -int(moved == NONE))
                add(stored, tote.zone, dock, int(moved == NONE))
            _count(target, depth, stretches[dock, tote.zone], 1, 1)
            free, distance = depth - target.height, int(abs(target.place - row.place) / stretch.spacing + 0.5)
            others_with_room -= int(target.taken == depth)
            leaving += 1
        else:  # it costs the ride to the next zone, but stays a tote of this lane, so that no zone loses stock
            free, distance = 0, _to_next_zone(lanes, tier, tote.zone, row.place)
        levels += depth - front - 1 + free
        seconds += lanes.transfer_time + 2 * lanes.rides[distance]
    _count(row, depth, stretch, -leaving, -leaving)
    stays = row.open
    while stays != NONE:
        totes[stays].level -= totes[stays].level > level
        stays = totes[stays].lane_mate
    return int(row.place), seconds + lanes.depth_time * levels


@inline_kernel
def _to_next_zone(lanes: Lanes, tier: int, zone: int, place: int) -> int:
    """The distance from a place to the nearest column of another zone. It is 0 on a tier of one zone."""
    ranks, start, end = lanes.ranks, lanes.bounds[tier, zone], lanes.bounds[tier, zone + 1]
    for distance in range(1, len(ranks) if end - start < lanes.bounds[tier, -1] else 0):
        for other in (place - distance, place + distance):
            if 0 <= other < len(ranks) and (0 <= ranks[other] < start or ranks[other] >= end):
                return distance
    return 0


@kernel
def fill_lanes(lanes: Lanes, stretches: Records, pairs: NDArray[np.uint8], random: Record) -> None:
    """Lay each stretch's totes out as long use would, with none open. `pairs` is `model.depth.typical_pairs`."""
    rows, depth = lanes.rows, lanes.depth
    for number in range(len(stretches)):
        stretch = stretches[number]
        missing, pair = stretch.lanes * depth - stretch.room, 0
        typical = pairs[int(missing / max(stretch.lanes * depth, 1) * (len(pairs) - 1) + 0.5)]
        stretch.with_room = 0
        for lane in range(stretch.lanes):
            pair = pair >> 4 if lane & 1 else int(typical[int(uniform(random) * len(typical))])
            row = rows[stretch.first_lane + lane]
            row.height, row.taken, row.open = pair & 15, pair & 15, NONE
            row.place = place_of(stretch, int(((lane >> 1) + 0.5) * stretch.spacing))
            stretch.with_room += int(row.taken < depth)
            missing -= row.taken
        for _ in range(missing):
            _count(rows[_lane_with_room(rows, depth, stretch, random)], depth, stretch, 1, 1)
        for _ in range(-missing):
            _count(rows[_random_tote(rows, depth, stretch, random)[0]], depth, stretch, -1, -1)

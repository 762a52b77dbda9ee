"""The lanes of a deep rack: each one's true height, the places kept in it, and which of its totes are open.

A stretch is one zone's columns on one tier. Its lanes lie side by side in `rows`, facing lanes in pairs. An open tote
names its `lane` within its stretch, and its `place`, counted from 0 at the back.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from rackzone.runtime.jit import inline_kernel, kernel
from rackzone.simulation.queues import NONE, Member
from rackzone.simulation.records import Record, Records, record, uniform
from rackzone.values.arrays import Floats

LANE = record(
    height=np.int8,  # the totes in it
    taken=np.int8,  # with those on their way to it
    open=Member,  # one of its totes that are open; their field `lane_mate` links them
)


class Lanes(NamedTuple):
    """Times are in s."""

    rows: Records
    depth: int
    depth_time: float
    transfer_time: float
    rides: Floats  # over 0, 1, … columns


@inline_kernel
def _lane_with_room(rows: Records, depth: int, stretch: Record, random: Record) -> int:
    while True:
        lane = int(uniform(random) * stretch.lanes)
        if rows[stretch.first_lane + lane].taken < depth:
            return lane


@inline_kernel
def _random_tote(rows: Records, depth: int, stretch: Record, random: Record) -> tuple[int, int]:
    """Its lane and place."""
    while True:
        spot = uniform(random) * stretch.lanes
        lane = int(spot)
        place = int((spot - lane) * depth)
        if place < rows[stretch.first_lane + lane].height:
            return lane, place


@inline_kernel
def _count(row: Record, depth: int, stretch: Record, taken: int, totes: int) -> None:
    stretch.with_room += int(row.taken + taken < depth) - int(row.taken < depth)
    row.taken += taken
    row.height += totes


@inline_kernel
def _nearest_with_room(rows: Records, depth: int, stretch: Record, lane: int, random: Record) -> int:
    """There must be one besides `lane`. Of several equally near, any may be chosen."""
    if rows[stretch.first_lane + (lane ^ 1)].taken < depth:
        return lane ^ 1
    shuffle, tried = int(4 * uniform(random)), 0
    while True:
        way, distance = (tried ^ shuffle) & 3, (tried >> 2) + 1
        other = (lane ^ (way & 1)) + 2 * distance * ((way & 2) - 1)
        if 0 <= other < stretch.lanes and rows[stretch.first_lane + other].taken < depth:
            return other
        tried += 1


@inline_kernel
def _column(stretch: Record, lane: int) -> int:
    return int(stretch.start + 1 + int(((lane >> 1) + 0.5) * stretch.spacing))


@inline_kernel
def _open_at(row: Record, totes: Records, place: int) -> tuple[int, int]:
    """The open tote at this place or NONE, and the one that links to it."""
    number, before = row.open, NONE
    while number != NONE and totes[number].place != place:
        number, before = totes[number].lane_mate, number
    return number, before


@inline_kernel
def _note_open(row: Record, totes: Records, number: int, lane: int, place: int) -> None:
    tote = totes[number]
    tote.lane, tote.place, tote.lane_mate, row.open = lane, place, row.open, number


@inline_kernel
def _strike_open(row: Record, totes: Records, place: int) -> int:
    """Gives the open tote that was at this place, or NONE."""
    number, before = _open_at(row, totes, place)
    if number != NONE and before == NONE:
        row.open = totes[number].lane_mate
    elif number != NONE:
        totes[before].lane_mate = totes[number].lane_mate
    return number


@inline_kernel
def reserve_tote(lanes: Lanes, stretch: Record, totes: Records, number: int, random: Record) -> None:
    """A random one that is not open. Totes that come while it waits its turn may stand in front of it."""
    while True:
        lane, place = _random_tote(lanes.rows, lanes.depth, stretch, random)
        row = lanes.rows[stretch.first_lane + lane]
        if _open_at(row, totes, place)[0] == NONE:
            return _note_open(row, totes, number, lane, place)


@inline_kernel
def reserve_place(lanes: Lanes, stretch: Record, tote: Record, random: Record) -> None:
    """In a random lane with room."""
    tote.lane = _lane_with_room(lanes.rows, lanes.depth, stretch, random)
    _count(lanes.rows[stretch.first_lane + tote.lane], lanes.depth, stretch, 1, 0)


@inline_kernel
def reserve_place_again(lanes: Lanes, stretch: Record, tote: Record, random: Record) -> None:
    """`fill_lanes` has put a tote in each reserved place. This frees one of them."""
    tote.lane = _random_tote(lanes.rows, lanes.depth, stretch, random)[0]
    lanes.rows[stretch.first_lane + tote.lane].height -= 1


@inline_kernel
def put(lanes: Lanes, stretch: Record, totes: Records, number: int) -> tuple[int, float]:
    """Store a tote in its lane, where it stays open. Gives the column, and the time to reach its place."""
    lane = totes[number].lane
    row = lanes.rows[stretch.first_lane + lane]
    _note_open(row, totes, number, lane, row.height)
    row.height += 1
    return _column(stretch, lane), lanes.depth_time * (lanes.depth - row.height)


@inline_kernel
def close(lanes: Lanes | None, stretch: Record, totes: Records, number: int) -> None:
    """A line may reserve this tote again."""
    if lanes is not None:
        _strike_open(lanes.rows[stretch.first_lane + totes[number].lane], totes, totes[number].place)


@inline_kernel
def take(lanes: Lanes, stretch: Record, totes: Records, number: int, random: Record) -> tuple[int, float]:
    """Retrieve a tote on order. Gives its column, and the time to relocate those in front of it and to reach it."""
    rows, depth, lane, place = lanes.rows, lanes.depth, totes[number].lane, totes[number].place
    row, column = rows[stretch.first_lane + lane], _column(stretch, lane)
    others_with_room = stretch.with_room - int(row.taken < depth)
    places, seconds, leaving = depth - place - 1, 0.0, 1
    _strike_open(row, totes, place)
    for front in range(row.height - 1, place, -1):
        if others_with_room > 0:
            other = _nearest_with_room(rows, depth, stretch, lane, random)
            target, moved = rows[stretch.first_lane + other], _strike_open(row, totes, front)
            if moved != NONE:
                _note_open(target, totes, moved, other, target.height)
            _count(target, depth, stretch, 1, 1)
            free, distance = depth - target.height, abs((other >> 1) - (lane >> 1))
            others_with_room -= int(target.taken == depth)
            leaving += 1
        else:  # it costs the ride to the next zone, but stays a tote of this lane, so that no zone loses stock
            free, distance = 0, _to_next_zone(stretch, column, len(lanes.rides) - 1)
        places += depth - front - 1 + free
        seconds += lanes.transfer_time + 2 * lanes.rides[distance]
    _count(row, depth, stretch, -leaving, -leaving)
    stays = row.open
    while stays != NONE:
        totes[stays].place -= totes[stays].place > place
        stays = totes[stays].lane_mate
    return column, seconds + lanes.depth_time * places


@inline_kernel
def _to_next_zone(stretch: Record, column: int, columns: int) -> int:
    """In columns; 0 on a tier of one zone."""
    end = stretch.start + stretch.width
    inward, outward = column - stretch.start if stretch.start else columns, end + 1 - column
    return int(min(inward, outward if end < columns else columns) % columns)


@kernel
def fill_lanes(lanes: Lanes, stretches: Records, pairs: NDArray[np.uint8], random: Record) -> None:
    """Lay each stretch's totes out as long use would, with none open. `pairs` is `model.depth.typical_pairs`."""
    rows, depth = lanes.rows, lanes.depth
    for number in range(len(stretches)):
        stretch = stretches[number]
        first, missing, pair = stretch.first_lane, stretch.lanes * depth - stretch.room, 0
        typical = pairs[int(missing / max(stretch.lanes * depth, 1) * (len(pairs) - 1) + 0.5)]
        stretch.with_room = 0
        for lane in range(stretch.lanes):
            pair = pair >> 4 if lane & 1 else int(typical[int(uniform(random) * len(typical))])
            row = rows[first + lane]
            row.height, row.taken, row.open = pair & 15, pair & 15, NONE
            stretch.with_room += int(row.taken < depth)
            missing -= row.taken
        for _ in range(missing):
            _count(rows[first + _lane_with_room(rows, depth, stretch, random)], depth, stretch, 1, 1)
        for _ in range(-missing):
            _count(rows[first + _random_tote(rows, depth, stretch, random)[0]], depth, stretch, -1, -1)

"""The lanes of a deep rack, each with its true height. Totes of one zone are alike, so heights say all.

A stretch is one zone's columns on one tier. Its lanes lie side by side in `heights`, facing lanes in pairs.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from rackzone.model.tables import Floats
from rackzone.runtime.jit import inline_kernel, kernel
from rackzone.simulation.records import Record, Records, uniform

Heights = NDArray[np.int8]


class Lanes(NamedTuple):
    """Times are in s."""

    heights: Heights  # empty where lanes are not followed
    depth: int
    depth_time: float
    transfer_time: float
    rides: Floats  # over 0, 1, … columns


@inline_kernel
def _lane_with_room(heights: Heights, depth: int, stretch: Record, random: Record) -> int:
    while True:
        lane = int(uniform(random) * stretch.lanes)
        if heights[stretch.first_lane + lane] < depth:
            return lane


@inline_kernel
def _random_tote(heights: Heights, depth: int, stretch: Record, random: Record) -> tuple[int, int]:
    """Its lane, and the count of totes behind it."""
    while True:
        spot = uniform(random) * stretch.lanes
        lane = int(spot)
        behind = int((spot - lane) * depth)
        if behind < heights[stretch.first_lane + lane]:
            return lane, behind


@inline_kernel
def _stack(heights: Heights, depth: int, stretch: Record, lane: int, count: int) -> int:
    """Add so many totes to a lane, or take them off. Gives the places left free in front."""
    before = heights[stretch.first_lane + lane]
    heights[stretch.first_lane + lane] = before + count
    stretch.with_room += int(before + count < depth) - int(before < depth)
    return int(depth - before - count)


@inline_kernel
def _nearest_with_room(heights: Heights, depth: int, stretch: Record, lane: int, random: Record) -> int:
    """There must be one besides `lane`. Of several equally near, any may be chosen."""
    if heights[stretch.first_lane + (lane ^ 1)] < depth:
        return lane ^ 1
    shuffle, tried = int(4 * uniform(random)), 0
    while True:
        way, distance = (tried ^ shuffle) & 3, (tried >> 2) + 1
        other = (lane ^ (way & 1)) + 2 * distance * ((way & 2) - 1)
        if 0 <= other < stretch.lanes and heights[stretch.first_lane + other] < depth:
            return other
        tried += 1


@inline_kernel
def _column(stretch: Record, lane: int) -> int:
    return int(stretch.start + 1 + int(((lane >> 1) + 0.5) * stretch.spacing))


@inline_kernel
def put(lanes: Lanes, stretch: Record, random: Record) -> tuple[int, float]:
    """Store a tote in a random lane with room. Gives its column, and the time to reach its place."""
    lane = _lane_with_room(lanes.heights, lanes.depth, stretch, random)
    return _column(stretch, lane), lanes.depth_time * _stack(lanes.heights, lanes.depth, stretch, lane, 1)


@inline_kernel
def take(lanes: Lanes, stretch: Record, random: Record) -> tuple[int, float]:
    """Retrieve a random tote. Gives its column, and the time to relocate those in front of it and to reach it."""
    heights, depth = lanes.heights, lanes.depth
    lane, behind = _random_tote(heights, depth, stretch, random)
    column, height = _column(stretch, lane), int(heights[stretch.first_lane + lane])
    others_with_room = stretch.with_room - int(height < depth)
    places, seconds, leaving = depth - behind - 1, 0.0, 1
    for front in range(behind + 2, height + 1):
        if others_with_room > 0:
            other = _nearest_with_room(heights, depth, stretch, lane, random)
            free, distance = _stack(heights, depth, stretch, other, 1), abs((other >> 1) - (lane >> 1))
            others_with_room -= int(free == 0)
            leaving += 1
        else:  # it costs the ride to the next zone, but stays a tote of this lane, so that no zone loses stock
            free, distance = 0, _to_next_zone(stretch, column, len(lanes.rides) - 1)
        places += depth - front + free
        seconds += lanes.transfer_time + 2 * lanes.rides[distance]
    _stack(heights, depth, stretch, lane, -leaving)
    return column, seconds + lanes.depth_time * places


@inline_kernel
def _to_next_zone(stretch: Record, column: int, columns: int) -> int:
    """In columns; 0 on a tier of one zone."""
    end = stretch.start + stretch.width
    inward, outward = column - stretch.start if stretch.start else columns, end + 1 - column
    return int(min(inward, outward if end < columns else columns) % columns)


@kernel
def fill_lanes(lanes: Lanes, stretches: Records, pairs: NDArray[np.uint8], random: Record) -> None:
    """Lay each stretch's totes out as long use would. `pairs` is `model.depth.typical_pairs`."""
    heights, depth = lanes.heights, lanes.depth
    for number in range(len(stretches)):
        stretch = stretches[number]
        missing = stretch.lanes * depth - stretch.room
        row = int(missing / max(stretch.lanes * depth, 1) * (len(pairs) - 1) + 0.5)
        stretch.with_room = 0
        for lane in range(stretch.first_lane, stretch.first_lane + stretch.lanes, 2):
            pair = int(pairs[row, int(uniform(random) * pairs.shape[1])])
            left, right = pair >> 4, pair & 15
            heights[lane], heights[lane + 1] = left, right
            stretch.with_room += int(left < depth) + int(right < depth)
            missing -= left + right
        for _ in range(missing):
            _stack(heights, depth, stretch, _lane_with_room(heights, depth, stretch, random), 1)
        for _ in range(-missing):
            _stack(heights, depth, stretch, _random_tote(heights, depth, stretch, random)[0], -1)

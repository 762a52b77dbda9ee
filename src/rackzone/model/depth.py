"""What a multi-deep rack adds to a shuttle's cycle: reaching deeper, and moving the totes in front.

The heights of two facing lanes are a Markov chain. A request for the j-th tote from the back leaves j − 1, and moves
those in front across the aisle as far as there is room. Other totes arrive at the rate that keeps the fill.
"""

import functools
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from rackzone.model.motion import ride_time
from rackzone.values.hardware import Shuttle
from rackzone.values.scenario import Scenario

Floats = NDArray[np.float64]


class Outcomes(NamedTuple):
    """Extra seconds, and their probabilities."""

    seconds: Floats
    odds: Floats

    @property
    def mean(self) -> float:
        return float(self.odds @ self.seconds)

    @property
    def variance(self) -> float:
        return float(self.odds @ (self.seconds - self.mean) ** 2)

    def slices(self, count: int) -> Floats:
        """The means of `count` equally likely slices, so that a random one of them has the right mean."""
        order = np.argsort(self.seconds)
        odds, area = (np.append(0, np.cumsum(x[order])) for x in (self.odds, self.odds * self.seconds))
        return np.diff(np.interp(np.linspace(0, odds[-1], count + 1), odds, area)) * count


class Handling(NamedTuple):
    """One storage and one retrieval, beyond the rides and the transfer times of a single-deep rack."""

    storing: Outcomes
    fetching: Outcomes
    relocations: float  # per retrieval
    relocation_time: float  # the part of `fetching` that they take, in s


_NOTHING = Outcomes(np.zeros(1), np.ones(1))


def handling(scenario: Scenario) -> Handling:
    """The same on every tier and in every zone, since all are equally full."""
    rack = scenario.rack
    if rack.depth == 1:
        return Handling(_NOTHING, _NOTHING, 0.0, 0.0)
    return _handling(rack.depth, scenario.fill, rack.columns, rack.column_pitch, scenario.shuttle)


@functools.lru_cache(256)
def _handling(depth: int, fill: float, columns: int, pitch: float, shuttle: Shuttle) -> Handling:
    pairs = _facing_heights(depth, fill)
    heights = pairs.sum(axis=1)
    reach = shuttle.depth_time * (depth - np.arange(depth + 1.0))  # to the foremost tote of a lane this high
    reaches = np.cumsum(reach)
    storing = Outcomes(reach[1:], heights[:-1] / heights[:-1].sum())

    # Each tote is asked for equally often: the `wanted`-th from the back of a lane `high` high.
    high, facing, wanted = _requests(depth)
    odds, moved = pairs[high, facing] / pairs[high, facing].sum(), high - wanted
    across = np.minimum(moved, depth - facing)
    farther = np.append(0, np.cumsum(storing.mean + 2 * _rides(pairs, columns, pitch, shuttle)))
    picking_up, setting_down = reaches[high] - reaches[wanted], reaches[facing + across] - reaches[facing]
    relocating = moved * shuttle.transfer_time + picking_up + setting_down + farther[moved - across]
    return Handling(storing, Outcomes(reach[wanted] + relocating, odds), float(odds @ moved), float(odds @ relocating))


def _requests(depth: int) -> NDArray[np.int64]:
    """Rows of a lane's height, the facing lane's, and the place of a tote in the first."""
    heights = range(depth + 1)
    return np.array([(high, facing, j) for high in heights for facing in heights for j in range(1, high + 1)]).T


@functools.lru_cache(256)
def _facing_heights(depth: int, fill: float) -> Floats:
    """The share of columns whose two lanes hold i and j totes."""
    size = depth + 1
    high, facing, wanted = _requests(depth)
    leaving, arriving = np.zeros((2, size, size, size, size))
    # Two deep, totes move singly. Lanes then count as independent, which gives fill / (1 + fill) relocations.
    moved = high - wanted if depth > 2 else 0
    np.add.at(leaving, (high, facing, wanted - 1, np.minimum(facing + moved, depth)), 1.0)
    np.add.at(arriving, (high - 1, facing, high, facing), wanted == 1)

    def generator(moves: Floats) -> Floats:
        both_lanes = (moves + moves.transpose(1, 0, 3, 2)).reshape(size**2, -1)
        return (both_lanes - np.diag(both_lanes.sum(axis=1))).T

    leaving, arriving = generator(leaving), generator(arriving)
    least, most = 1e-12, 1e9
    for _ in range(48):
        rate = (least * most) ** 0.5
        balance = leaving + rate * arriving
        balance[0] = 1  # one equation is spare, and makes the shares add up
        pairs = np.linalg.solve(balance, np.eye(size**2)[0]).reshape(size, size).clip(0)
        least, most = (rate, most) if pairs.sum(axis=1) @ np.arange(size) < fill * depth else (least, rate)
    return pairs


def _rides(pairs: Floats, columns: int, pitch: float, shuttle: Shuttle) -> Floats:
    """The mean ride to a lane with room, for the first, second, … tote that finds none across the aisle."""
    most = len(pairs) - 2
    # P(0, 1, … free places), as far as that can be too few: in a column, then in the two at one distance.
    column = np.bincount(np.indices(pairs.shape).sum(axis=0).ravel(), pairs[::-1, ::-1].ravel())[:most]
    both_ways = np.convolve(column, column)[:most]
    free, rides = np.eye(most)[0], np.zeros(most)
    for farther in np.diff(ride_time(np.arange(columns // 2 + 1) * pitch, shuttle.speed, shuttle.acceleration)):
        rides += farther * np.cumsum(free)
        free = np.convolve(free, both_ways)[:most]
        if free.sum() < 1e-12:
            break
    return rides

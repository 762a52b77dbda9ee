"""What a multi-deep rack adds to a shuttle's cycle: reaching deeper, and moving the totes in front.

The heights of two facing lanes are a Markov chain. A request for the j-th tote from the back leaves j − 1, and moves
those in front across the aisle as far as there is room. Other totes arrive at the rate that keeps the fill.
"""

import functools
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from rackzone.model.demand_curve import packed_share
from rackzone.model.motion import ride_time
from rackzone.values.arrays import Floats
from rackzone.values.machines import Shuttle
from rackzone.values.scenario import Scenario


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

    def slices(self, count: int) -> Floats:
        """The `slices` of `storing` in the first row, and those of `fetching` in the second."""
        return np.array([self.storing.slices(count), self.fetching.slices(count)])


_NOTHING = Outcomes(np.zeros(1), np.ones(1))


def packed_fill(scenario: Scenario) -> float:
    """How full the fullest zone can be: `scenario.fill`, unless `rack.max_fill` packs the stock near the lift."""
    return min(scenario.fill / packed_share(scenario), scenario.rack.fullest)


def handling(scenario: Scenario, fill: float | None = None) -> Handling:
    """The extra handling in lanes of this fill. The default is the fullest zone's, which errs on the slow side."""
    rack = scenario.rack
    if rack.depth == 1:
        return Handling(_NOTHING, _NOTHING, 0.0, 0.0)
    fill = packed_fill(scenario) if fill is None else fill
    if fill not in (scenario.fill, packed_fill(scenario)):  # rounded, so that a search can reuse the results
        fill = min(max(round(fill, 2), 1e-3), rack.fullest)
    return _handling(rack.depth, fill, rack.columns, rack.column_pitch, scenario.shuttle)


@functools.cache
def typical_pairs(depth: int) -> NDArray[np.uint8]:
    """For each of 65 fills from 0 to 1, a row of equally likely pairs of facing lanes.

    A lane's height is its number of totes. A pair is stored as 16 × one lane's height + the other's.
    """
    heights = np.arange(depth + 1)
    ends = np.eye((depth + 1) ** 2)[[0, -1]]
    shares = np.array([ends[0], *(_balanced(depth, rate).ravel() for rate in np.geomspace(1e-2, 1e4, 80)), ends[1]])
    fills = shares @ heights.repeat(depth + 1) / depth
    rows = np.array([np.interp(np.linspace(0, 1, 65), fills, column) for column in np.cumsum(shares, axis=1).T]).T
    pairs, quantiles = (16 * heights[:, None] + heights).ravel(), (np.arange(2048) + 0.5) / 2048
    return np.array([pairs[np.searchsorted(row, quantiles)] for row in rows], dtype=np.uint8)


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
    """The share of columns whose two lanes hold i and j totes, at this fill.

    The fill rises with the rate of arrivals, so bisection always converges. Its 48 steps give that rate to 12 digits.
    """
    least, most = 1e-12, 1e9
    for _ in range(48):
        rate = (least * most) ** 0.5
        pairs = _balanced(depth, rate)
        least, most = (rate, most) if pairs.sum(axis=1) @ np.arange(depth + 1) < fill * depth else (least, rate)
    return pairs


def _balanced(depth: int, rate: float) -> Floats:
    """The same, where each lane with room gets totes at this rate and each tote is asked for at rate 1."""
    leaving, arriving = _generators(depth)
    balance = leaving + rate * arriving
    balance[0] = 1  # one equation is redundant, so it is replaced by: the shares add up to one
    return np.asarray(np.linalg.solve(balance, np.eye(len(balance))[0]).reshape(depth + 1, -1).clip(0), dtype=float)


@functools.cache
def _generators(depth: int) -> tuple[Floats, Floats]:
    """The chain's transitions by requests, and by arrivals."""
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

    return generator(leaving), generator(arriving)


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

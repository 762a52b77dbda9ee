"""The shuttle's ride times, summed in advance so that a layout costs the same on a rack of any length.

Below, t(d) is the ride over d column pitches, in s. Beyond the *ramp*, the distance that a shuttle needs to reach top
speed and stop again, t(d) is a straight line. Sums that have t(i) as a factor use that line, and correct for the *bend*
of t within the ramp term by term.

With one station the tables give the paper's sums exactly. With several, they hold means on a grid of zone lengths.
"""

import math
from typing import NamedTuple

import numpy as np

from rackzone.model.depth import handling
from rackzone.model.motion import column_rides, shuttle_rides
from rackzone.values.arrays import Floats, Ints
from rackzone.values.scenario import Scenario
from rackzone.values.stations import Stations

# Rides.shape: where the columns lie.
ONE_SIDE = 0  # all on one side of the station, as in the paper
TWO_SIDES = 1  # before and behind the one station
SEVERAL_STATIONS = 2

# The columns of both tables. Row m of `by_length` sums over the m columns of the lowest rank, and row m of
# `by_distance` over a run of m columns beside a station. i and j are those columns' distances from the station, and d
# is the distance between the two.
RIDE = 0  # Σ t(i)
RIDE_SQUARED = 1  # Σ t(i)²
PAIRS = 2  # ½ Σ t(d), over all pairs
SECOND_MOMENT = 3  # ½ Σ t(d)² + Σ (t(i) + t(j))·t(d), over all pairs
# Further columns of `by_distance`. The last two exist for TWO_SIDES only.
PAIRS_SQUARED = 4  # ½ Σ t(d)², over all pairs
BEND = 5  # t(m), less the straight line
ACROSS = 6  # t(m), accumulated twice
ACROSS_SECOND = 7  # t(m)² + 2·(t(i) + t(j))·t(m) for i + j = m on the straight line, accumulated twice
# A further column of `by_length`, for SEVERAL_STATIONS only.
GRID_PLACE = 4  # where the length lies on the grid of `pair_means`: an index, with a fraction

_GRID_POINTS = 32  # evenly spaced lengths, and as many again that are dense among the short ones


class Rides(NamedTuple):
    """The tables of one aisle's shuttles."""

    shape: int
    by_length: Floats
    by_distance: Floats
    pair_means: Floats  # for SEVERAL_STATIONS; see `_pair_means`
    before: int  # the columns in front of the one station
    behind: int
    slope: float  # t(d) = slope·d + intercept for d > ramp
    intercept: float
    ramp: int
    handling: float  # the mean seconds of a cycle that are no ride
    handling_variance: float
    paired: bool  # whether a cycle's length depends on its two columns together, as a dual cycle's does


class _Line(NamedTuple):
    slope: float
    intercept: float
    ramp: int


def build_rides(scenario: Scenario) -> Rides:
    """Tabulate the rides of this aisle."""
    rack, shuttle, stations = scenario.rack, scenario.shuttle, scenario.stations
    ramp = math.floor(shuttle.speed**2 / shuttle.acceleration / rack.column_pitch)
    line = _Line(rack.column_pitch / shuttle.speed, shuttle.speed / shuttle.acceleration, ramp)
    if ramp >= rack.columns:  # the shuttle never reaches top speed, so all of t is bend
        line = _Line(0.0, 0.0, rack.columns)
    t, dual = shuttle_rides(scenario), shuttle.cycle == "dual"
    before, pair_means = stations.after[0], np.zeros((0, 0, 3))
    if stations.count > 1:
        shape, by_distance = SEVERAL_STATIONS, np.zeros((0, 0))
        grid = _grid(rack.columns)
        by_length, pair_means = _near_several_stations(scenario, grid), _pair_means(stations, t, grid, dual)
    elif 0 < before < rack.columns:
        shape, by_distance = TWO_SIDES, np.column_stack([_beside_a_station(t, line), _across_a_station(t, line)])
        by_length = _around_a_station(by_distance, stations, ramp)
    else:
        shape, by_distance = ONE_SIDE, _beside_a_station(t, line)
        by_length = by_distance
    storing, fetching, *_ = handling(scenario)
    return Rides(
        shape,
        by_length,
        by_distance,
        pair_means,
        before,
        rack.columns - before,
        *line,
        handling=2 * shuttle.transfer_time + storing.mean + fetching.mean,
        handling_variance=storing.variance + fetching.variance,
        paired=dual or shape == SEVERAL_STATIONS,
    )


def _beside_a_station(t: Floats, line: _Line) -> Floats:
    """The columns of `by_distance` up to BEND."""

    def shifted(table: Floats) -> Floats:
        return np.append(0.0, table[:-1])

    slope, intercept, ramp = line
    sums = np.zeros((len(t), BEND + 1))
    sums[1 : ramp + 1, BEND] = t[1 : ramp + 1] - slope * np.arange(1, ramp + 1) - intercept
    sums[:, RIDE] = ride = np.cumsum(t)
    sums[:, RIDE_SQUARED] = np.cumsum(t * t)
    sums[:, PAIRS] = pairs = np.cumsum(shifted(ride))
    sums[:, PAIRS_SQUARED] = np.cumsum(shifted(sums[:, RIDE_SQUARED]))
    # Σ t(i)·t(|i − j|), split at j = i. Above it, the straight part of t(i) sums in closed form.
    below = np.cumsum(t * shifted(ride))
    above = intercept * pairs + slope * np.cumsum(pairs) + np.convolve(ride, sums[: ramp + 1, BEND])[: len(t)]
    sums[:, SECOND_MOMENT] = sums[:, PAIRS_SQUARED] + 2 * (below + above)
    return sums


def _across_a_station(t: Floats, line: _Line) -> Floats:
    """ACROSS and ACROSS_SECOND. For either table Q, the sum over i ≤ a and j ≤ b is Q[a + b] − Q[a] − Q[b]."""
    both_rides = line.slope * np.arange(len(t)) + 2 * line.intercept
    return np.cumsum(np.cumsum(np.column_stack([t, t * (t + 2 * both_rides)]), axis=0), axis=0)


def _around_a_station(sums: Floats, stations: Stations, ramp: int) -> Floats:
    """`by_length` for TWO_SIDES: the sums within each side's run, plus those over the pairs across the station."""
    before = np.append(0, np.cumsum(stations.by_rank < stations.after[0]))
    behind = np.arange(len(before)) - before
    table: Floats = sums[before, : SECOND_MOMENT + 1] + sums[behind, : SECOND_MOMENT + 1]
    table[:, [PAIRS, SECOND_MOMENT]] += sums[:, ACROSS:] - sums[before, ACROSS:] - sums[behind, ACROSS:]
    for own, other in ((before, behind), (behind, before)):
        for i in range(1, min(ramp, own[-1]) + 1):
            first = np.searchsorted(own, i)  # the first length that covers column i of this side
            table[first:, SECOND_MOMENT] += 2 * sums[i, BEND] * (sums[i + other[first:], RIDE] - sums[i, RIDE])
    return table


def _grid(columns: int) -> Ints:
    lengths = np.append(np.linspace(1, columns, _GRID_POINTS), np.geomspace(1, columns, _GRID_POINTS))
    return np.unique(lengths.round().astype(np.int64))


def _near_several_stations(scenario: Scenario, grid: Ints) -> Floats:
    """`by_length` for SEVERAL_STATIONS. Its sums over pairs stay zero, since `pair_means` stands in for them."""
    rides = column_rides(scenario)
    table = np.zeros((len(rides) + 1, GRID_PLACE + 1))
    table[1:, RIDE], table[1:, RIDE_SQUARED] = np.cumsum(rides), np.cumsum(rides * rides)
    table[:, GRID_PLACE] = np.interp(np.arange(len(table)), grid, np.arange(len(grid)))
    return table


def _pair_means(stations: Stations, t: Floats, grid: Ints, dual: bool) -> Floats:
    """Three means, for a storage and a retrieval that are drawn from the zones of any two lengths on the grid.

    A shuttle rides empty to the station where the inbound tote waits, and ends at the station of the tote that it
    retrieves. Call its whole travel S, and call its two rides between a column and that column's station i and j. The
    means are those of S − i − j, of S² − (i + j)², and of the travel of two single trips less 2i + 2j. The ride
    between stations is taken as independent of the rest, so the second mean is approximate.
    """
    place, station = stations.place[stations.by_rank], stations.station[stations.by_rank]
    odds = (np.arange(stations.columns) < grid[:, None]) / grid[:, None]  # grid × columns
    from_stations = t[np.abs(stations.station_place[:, None] - place)]  # stations × columns
    own = from_stations[station, np.arange(stations.columns)]
    at_station = odds @ (station[:, None] == np.arange(stations.count))  # grid × stations
    ride, ride_squared = odds @ own, odds @ own**2

    apart = t[np.abs(stations.station_place[:, None] - stations.station_place)]
    empty, empty_squared = (at_station @ apart**power @ at_station.T for power in (1, 2))
    # In single trips, the retrieval starts at the storage's station, and returns to its own.
    fetch, fetch_squared = (at_station @ (from_stations + own) ** power @ odds.T for power in (1, 2))
    singles = 2 * ride[:, None] + fetch
    two_rides = ride[:, None] + ride
    two_rides_squared = ride_squared[:, None] + 2 * np.outer(ride, ride) + ride_squared
    if dual:
        between, between_squared = (_rides_to_each_column(t**power, place, odds) for power in (1, 2))
        loaded = two_rides + between @ odds.T
        loaded_squared = two_rides_squared + (between_squared + 4 * own * between) @ odds.T
    else:
        loaded = singles
        loaded_squared = 4 * ride_squared[:, None] + 4 * ride[:, None] * fetch + fetch_squared
    travel, travel_squared = empty + loaded, empty_squared + 2 * empty * loaded + loaded_squared
    means = np.stack([travel - two_rides, travel_squared - two_rides_squared, empty + singles - 2 * two_rides], axis=2)
    either_way = (means + means.transpose(1, 0, 2)) / 2
    return np.pad(either_way, ((0, 1), (0, 1), (0, 0)))  # the last grid point is interpolated with a weightless next


def _rides_to_each_column(t: Floats, place: Ints, odds: Floats) -> Floats:
    """For each row of `odds`, the mean ride to each column from one drawn by those odds: a convolution with t."""
    size = 1 << (2 * len(t)).bit_length()
    both_ways = np.fft.rfft(np.concatenate([t, np.zeros(size - 2 * len(t) + 1), t[:0:-1]]))
    rail, rides = np.zeros(size), np.empty_like(odds)
    for row, drawn in enumerate(odds):
        rail[place] = drawn
        rides[row] = np.fft.irfft(np.fft.rfft(rail) * both_ways)[place]
    return rides

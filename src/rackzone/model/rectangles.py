"""The throughput of nested rectangles, at a cost that does not grow with the rack.

The kernels take a layout as its *corners*: a row for each rectangle, innermost first, with its length and its height.
From the corners they work out the lifts' `Flow`, and a row of figures for each area. The paper's formula, or a
controller's estimate, then turns those into totes/h.
"""

from typing import NamedTuple

import numpy as np

from rackzone.model.queue import tier_throughput
from rackzone.model.service import add_layer, no_layers, service_moments, single_trips
from rackzone.model.tables import Aisle, order_share
from rackzone.runtime.jit import inline_kernel
from rackzone.values.arrays import Floats, Ints
from rackzone.values.layout import MAX_ZONES

HOUR = 3600.0
LENGTH, HEIGHT = 0, 1  # the columns of a layout's corners

# The columns of Scratch.areas, which has a row for each area.
TIERS = 0  # how many tiers the area has
SHARE = 1  # each tier's share of the aisle's orders
SERVICE = 2  # the shuttle's mean seconds for one storage and one retrieval
SCV = 3  # the squared coefficient of variation of that time
BUFFER = 4  # each tier's buffer places, for one set of lifts
SINGLES = 5  # SERVICE, if the storage and the retrieval take a trip each
SPARE = (6, 7, 8)  # for a controller's estimate to use as it likes
WORK_SIZE = MAX_ZONES + 20  # of the other arrays in Scratch; the spare places keep two threads out of one cache line


class Scratch(NamedTuple):
    """One thread's working memory."""

    ends: Ints
    steps: Floats
    areas: Floats
    queue: Floats


class Flow(NamedTuple):
    """What a controller's estimate needs to know beside the areas. Times are per tote of the whole aisle."""

    cycle: float  # the mean seconds per tote when the busiest lift never rests, and always travels full
    lone_cycle: float  # the same, if each tote travels alone
    open_totes: float
    rate: float  # the aisle's totes a second, once that is known
    sets: float  # the sets of lifts at all stations
    evenness: float  # the mean load of a set, as a share of the busiest set's
    stations: float
    shared: float  # 1 where a set is one lift for both directions, and else 0
    fill: float  # the share of a zone's slots that hold a tote


def new_scratch(aisle: Aisle) -> Scratch:
    areas = np.zeros((aisle.tiers + 2, SPARE[-1] + 1))
    return Scratch(np.zeros(WORK_SIZE, dtype=np.int64), np.zeros(WORK_SIZE), areas, np.zeros(WORK_SIZE))


@inline_kernel
def lift_flow(aisle: Aisle, corners: Ints, scratch: Scratch) -> Flow:
    """The lift's cycles (Eqs. 29, 43, 44). Leaves each zone's length and density step in `scratch`."""
    length, height, share = aisle.columns, aisle.tiers, 1.0
    behind = ride = 0.0
    for zone in range(len(corners), -1, -1):
        inner_length = inner_height = 0
        inner_share = 0.0
        if zone > 0:
            inner_length, inner_height = corners[zone - 1, LENGTH], corners[zone - 1, HEIGHT]
            inner_share = order_share(aisle.demand, inner_length * inner_height)
        density = (share - inner_share) / (length * height - inner_length * inner_height)
        scratch.ends[zone], scratch.steps[zone] = length, density - behind
        ride += (density - behind) * length * aisle.lift_rides[height]
        length, height, share, behind = inner_length, inner_height, inner_share, density
    hop = _mean_hop(aisle, corners, scratch) if aisle.hops_per_tote else 0.0
    busiest = 0.0
    for station in range(len(aisle.station_columns) if len(aisle.station_columns) > 1 else 0):
        own_share = own_ride = 0.0
        for zone in range(len(corners) + 1):
            height = corners[zone, HEIGHT] if zone < len(corners) else aisle.tiers
            per_tier = scratch.steps[zone] * aisle.station_columns[station, scratch.ends[zone]]
            own_share, own_ride = own_share + per_tier * height, own_ride + per_tier * aisle.lift_rides[height]
        busiest = max(busiest, lift_work(aisle, own_share, own_ride, own_share * hop))
    return flow_of(aisle, ride, hop, busiest)


@inline_kernel
def lift_work(aisle: Aisle, totes: float, rides: float, hops: float) -> float:
    """A lift's seconds for this many totes, whose rides from the I/O point and between tiers have these sums.

    For one tote, with the mean ride and the mean hop, that is the lift's cycle.
    """
    transfers = totes * aisle.lift_transfer_time
    return aisle.rides_per_tote * rides + aisle.hops_per_tote * hops + aisle.transfers_per_tote * transfers


@inline_kernel
def flow_of(aisle: Aisle, ride: float, hop: float, busiest: float) -> Flow:
    """From a lift's mean ride to a tier and between two tiers.

    `busiest` is the work of the busiest set of lifts for each tote of the aisle, in s. It may be 0 for one station.
    """
    one_lift, alone = lift_work(aisle, 1.0, ride, hop), (1 + aisle.shared) * (2 * ride + aisle.lift_transfer_time)
    cycle, evenness, stations = one_lift, 1.0, float(len(aisle.station_columns))
    if aisle.sets > 1:
        cycle = max(one_lift / aisle.sets, busiest)
        alone, evenness = alone * cycle / one_lift, one_lift / (aisle.sets * cycle)
    return Flow(cycle, alone, aisle.open_totes, 0.0, aisle.sets, evenness, stations, aisle.shared, aisle.fill)


@inline_kernel
def _mean_hop(aisle: Aisle, corners: Ints, scratch: Scratch) -> float:
    """The mean lift ride between two tiers: the double sum of Eq. 49, over tiers in place of columns.

    Each rectangle is a flat layer over a run of tiers, which lies within the next rectangle's run.
    """
    hop = 0.0
    for outer in range(len(corners) + 1):
        height = corners[outer, HEIGHT] if outer < len(corners) else aisle.tiers
        weight = scratch.steps[outer] * scratch.ends[outer]
        within = weight * aisle.lift_pairs[height]
        for inner in range(outer):
            within += scratch.steps[inner] * scratch.ends[inner] * hops_between(aisle, corners[inner, HEIGHT], height)
        hop += 2 * weight * within
    return hop


@inline_kernel
def hops_between(aisle: Aisle, inner: int, outer: int) -> float:
    """Σ of the lift's rides from each of the first `inner` tiers to each of the first `outer`, which are no fewer."""
    pairs, below = aisle.lift_pairs, aisle.lowest[inner] - aisle.lowest[outer]
    above = outer - inner - below
    hops: float = pairs[outer - above] - pairs[below] + pairs[outer - below] - pairs[above]
    return hops


@inline_kernel
def fill_areas(aisle: Aisle, corners: Ints, scratch: Scratch) -> int:
    """Write a row for each area, from the top down, and return their number. Call `lift_flow` first.

    On the way down, each rectangle whose top is reached adds its layer to the tiers.
    """
    layers, areas = no_layers(), scratch.areas
    count, top = 0, aisle.tiers
    for zone in range(len(corners), -1, -1):
        layers = add_layer(layers, aisle.rides, aisle.rides.shape, scratch.ends, scratch.steps, zone, len(corners) + 1)
        floor = corners[zone - 1, HEIGHT] if zone > 0 else 0
        if floor < top:
            share, service, scv = service_moments(layers, aisle.rides)
            while floor < top:
                bottom = max(floor, aisle.same_buffer_from[top - 1])
                areas[count, TIERS], areas[count, BUFFER] = top - bottom, aisle.buffers[bottom]
                areas[count, SHARE], areas[count, SERVICE], areas[count, SCV] = share, service, scv
                areas[count, SINGLES] = single_trips(layers, aisle.rides)
                count, top = count + 1, bottom
    return count


@inline_kernel
def formula_throughput(areas: Floats, count: int, cycle: float, sets: float) -> float:
    """Totes an hour over all areas (Eqs. 14, 34, 51). The buffer places of several sets of lifts count as one pool."""
    total = 0.0
    for i in range(count):
        rate, capacity = areas[i, SHARE] / cycle, int(areas[i, BUFFER] * sets) + 1  # Eqs. 45, 17
        total += areas[i, TIERS] * tier_throughput(rate, areas[i, SERVICE], areas[i, SCV], capacity)
    return HOUR * total


@inline_kernel
def is_nested(aisle: Aisle, corners: Ints) -> bool:
    """Whether each rectangle lies inside the next, and the last inside the rack, with room to spare."""
    length, height = aisle.columns, aisle.tiers
    for k in range(len(corners) - 1, -1, -1):
        fits = 1 <= corners[k, LENGTH] <= length and 1 <= corners[k, HEIGHT] <= height
        if not fits or (corners[k, LENGTH] == length and corners[k, HEIGHT] == height):
            return False
        length, height = corners[k, LENGTH], corners[k, HEIGHT]
    return True

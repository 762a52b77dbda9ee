"""The throughput of nested rectangles, at a cost that does not grow with the rack."""

from typing import NamedTuple

import numpy as np

from rackzone.model.queue import tier_throughput
from rackzone.model.service import add_layer, no_layers, service_moments, single_trips
from rackzone.model.tables import Aisle, order_share
from rackzone.runtime.jit import inline_kernel
from rackzone.values.arrays import Floats, Ints
from rackzone.values.layout import MAX_ZONES

HOUR = 3600.0
LENGTH, HEIGHT = 0, 1  # columns of a chain: a row per rectangle, innermost first
# Columns of Scratch.areas. SHARE is per tier, SINGLES is a cycle as two trips, and the SPARE ones are a lift policy's.
TIERS, SHARE, SERVICE, SCV, BUFFER, SINGLES = range(6)
SPARE = (6, 7, 8)


class Scratch(NamedTuple):
    """One thread's working memory."""

    ends: Ints
    steps: Floats
    areas: Floats
    queue: Floats


class Flow(NamedTuple):
    """What a lift policy's estimate needs to know beside the areas."""

    cycle: float  # the lift's mean seconds per tote, when it goes full
    lone_cycle: float  # and when it takes each tote alone
    open_totes: float
    rate: float  # the aisle's totes a second, once that is known


def new_scratch(aisle: Aisle) -> Scratch:
    size = MAX_ZONES + 20  # the spare places keep two threads out of one cache line
    areas = np.zeros((aisle.tiers + 2, SPARE[-1] + 1))
    return Scratch(np.zeros(size, dtype=np.int64), np.zeros(size), areas, np.zeros(size))


@inline_kernel
def lift_flow(aisle: Aisle, chain: Ints, scratch: Scratch) -> Flow:
    """The lift's cycles (Eqs. 29, 43, 44). Leaves each zone's length and density step in `scratch`."""
    length, height, share = aisle.columns, aisle.tiers, 1.0
    behind = ride = 0.0
    for zone in range(len(chain), -1, -1):
        inner_length = inner_height = 0
        inner_share = 0.0
        if zone > 0:
            inner_length, inner_height = chain[zone - 1, LENGTH], chain[zone - 1, HEIGHT]
            inner_share = order_share(aisle.demand, inner_length * inner_height)
        density = (share - inner_share) / (length * height - inner_length * inner_height)
        scratch.ends[zone], scratch.steps[zone] = length, density - behind
        ride += (density - behind) * length * aisle.lift_rides[height]
        length, height, share, behind = inner_length, inner_height, inner_share, density
    return flow_of(aisle, ride, _mean_hop(aisle, chain, scratch) if aisle.two_totes else 0.0)


@inline_kernel
def flow_of(aisle: Aisle, ride: float, hop: float) -> Flow:
    """From the mean ride to a tier and between two. Two totes share t(y₁) + t(|y₁ − y₂|) + t(y₂) + 1.5 transfers."""
    lone_cycle = 2 * ride + aisle.lift_transfer_time
    cycle = ride + hop / 2 + 0.75 * aisle.lift_transfer_time if aisle.two_totes else lone_cycle
    return Flow(cycle, lone_cycle, aisle.open_totes, 0.0)


@inline_kernel
def _mean_hop(aisle: Aisle, chain: Ints, scratch: Scratch) -> float:
    """Eq. 49 turned upright: each zone is a flat layer over a run of tiers, which lies within the next zone's."""
    hop = 0.0
    for outer in range(len(chain) + 1):
        height = chain[outer, HEIGHT] if outer < len(chain) else aisle.tiers
        weight = scratch.steps[outer] * scratch.ends[outer]
        within = weight * aisle.lift_pairs[height]
        for inner in range(outer):
            within += scratch.steps[inner] * scratch.ends[inner] * hops_between(aisle, chain[inner, HEIGHT], height)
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
def fill_areas(aisle: Aisle, chain: Ints, scratch: Scratch) -> int:
    """After `lift_flow`, write a row per area and count them. Going down, each rectangle adds one layer."""
    layers, areas = no_layers(), scratch.areas
    count, top = 0, aisle.tiers
    for zone in range(len(chain), -1, -1):
        layers = add_layer(layers, aisle.rides, scratch.ends, scratch.steps, zone, len(chain) + 1)
        floor = chain[zone - 1, HEIGHT] if zone > 0 else 0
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
def turn_away_throughput(areas: Floats, count: int, cycle: float) -> float:
    """Totes an hour over all areas (Eqs. 14, 34, 51)."""
    total = 0.0
    for i in range(count):
        rate, capacity = areas[i, SHARE] / cycle, int(areas[i, BUFFER]) + 1  # Eqs. 45, 17
        total += areas[i, TIERS] * tier_throughput(rate, areas[i, SERVICE], areas[i, SCV], capacity)
    return HOUR * total


@inline_kernel
def is_nested(aisle: Aisle, chain: Ints) -> bool:
    length, height = aisle.columns, aisle.tiers
    for k in range(len(chain) - 1, -1, -1):
        fits = 1 <= chain[k, LENGTH] <= length and 1 <= chain[k, HEIGHT] <= height
        if not fits or (chain[k, LENGTH] == length and chain[k, HEIGHT] == height):
            return False
        length, height = chain[k, LENGTH], chain[k, HEIGHT]
    return True

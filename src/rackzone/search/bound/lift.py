"""The lift's cycle within a box: its range, and a sum over tiers that never exceeds it."""

from typing import NamedTuple

from rackzone.model.rectangles import HEIGHT, hops_between, lift_work
from rackzone.model.tables import Aisle
from rackzone.runtime.jit import inline_kernel
from rackzone.search.bound.boxes import HIGH, LOW
from rackzone.search.bound.ranges import INSIDE, SHARE
from rackzone.values.arrays import Floats, Ints


class Cycles(NamedTuple):
    """The range of the lift's cycle within a box, in s per tote."""

    shortest: float
    typical: float
    longest: float
    sure_hop: float  # the part of the mean ride between two tiers that the lowest shares account for


@inline_kernel
def lift_cycles(aisle: Aisle, limits: Ints, ranges: Floats, nearest: int) -> Cycles:
    short, long = _ride_range(aisle, limits, ranges, nearest)
    sure = sure_hop = doubtful_hop = 0.0
    if aisle.hops_per_tote:
        for k in range(len(limits)):
            step, height = ranges[k, SHARE, LOW] - ranges[k + 1, SHARE, LOW], limits[k, HEIGHT, LOW]
            sure, sure_hop = sure + step * height, sure_hop + step * _sure_hops(aisle, limits, ranges, height)
        to_the_last_tier = aisle.lift_pairs[aisle.tiers] - aisle.lift_pairs[aisle.tiers - 1]  # from all others
        doubtful_hop = max(1 - sure * sure, 0.0) * 2 * to_the_last_tier / aisle.tiers  # ≥ the longest, t being concave
    return Cycles(
        lift_work(aisle, 1.0, short, sure_hop),
        lift_work(aisle, 1.0, (short + long) / 2, sure_hop),
        lift_work(aisle, 1.0, long, sure_hop + doubtful_hop),
        sure_hop,
    )


@inline_kernel
def lift_seconds(aisle: Aisle, limits: Ints, ranges: Floats, cycles: Cycles, tiers: int) -> float:
    """The sum of a cost c over this many first tiers, where the lift's cycle is at least Σ share × c over all tiers.

    For a lift that makes no hops, the cycle is exactly that. The mean hop is qᵀTq, for the tiers' shares q and the
    rides T between tiers. With the lowest shares q₀ that the box allows, it is at least 2·qᵀTq₀ − q₀ᵀTq₀.
    """
    hops = 2 * _sure_hops(aisle, limits, ranges, tiers) - tiers * cycles.sure_hop if aisle.hops_per_tote else 0.0
    return lift_work(aisle, float(tiers), aisle.lift_rides[tiers], hops)


@inline_kernel
def _sure_hops(aisle: Aisle, limits: Ints, ranges: Floats, tiers: int) -> float:
    """Σ Tq₀ over this many first tiers."""
    total = 0.0
    for k in range(len(limits)):
        height = limits[k, HEIGHT, LOW]
        hops = hops_between(aisle, min(height, tiers), max(height, tiers))
        total += (ranges[k, SHARE, LOW] - ranges[k + 1, SHARE, LOW]) * hops
    return total


@inline_kernel
def _ride_range(aisle: Aisle, limits: Ints, ranges: Floats, nearest: int) -> tuple[float, float]:
    """The range of the lift's mean ride. Over the first h tiers, the mean falls until h = `nearest`, then rises."""
    sums = aisle.lift_rides
    shortest = longest = outer_short = outer_long = sums[aisle.tiers] / aisle.tiers
    for k in range(len(limits) - 2, -1, -1):
        low, high = limits[k, HEIGHT, LOW], limits[k, HEIGHT, HIGH]
        best = min(max(nearest, low), high)
        short, long = sums[best] / best, max(sums[low] / low, sums[high] / high)
        light, heavy = ranges[k + 1, INSIDE, LOW], ranges[k + 1, INSIDE, HIGH]
        shortest += min(light * (short - outer_short), heavy * (short - outer_short))
        longest += max(light * (long - outer_long), heavy * (long - outer_long))
        outer_short, outer_long = short, long
    return shortest, longest

"""A throughput that no layout in a box can pass.

With a plane above each tier's queue, X ≤ Σ α·q/τ + Σ b, over tiers with shares q and for the lift cycle τ.
A tier's share also adds to τ, and the two effects nearly cancel. To keep that, lift time gets a price p:
Σ α·q/τ = p + (Σ α·q − p·τ)/τ. The numerator is a sum over tiers, which one pass down the rack maximises.
"""

import math
from typing import NamedTuple

import numpy as np

from rackzone.model.rectangles import HEIGHT, HOUR, Scratch, new_scratch
from rackzone.model.tables import Aisle
from rackzone.runtime.jit import inline_kernel
from rackzone.search.bound.boxes import HIGH, LOW
from rackzone.search.bound.lift import Cycles, lift_cycles, lift_seconds
from rackzone.search.bound.ranges import SHARE, fill_ranges
from rackzone.search.bound.shuttles import LEAST_SCV, fill_service, most_served
from rackzone.values.arrays import Floats, Ints

ROUNDING = 1e-9  # added to every bound, as a share


class BoxScratch(NamedTuple):
    """One thread's working memory for boxes of one zone count."""

    limits: Ints
    ranges: Floats
    planes: Floats  # `most_served` per area, at the first tier of each run of equal buffers
    above: Floats  # per height: the most that the tiers above are worth, if an area ends there
    layers: Scratch
    nearest: int  # the height whose tiers have the shortest mean ride


def new_box_scratch(aisle: Aisle, zones: int) -> BoxScratch:
    spare = 4  # rows that keep two threads out of one cache line
    return BoxScratch(
        np.zeros((zones + spare, 3, 2), dtype=np.int64)[:zones],
        np.zeros((zones + spare, LEAST_SCV + 1, 2)),
        np.empty((zones + spare, aisle.tiers, 3)),
        np.empty(aisle.tiers + 4 * spare),
        new_scratch(aisle),
        1 + int(np.argmin(aisle.lift_rides[1:] / np.arange(1, aisle.tiers + 1))),
    )


@inline_kernel
def box_throughput(aisle: Aisle, scratch: BoxScratch, floor: float) -> float:
    """In totes/h, for the box whose limits are in the scratch. It holds for every layout there that passes `floor`."""
    limits, ranges = scratch.limits, scratch.ranges
    fill_ranges(aisle, limits, ranges)
    fill_service(aisle.rides, limits, ranges, scratch.layers)
    cycles = lift_cycles(aisle, limits, ranges, scratch.nearest)
    # At this price, such a layout has a positive numerator, so the shortest cycle may stand for τ.
    price = max(floor / HOUR - _fill_planes(aisle, scratch, cycles), 0.0)
    return HOUR * (1 + ROUNDING) * min(price + _best_heights(aisle, scratch, price, cycles), 1 / cycles.shortest)


@inline_kernel
def _fill_planes(aisle: Aisle, scratch: BoxScratch, cycles: Cycles) -> float:
    """Returns the most that Σ b can be."""
    limits, total, outer = scratch.limits, 0.0, 0.0
    for k in range(len(limits) - 1, -1, -1):
        top, bottom, most = limits[k, HEIGHT, HIGH], limits[k - 1, HEIGHT, LOW] if k else 0, 0.0
        while top > bottom:
            top = aisle.same_buffer_from[top - 1]
            offered, cold, hot = most_served(scratch.ranges[k], aisle.buffers[top], cycles)
            scratch.planes[k, top, 0], scratch.planes[k, top, 1], scratch.planes[k, top, 2] = offered, cold, hot
            most = max(most, cold, hot)
        total += (most - outer) * limits[k, HEIGHT, HIGH if most > outer else LOW]
        outer = most
    return total


@inline_kernel
def _best_heights(aisle: Aisle, scratch: BoxScratch, price: float, cycles: Cycles) -> float:
    """The most of (Σ α·q − p·τ)/shortest + Σ b, over all heights and with each area's share at either end."""
    limits, above, rate = scratch.limits, scratch.above, 1 / cycles.shortest
    above[aisle.tiers] = 0.0
    for k in range(len(limits) - 1, -1, -1):
        top, lowest_top = limits[k, HEIGHT, HIGH], limits[k, HEIGHT, LOW]
        lowest, highest = (limits[k - 1, HEIGHT, LOW], limits[k - 1, HEIGHT, HIGH]) if k else (0, 0)
        least, most = scratch.ranges[k, SHARE, LOW] * rate, scratch.ranges[k, SHARE, HIGH] * rate
        cold = hot = -math.inf
        seconds = lift_seconds(aisle, limits, scratch.ranges, cycles, top)
        while True:
            if top >= lowest_top:
                cold, hot = max(cold, above[top]), max(hot, above[top])
            if top <= highest:
                above[top] = max(cold, hot)
            if top == lowest:
                break
            run = aisle.same_buffer_from[top - 1]
            bottom = top - 1 if top > lowest_top or top <= highest else max(run, highest)
            tiers, below = top - bottom, lift_seconds(aisle, limits, scratch.ranges, cycles, bottom)
            worth = tiers * scratch.planes[k, run, 0] - price * (seconds - below)
            cold += least * worth + tiers * scratch.planes[k, run, 1]
            hot += most * worth + tiers * scratch.planes[k, run, 2]
            top, seconds = bottom, below
    best: float = above[0]
    return best

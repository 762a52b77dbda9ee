"""The formula for many layouts at once: the steps of rectangles.py, each taken for a whole block of layouts.

The innermost loops then run over the layouts of a block, so that the processor can work on several at a time. The
results are those of rectangles.py, which is the easier file to read.
"""

from typing import Any

import numpy as np

from rackzone.model import simd
from rackzone.model.queue import end_probabilities, equivalent_places, mirrored
from rackzone.model.rectangles import HEIGHT, HOUR, LENGTH, Scratch, hops_between, is_nested, lift_work, new_scratch
from rackzone.model.rides import ONE_SIDE, TWO_SIDES
from rackzone.model.scoring import area_pointer, formula, score
from rackzone.model.service import Layers, add_layer, service_moments
from rackzone.model.tables import Aisle, order_share
from rackzone.runtime.jit import inline_kernel, kernel
from rackzone.runtime.pointers import KernelPointer
from rackzone.values.arrays import Floats, Ints
from rackzone.values.layout import MAX_ZONES

SIZE = (
    136  # layouts in a block: few enough for the first-level cache, and no power of two, so rows do not collide there
)
_ROWS = (MAX_ZONES + 1, SIZE)  # row 0 is an empty rectangle, row k is rectangle k, and the rack comes last
_LIFT = ("ride", "hop", "trips")
_QUEUE = ("pairs_gap", "second_gap", "busiest", "load", "scv", "ratio", "places", "exponent", "power", "total")
# In one record, all rows lie at fixed distances, so the compiler sees that they do not overlap.
_BLOCK = np.dtype(
    [
        *((name, np.int32, _ROWS) for name in ("lengths", "heights")),
        *((name, np.float64, _ROWS) for name in ("shares", "steps")),
        ("layers", np.float64, (len(Layers._fields) - 1, SIZE)),  # one station needs no detours
        *((name, np.float64, SIZE) for name in _LIFT + _QUEUE),
    ],
    align=True,
)
Block = Any


def throughputs(aisle: Aisle, layouts: Ints, out: Floats) -> int:
    """Write each layout's totes/h. Stops at the first that is not nested and returns its index, or else −1."""
    if aisle.sets > 1:
        return _one_by_one(aisle, layouts, new_scratch(aisle), area_pointer(formula), out)
    buffers = np.unique(aisle.buffers)
    tiers_with = np.zeros((len(buffers), aisle.tiers + 1))  # each buffer, among the first 0, 1, … tiers
    np.cumsum(aisle.buffers == buffers[:, None], axis=1, out=tiers_with[:, 1:])
    return _throughputs(aisle, layouts, buffers, tiers_with, np.zeros(1, _BLOCK).view(np.recarray), out)


@kernel
def _one_by_one(aisle: Aisle, layouts: Ints, scratch: Scratch, estimate: KernelPointer, out: Floats) -> int:
    """For several sets of lifts, which the blocks do not cover."""
    for n in range(len(layouts)):
        if not is_nested(aisle, layouts[n]):
            return n
        out[n] = score(aisle, layouts[n], scratch, estimate, 0.0)
    return -1


@kernel
def _throughputs(aisle: Aisle, layouts: Ints, buffers: Ints, tiers_with: Floats, blocks: Block, out: Floats) -> int:
    block, zones = blocks[0], layouts.shape[1] + 1
    for n in range(SIZE):
        block.lengths[zones, n], block.heights[zones, n], block.shares[zones, n] = aisle.columns, aisle.tiers, 1.0
    for start in range(0, len(layouts), SIZE):
        some = layouts[start : start + SIZE]
        for n in range(len(some)):
            if not is_nested(aisle, some[n]):
                return start + n
        _read(aisle, some, block)
        _lift_trips(aisle, block, zones)
        for n in range(SIZE):
            block.total[n] = 0.0
            for field in range(len(block.layers)):
                block.layers[field, n] = 0.0
        for zone in range(zones, 0, -1):
            _add_layer(aisle, block, zone, zones)
            for kind in range(len(buffers)):
                _serve(block, zone, buffers[kind], tiers_with[kind])
        for n in range(len(some)):
            out[start + n] = HOUR * block.total[n]
    return -1


@inline_kernel
def _read(aisle: Aisle, layouts: Ints, block: Block) -> None:
    """Copy the rectangles into the block, with their shares of the orders. A short block repeats its last layout."""
    for k in range(layouts.shape[1]):
        for n in range(SIZE):
            length, height = layouts[min(n, len(layouts) - 1), k, LENGTH], layouts[min(n, len(layouts) - 1), k, HEIGHT]
            block.lengths[k + 1, n], block.heights[k + 1, n] = length, height
            block.shares[k + 1, n] = order_share(aisle.demand, length * height)


@inline_kernel
def _lift_trips(aisle: Aisle, block: Block, zones: int) -> None:
    """As `lift_flow` does, work out the density steps and the totes that the lift brings in a second."""
    lengths, heights, steps = block.lengths, block.heights, block.steps
    for n in range(SIZE):
        block.ride[n] = block.hop[n] = block.total[n] = 0.0
    for zone in range(zones, 0, -1):
        for n in range(SIZE):
            size = np.int32(lengths[zone, n] * heights[zone, n] - lengths[zone - 1, n] * heights[zone - 1, n])
            density = (block.shares[zone, n] - block.shares[zone - 1, n]) / size
            steps[zone, n], block.total[n] = density - block.total[n], density
            block.ride[n] += steps[zone, n] * lengths[zone, n] * aisle.lift_rides[heights[zone, n]]
        for outer in range(zone, zones + 1 if aisle.hops_per_tote else 0):
            for n in range(SIZE):
                weight = steps[zone, n] * lengths[zone, n] * steps[outer, n] * lengths[outer, n]
                hops = hops_between(aisle, int(heights[zone, n]), int(heights[outer, n]))
                block.hop[n] += weight * hops * (1 if outer == zone else 2)
    for n in range(SIZE):
        block.trips[n] = 1 / lift_work(aisle, 1.0, block.ride[n], block.hop[n])


@inline_kernel
def _layers(block: Block, n: int) -> Layers:
    sums = block.layers
    return Layers(sums[0, n], sums[1, n], sums[2, n], sums[3, n], sums[4, n], sums[5, n], sums[6, n], sums[7, n], 0.0)


@inline_kernel
def _keep(block: Block, n: int, layers: Layers) -> None:
    for field in range(len(layers) - 1):
        block.layers[field, n] = layers[field]


@inline_kernel
def _add_layer(aisle: Aisle, block: Block, zone: int, zones: int) -> None:
    """`add_layer`, and then the load on each tier whose first zone this is."""
    rides, ends, steps = aisle.rides, block.lengths, block.steps
    if rides.shape == ONE_SIDE:  # a loop for each shape keeps the paper's aisle free of the other's code
        for n in range(SIZE):
            _keep(block, n, add_layer(_layers(block, n), rides, ONE_SIDE, ends[:, n], steps[:, n], zone, zones + 1))
    else:
        for n in range(SIZE):
            _keep(block, n, add_layer(_layers(block, n), rides, TWO_SIDES, ends[:, n], steps[:, n], zone, zones + 1))
    for n in range(SIZE):
        share, service, block.scv[n] = service_moments(_layers(block, n), rides)
        rate = share * block.trips[n]  # Eq. 45
        block.load[n], block.ratio[n] = rate * service, mirrored(rate * service)
        block.busiest[n] = rate * block.ratio[n] if rate * service > 1 else rate


@inline_kernel
def _serve(block: Block, zone: int, buffer: int, tiers_with: Floats) -> None:
    """`tier_throughput`, for the area's tiers that have this buffer."""
    for n in range(SIZE):
        block.places[n] = equivalent_places(block.load[n], block.scv[n], buffer + 1.0)
        block.exponent[n] = block.places[n] * simd.log(block.ratio[n])
    for n in range(SIZE):
        block.power[n] = simd.exp(block.exponent[n])
    for n in range(SIZE):
        rare = end_probabilities(block.ratio[n], block.places[n], block.exponent[n], block.power[n])[1]
        block.power[n] = block.busiest[n] * (1 - rare)
    for n in range(SIZE):
        tiers = tiers_with[block.heights[zone, n]] - tiers_with[block.heights[zone - 1, n]]
        block.total[n] += tiers * block.power[n]

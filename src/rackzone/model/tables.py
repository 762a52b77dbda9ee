"""A scenario as the arrays that the kernels read. Building them is linear in columns and tiers."""

import functools
import math
from typing import NamedTuple

import numpy as np

from rackzone.model.demand_curve import demand_curve
from rackzone.model.depth import handling
from rackzone.model.motion import lift_hops, lift_rides, shuttle_rides
from rackzone.runtime.jit import inline_kernel
from rackzone.values.arrays import Floats, Ints
from rackzone.values.demand import Curve
from rackzone.values.scenario import Scenario

RECENT = 8  # scenarios whose tables are kept: up to 1 MB each

# Columns of Rides.sums. Row m holds, with t(d) the ride over d columns:
RIDE = 0  # Σ t(d), d ≤ m
RIDE_SQUARED = 1  # Σ t(d)²
PAIRS = 2  # half of Σ t(|i − j|) over i, j ≤ m: RIDE accumulated again
PAIRS_SQUARED = 3  # the same over t²
SECOND_MOMENT = 4  # PAIRS_SQUARED + 2·Σ t(i)·t(|i − j|) over i, j ≤ m
BEND = 5  # t(m) minus the straight line that it follows beyond v²/a


class Rides(NamedTuple):
    """The shuttle's cumulative distance tables."""

    sums: Floats
    slope: float  # t(d) = slope·d + intercept for d > ramp
    intercept: float
    ramp: int  # columns within which the shuttle stays below top speed
    handling: float  # the mean seconds of a cycle that are no ride
    handling_variance: float
    dual: bool


class DemandTable(NamedTuple):
    """F over positions. A smooth curve has no pieces."""

    pieces: Floats  # per straight piece: the position where it ends, F there, its slope
    guide: Ints  # the first piece that positions with the same leading bits can lie in
    shift: int
    skew: float
    positions: int


class Aisle(NamedTuple):
    """All that the model needs to know. Tiers are in the order in which a rectangle grows over them."""

    tiers: int
    columns: int
    rides: Rides
    demand: DemandTable
    lift_rides: Floats  # Σ of the rides to the first 0, 1, … tiers
    lift_transfer_time: float
    two_totes: bool
    lift_pairs: Floats  # half of Σ t(|i − j|) over m neighbouring tiers, as PAIRS is for columns
    lowest: Ints  # the lowest of the first 0, 1, … tiers, counted from the floor
    open_totes: float  # 0 where none are stated
    buffers: Ints
    same_buffer_from: Ints  # the first tier of each tier's run of equal buffers


@functools.lru_cache(RECENT)
def build_aisle(scenario: Scenario) -> Aisle:
    """Tabulate a scenario. Callers share the arrays, and only read them."""
    rack, order = scenario.rack, scenario.rack.tier_order
    buffers = np.array(rack.buffers, dtype=np.int64)[order]
    run_starts = np.where(np.diff(buffers, prepend=-1) != 0, np.arange(rack.tiers), 0)
    return Aisle(
        rack.tiers,
        rack.columns,
        _build_rides(scenario),
        _build_demand(scenario),
        np.append(0.0, np.cumsum(lift_rides(scenario)[order])),
        float(scenario.lift.transfer_time),
        scenario.lift.totes == 2,
        np.append(0.0, np.cumsum(np.cumsum(lift_hops(scenario)[:-1]))),
        np.append(order[0], np.minimum.accumulate(order)),
        float((scenario.controller and scenario.controller.open_totes) or 0),
        buffers,
        np.maximum.accumulate(run_starts),
    )


def _build_rides(scenario: Scenario) -> Rides:
    rack, shuttle = scenario.rack, scenario.shuttle
    t = shuttle_rides(scenario)
    ramp = min(math.floor(shuttle.speed**2 / shuttle.acceleration / rack.column_pitch), rack.columns)
    cruises = ramp < rack.columns
    slope = rack.column_pitch / shuttle.speed if cruises else 0.0
    intercept = shuttle.speed / shuttle.acceleration if cruises else 0.0

    def before(table: Floats) -> Floats:
        return np.append(0.0, table[:-1])

    sums = np.zeros((len(t), 6))
    sums[1 : ramp + 1, BEND] = t[1 : ramp + 1] - slope * np.arange(1, ramp + 1) - intercept
    sums[:, RIDE] = ride = np.cumsum(t)
    sums[:, RIDE_SQUARED] = np.cumsum(t * t)
    sums[:, PAIRS] = pairs = np.cumsum(before(ride))
    sums[:, PAIRS_SQUARED] = np.cumsum(before(sums[:, RIDE_SQUARED]))
    # Σ t(i)·t(|i − j|), split at j = i. Above it, the straight part of t(i) sums in closed form.
    below = np.cumsum(t * before(ride))
    above = intercept * pairs + slope * np.cumsum(pairs) + np.convolve(ride, sums[: ramp + 1, BEND])[: len(t)]
    sums[:, SECOND_MOMENT] = sums[:, PAIRS_SQUARED] + 2 * (below + above)
    storing, fetching, *_ = handling(scenario)
    mean, variance = 2 * shuttle.transfer_time + storing.mean + fetching.mean, storing.variance + fetching.variance
    return Rides(sums, slope, intercept, ramp, mean, variance, shuttle.cycle == "dual")


def _build_demand(scenario: Scenario) -> DemandTable:
    demand, positions = demand_curve(scenario), scenario.rack.tiers * scenario.rack.columns
    if isinstance(demand, Curve):
        return DemandTable(np.zeros((0, 3)), np.zeros(0, dtype=np.int64), 0, demand.skew, positions)
    slots, orders = demand.knots()
    ends = slots[1:] * positions
    slopes = np.diff(orders) / np.maximum(np.diff(slots) * positions, 1e-300)
    shift = max(positions.bit_length() - 11, 0)
    guide = np.searchsorted(ends, np.arange((positions >> shift) + 1) << shift).astype(np.int64)
    return DemandTable(np.column_stack([ends, orders[1:], slopes]), guide, shift, 0.0, positions)


@inline_kernel
def order_share(demand: DemandTable, positions: int) -> float:
    """F: the share of orders that the hottest `positions` get."""
    if len(demand.pieces) == 0:
        return (1 + demand.skew) * positions / (demand.positions + demand.skew * positions)
    piece = demand.guide[positions >> demand.shift]
    while demand.pieces[piece, 0] < positions:
        piece += 1
    share: float = demand.pieces[piece, 1] - demand.pieces[piece, 2] * (demand.pieces[piece, 0] - positions)
    return share

"""A scenario as the arrays that the kernels read. They are built once, and then serve every layout."""

import functools
from typing import NamedTuple

import numpy as np

from rackzone.model.demand_curve import demand_curve
from rackzone.model.depth import packed_fill
from rackzone.model.motion import lift_hops, lift_rides, lift_trip
from rackzone.model.rides import Rides, build_rides
from rackzone.runtime.jit import inline_kernel
from rackzone.values.arrays import Floats, Ints
from rackzone.values.demand import Curve
from rackzone.values.scenario import Scenario

RECENT = 8  # scenarios whose tables are kept: up to 3 MB each


class DemandTable(NamedTuple):
    """The demand curve F over the rack's positions. A smooth curve has a skew, and no straight pieces."""

    pieces: Floats  # per straight piece: the position where it ends, F there, its slope
    guide: Ints  # the first piece that positions with the same leading bits can lie in
    shift: int  # the trailing bits that the guide ignores
    skew: float
    positions: int


class Aisle(NamedTuple):
    """All that the model needs to know. Tiers are in the order in which a rectangle grows over them.

    A lift's cycle is `rides_per_tote` × its mean ride from the I/O point + `hops_per_tote` × its mean ride between
    two tiers + `transfers_per_tote` × its transfer time.
    """

    tiers: int
    columns: int
    rides: Rides
    demand: DemandTable
    lift_rides: Floats  # the sum of the rides to the first 0, 1, … tiers
    lift_pairs: Floats  # half the sum of the rides between any two of 0, 1, … neighbouring tiers
    lowest: Ints  # the lowest of the first 0, 1, … tiers, counted from the floor
    lift_transfer_time: float
    rides_per_tote: float
    hops_per_tote: float
    transfers_per_tote: float
    shared: float  # 1 where a set is one lift for both directions, and else 0
    sets: float  # the sets of lifts at all stations
    station_columns: Floats  # stations × zone lengths: the zone's columns at that station, for each set there
    fill: float  # the share of a zone's slots that hold a tote
    open_totes: float  # 0 where none are stated
    buffers: Ints
    same_buffer_from: Ints  # the first tier of each tier's run of equal buffers


@functools.lru_cache(RECENT)
def build_aisle(scenario: Scenario) -> Aisle:
    """Tabulate a scenario. Callers share the arrays, and only read them."""
    rack, order, stations = scenario.rack, scenario.rack.tier_order, scenario.stations
    buffers = np.array(rack.buffers, dtype=np.int64)[order]
    run_starts = np.where(np.diff(buffers, prepend=-1) != 0, np.arange(rack.tiers), 0)
    trip = lift_trip(scenario.lift)
    return Aisle(
        tiers=rack.tiers,
        columns=rack.columns,
        rides=build_rides(scenario),
        demand=_build_demand(scenario),
        lift_rides=np.append(0.0, np.cumsum(lift_rides(scenario)[order])),
        lift_pairs=np.append(0.0, np.cumsum(np.cumsum(lift_hops(scenario)[:-1]))),
        lowest=np.append(order[0], np.minimum.accumulate(order)),
        lift_transfer_time=float(scenario.lift.transfer_time),
        rides_per_tote=trip.rides,
        hops_per_tote=trip.hops,
        transfers_per_tote=trip.transfers,
        shared=float(stations.shared),
        sets=float(stations.total_sets),
        station_columns=_station_columns(scenario),
        fill=float(packed_fill(scenario)),
        open_totes=float((scenario.controller and scenario.controller.open_totes) or 0),
        buffers=buffers,
        same_buffer_from=np.maximum.accumulate(run_starts),
    )


def _station_columns(scenario: Scenario) -> Floats:
    stations = scenario.stations
    columns = np.zeros((stations.count, stations.columns + 1))
    np.cumsum(stations.station[stations.by_rank] == np.arange(stations.count)[:, None], axis=1, out=columns[:, 1:])
    return columns / np.array(stations.sets)[:, None]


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

"""What the rack of an order-driven aisle holds, counted for each stretch."""

from typing import NamedTuple

import numpy as np

from rackzone.model.depth import typical_pairs
from rackzone.runtime.jit import inline_kernel
from rackzone.simulation.lanes import LANE, Lanes, fill_lanes
from rackzone.simulation.machines import Index, Machines
from rackzone.simulation.records import Record, Records, copied, record, table
from rackzone.simulation.shuttles import has_room
from rackzone.simulation.trees import leaves_of, new_trees, set_leaf, set_leaves
from rackzone.simulation.zones import SHAPE, Zones
from rackzone.values.arrays import Bools, Floats, Ints
from rackzone.values.layout import SIDES
from rackzone.values.scenario import Scenario

_MOST_COLUMNS = 400  # of a stretch whose lanes are followed; a sample of so many stands for a longer one
_LEAST_FILL = 0.02  # below it hardly a lane is full, and finding a tote among the empty ones would be slow

_STRETCH = record(
    **SHAPE,
    spacing=float,  # the columns that one pair of lanes stands for
    first_lane=int,
    lanes=int,
    with_room=int,  # lanes
    room=int,  # places that are free and not reserved
    arrivals=int,  # totes sent to it
)


class Occupancy(NamedTuple):
    """The stock, and the room for more. trees.py describes the trees."""

    stretches: Records  # docks × zones
    stored: Ints  # a tree for each zone, over the docks: the totes that no line has reserved
    offered: Ints  # a tree for each station and zone, over the tiers: the lanes with room at docks that can take a tote
    lanes: Lanes | None  # None where they are not followed; numba then compiles a loop without them

    @property
    def unreserved(self) -> Ints:
        """Docks × zones: the leaves of `stored`."""
        return leaves_of(self.stored, len(self.stretches)).T


def fill_rack(scenario: Scenario, zones: Zones, rides: Floats, open_totes: int) -> Occupancy:
    """Spread each zone's totes evenly over its stretches. A run takes a `fresh` copy.

    The throughput is that of the machines, and must not be held down by a tiny stock. So a zone gets at least twice the
    totes that are likely to be open in it, as long as they fill no more than half of it.
    """
    depth, pairs, stations = scenario.rack.depth, zones.widths, zones.stations
    followed = depth > 1 and _LEAST_FILL * (zones.order_shares / np.maximum(zones.fills, 1e-9)).sum() <= 1
    if followed:
        plenty = zones.fills * pairs.sum(axis=0) * len(SIDES) * depth / (20 * open_totes)
        pairs = np.ceil(pairs / np.minimum(pairs.max(axis=0) / _MOST_COLUMNS, plenty).clip(1)).astype(np.int64)
    lanes = len(SIDES) * pairs
    places = np.cumsum(lanes * depth, axis=0)
    enough = np.minimum(2 * open_totes * zones.order_shares + 3, places[-1] // 2)
    totes = np.round(np.maximum(zones.fills * places[-1], enough)).astype(np.int64)
    stored = places * totes // places[-1]
    stored[1:] -= stored[:-1].copy()
    stretches = table(_STRETCH, lanes.shape, lanes=lanes, room=lanes * depth, **zones.shape)
    docks, count = lanes.shape
    trees = new_trees(count, docks), new_trees(stations * count, docks // stations)
    rack = Occupancy(stretches, *trees, _number_lanes(scenario, zones, stretches, rides) if followed else None)
    _count(rack, stored)
    return rack


def _number_lanes(scenario: Scenario, zones: Zones, stretches: Records, rides: Floats) -> Lanes:
    """Give each stretch its lanes: tier by tier, then zone by zone, then station by station."""
    lanes, stations, shuttle = stretches["lanes"], scenario.stations, scenario.shuttle
    in_order = lanes.reshape(-1, stations.count, lanes.shape[1]).transpose(0, 2, 1)
    ends = np.cumsum(in_order).reshape(in_order.shape).transpose(0, 2, 1).reshape(lanes.shape)
    stretches["first_lane"] = ends - lanes
    stretches["spacing"] = zones.widths / np.maximum(lanes // len(SIDES), 1)
    ranks = np.full(stations.rail_length, -1, dtype=np.int64)
    ranks[stations.place] = stations.rank
    times = float(shuttle.depth_time), float(shuttle.transfer_time)
    return Lanes(np.empty(lanes.sum(), LANE), scenario.rack.depth, *times, rides, stations.count, zones.bounds, ranks)


def fresh(rack: Occupancy) -> Occupancy:
    """A copy for one run to change. It is ready after `restock`."""
    lanes = rack.lanes and rack.lanes._replace(rows=np.empty_like(rack.lanes.rows))
    return Occupancy(copied(rack.stretches), rack.stored.copy(), rack.offered.copy(), lanes)


def restock(rack: Occupancy, added: Ints | int, can_take: Bools, random: Record) -> None:
    """Add totes to each stretch or take some away, lay the lanes out anew, and offer the docks that can take a tote."""
    _count(rack, added)
    if rack.lanes is not None:
        fill_lanes(rack.lanes, rack.stretches.ravel(), typical_pairs(rack.lanes.depth), random)
    set_leaves(rack.offered, (rack.stretches["with_room"] * can_take[:, None]).reshape(-1, len(rack.offered)).T)


def _count(rack: Occupancy, added: Ints | int) -> None:
    rack.stretches["room"] -= added
    rack.stretches["with_room"] = np.minimum(rack.stretches["room"], rack.stretches["lanes"])
    set_leaves(rack.stored, (rack.unreserved + added).T)


@inline_kernel
def offer_row(rack: Occupancy, station: int, zone: int) -> int:
    """The tree of `offered` that holds one zone's lanes at one station."""
    return int(np.int64(station) * len(rack.stored) + zone)


@inline_kernel
def offer(machines: Machines, rack: Occupancy, number: int) -> None:
    """Bring one dock's offer of lanes up to date."""
    dock = machines.docks[Index(number)]
    can_take = has_room(machines.tiers[dock.tier], dock)
    for zone in range(len(rack.stored)):
        lanes = rack.stretches[Index(number), zone].with_room * can_take
        set_leaf(rack.offered, offer_row(rack, dock.station, zone), int(np.int64(dock.tier)), lanes)

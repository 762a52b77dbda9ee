"""What the rack of an order-driven aisle holds, counted per stretch: one zone's columns on one tier."""

from typing import NamedTuple

import numpy as np

from rackzone.model.depth import typical_pairs
from rackzone.runtime.jit import inline_kernel
from rackzone.simulation.lanes import LANE, Lanes, fill_lanes
from rackzone.simulation.records import Record, Records, copied, record, table
from rackzone.simulation.zones import Zones
from rackzone.values.arrays import Floats, Ints
from rackzone.values.layout import SIDES
from rackzone.values.scenario import Scenario

_BITS, _FAN = 3, 8  # a node's children. Counts change more often than they are drawn from, so the trees are flat
_MOST_COLUMNS = 400  # of a stretch whose lanes are followed; a sample of so many stands for a longer one
_LEAST_FILL = 0.02  # below it hardly a lane is full, and finding a tote among the empty ones would be slow

_STRETCH = record(
    start=int,  # the column before its first
    width=int,
    spacing=float,  # the columns that one pair of lanes stands for
    first_lane=int,
    lanes=int,
    with_room=int,  # lanes
    room=int,  # places that are free and not reserved
    arrivals=int,  # totes sent to it
)


class Occupancy(NamedTuple):
    """A tree has a row per zone. Node 1 is the sum of all, node n that of 8n to 8n + 7, and the leaves are tiers."""

    stretches: Records  # tiers × zones
    stored: Ints  # a tree of the totes that no line has reserved
    offered: Ints  # a tree of the lanes with room, on tiers that can take a tote now
    lanes: Lanes | None  # None where they are not followed; numba then compiles a loop without them

    @property
    def unreserved(self) -> Ints:
        """Tiers × zones: the leaves of `stored`."""
        leaves = self.stored.shape[1] >> 1
        return self.stored[:, leaves : leaves + len(self.stretches)].T


def fill_rack(scenario: Scenario, zones: Zones, rides: Floats, open_totes: int) -> Occupancy:
    """Each zone's totes, one at least, evenly over its tiers. A run takes a `fresh` copy."""
    depth, shuttle, pairs = scenario.rack.depth, scenario.shuttle, zones.widths
    followed = depth > 1 and _LEAST_FILL * (zones.order_shares / np.maximum(zones.fills, 1e-9)).sum() <= 1
    if followed:
        plenty = zones.fills * pairs.sum(axis=0) * len(SIDES) * depth / (20 * open_totes)
        pairs = np.ceil(pairs / np.minimum(pairs.max(axis=0) / _MOST_COLUMNS, plenty).clip(1)).astype(np.int64)
    lanes = len(SIDES) * pairs
    places = np.cumsum(lanes * depth, axis=0)
    totes = np.maximum(np.round(zones.fills * places[-1]), 1).astype(np.int64)
    stored = places * totes // places[-1]
    stored[1:] -= stored[:-1].copy()
    stretches = table(_STRETCH, lanes.shape, start=zones.starts, width=zones.widths, lanes=lanes, room=lanes * depth)
    stretches["spacing"] = zones.widths / np.maximum(pairs, 1)
    stretches["first_lane"] = np.cumsum(lanes).reshape(lanes.shape) - lanes
    tree = np.zeros((lanes.shape[1], 2 * _FAN ** -(-(len(lanes) - 1).bit_length() // _BITS)), dtype=np.int64)
    times = float(shuttle.depth_time), float(shuttle.transfer_time)
    deep = Lanes(np.empty(lanes.sum(), LANE), depth, *times, rides) if followed else None
    rack = Occupancy(stretches, tree, tree.copy(), deep)
    _count(rack, stored)
    return rack


def fresh(rack: Occupancy) -> Occupancy:
    """A copy for one run to change. It is ready after `restock`."""
    lanes = rack.lanes and rack.lanes._replace(rows=np.empty_like(rack.lanes.rows))
    return Occupancy(copied(rack.stretches), rack.stored.copy(), rack.offered.copy(), lanes)


def restock(rack: Occupancy, added: Ints | int, can_take: Ints | bool, random: Record) -> None:
    """Add totes to each stretch or take some away, lay the lanes out anew, and offer the tiers that can take one."""
    _count(rack, added)
    if rack.lanes is not None:
        fill_lanes(rack.lanes, rack.stretches.ravel(), typical_pairs(rack.lanes.depth), random)
    _set_leaves(rack.offered, rack.stretches["with_room"].T * can_take)


def _count(rack: Occupancy, added: Ints | int) -> None:
    rack.stretches["room"] -= added
    rack.stretches["with_room"] = np.minimum(rack.stretches["room"], rack.stretches["lanes"])
    _set_leaves(rack.stored, (rack.unreserved + added).T)


def _set_leaves(tree: Ints, counts: Ints) -> None:
    """Set a tree's leaves, zones × tiers, and add them up."""
    level = tree.shape[1] >> 1
    tree[:, level : level + counts.shape[1]] = counts
    while (level := level // _FAN) > 0:
        tree[:, level : 2 * level] = tree[:, _FAN * level : 2 * _FAN * level].reshape(-1, level, _FAN).sum(axis=2)


@inline_kernel
def add(tree: Ints, zone: int, tier: int, count: int) -> None:
    node = (tree.shape[1] >> 1) + tier
    while node > 0:
        tree[np.uint64(zone), np.uint64(node)] += count
        node >>= _BITS


@inline_kernel
def draw_tier(tree: Ints, zone: int, u: float) -> int:
    """A tier, as likely as its count, for u in [0, 1]. The zone must have some."""
    leaves, node, total = tree.shape[1] >> 1, 1, tree[zone, 1]
    rank = min(int(u * total), total - 1)
    while node < leaves:
        eldest, child, below, passed = _FAN * node, 0, 0, 0
        for sibling in range(_FAN - 1):
            below += tree[zone, np.uint64(eldest + sibling)]
            child += rank >= below
            passed = below if rank >= below else passed
        node, rank = eldest + child, rank - passed
    return int(node & (leaves - 1))


@inline_kernel
def offer(offered: Ints, stretches: Records, tier: int, can_take: bool) -> None:
    """Bring a tier's offer up to date."""
    leaf = np.uint64((offered.shape[1] >> 1) + tier)
    for zone in range(len(offered)):  # adding 0 is quicker than guessing wrong whether it is
        add(offered, zone, tier, stretches[tier, zone].with_room * can_take - offered[zone, leaf])

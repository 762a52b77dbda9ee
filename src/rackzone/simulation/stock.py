"""Where the totes of an order-driven aisle are: counted per tier and zone in the rack, and one by one while open."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from rackzone.model.tables import Floats, Ints
from rackzone.runtime.jit import inline_kernel
from rackzone.simulation.plant import Zones
from rackzone.values.layout import SIDES, zone_widths
from rackzone.values.scenario import Scenario

Indices = NDArray[np.uint32]

NONE = 0  # totes count from 1, so that their numbers are unsigned and no look-up checks for a negative index
_BITS, _FAN = 3, 8  # a node's children. Counts change more often than they are drawn from, so the trees are flat
FIRST, LAST = range(2)  # columns of OpenTotes.queues


class Stock(NamedTuple):
    """A tree has a row per zone. Node 1 is the sum of all, node n that of 8n to 8n + 7, and the leaves are tiers."""

    zone_odds: Floats  # cumulative order shares, from 0
    lanes: Ints  # tiers × zones
    room: Ints  # tiers × zones: places that are free and not reserved
    stored: Ints  # a tree of the totes that no line has reserved
    offered: Ints  # a tree of the lanes with room, on tiers that can take a tote now


class OpenTotes(NamedTuple):
    """Each is in at most one queue, so one link per tote serves all queues."""

    queues: Indices
    behind: Indices
    zone: Indices
    time: Floats


def fill_rack(scenario: Scenario, zones: Zones) -> Stock:
    """Every zone equally full, evenly over its tiers, and with one tote at least. Nothing is offered yet."""
    lanes = len(SIDES) * zone_widths(zones.ends)
    places = np.cumsum(lanes * scenario.rack.depth, axis=0)
    totes = np.maximum(np.round(scenario.fill * places[-1]), 1).astype(np.int64)
    stored = np.diff(places * totes // places[-1], axis=0, prepend=0)
    leaves = _FAN ** -(-(len(lanes) - 1).bit_length() // _BITS)
    tree = np.zeros((lanes.shape[1], 2 * leaves), dtype=np.int64)
    tree[:, leaves : leaves + len(lanes)] = stored.T
    while (leaves := leaves // _FAN) > 0:
        tree[:, leaves : 2 * leaves] = tree[:, _FAN * leaves : 2 * _FAN * leaves].reshape(-1, leaves, _FAN).sum(axis=2)
    odds = np.append(0.0, np.cumsum(zones.order_shares))
    return Stock(odds / odds[-1], lanes, lanes * scenario.rack.depth - stored, tree, np.zeros_like(tree))


def fresh(stock: Stock) -> Stock:
    """A copy for one run to change."""
    return stock._replace(room=stock.room.copy(), stored=stock.stored.copy(), offered=stock.offered.copy())


def new_totes(count: int, queues: int) -> OpenTotes:
    """All in the first queue."""
    ends = np.full((queues, 2), NONE, dtype=np.uint32)
    ends[0] = 1, count
    behind = np.array([NONE, *range(2, count + 1), NONE], dtype=np.uint32)
    return OpenTotes(ends, behind, np.zeros(count + 1, dtype=np.uint32), np.zeros(count + 1))


@inline_kernel
def add(tree: Ints, zone: int, tier: int, count: int) -> None:
    node = (tree.shape[1] >> 1) + tier
    while node > 0:
        tree[zone, np.uint64(node)] += count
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
def draw_zone(stock: Stock, u: float) -> tuple[int, float]:
    """A zone by order share, and what is left of u: again uniform."""
    odds, zone = stock.zone_odds, 0
    for boundary in range(1, len(odds) - 1):
        zone += odds[boundary] <= u
    return zone, (u - odds[zone]) / (odds[zone + 1] - odds[zone])


@inline_kernel
def offer(stock: Stock, tier: int, can_take: bool) -> None:
    """Bring a tier's offer up to date. In a deep rack, each free place counts as a lane until all lanes have one."""
    leaf = np.uint64((stock.offered.shape[1] >> 1) + tier)
    for zone in range(len(stock.offered)):  # adding 0 is quicker than guessing wrong whether it is
        change = min(stock.room[tier, zone], stock.lanes[tier, zone]) * can_take - stock.offered[zone, leaf]
        add(stock.offered, zone, tier, change)


@inline_kernel
def first(totes: OpenTotes, queue: int) -> int:
    return int(np.int64(totes.queues[queue, FIRST]))


@inline_kernel
def join(totes: OpenTotes, queue: int, tote: int) -> None:
    totes.behind[tote] = NONE
    if totes.queues[queue, FIRST] == NONE:
        totes.queues[queue, FIRST] = tote
    else:
        totes.behind[totes.queues[queue, LAST]] = tote
    totes.queues[queue, LAST] = tote


@inline_kernel
def leave(totes: OpenTotes, queue: int) -> int:
    """The queue's first tote, or NONE."""
    tote = first(totes, queue)
    totes.queues[queue, FIRST] = totes.behind[tote]  # NONE is behind NONE
    return tote

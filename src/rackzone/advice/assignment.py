"""Which SKU goes to which zone."""

from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from rackzone.errors import InputError
from rackzone.forecast.ranking import Ranking
from rackzone.model.demand_curve import ranking
from rackzone.values.demand import zone_names
from rackzone.values.layout import Layout, zone_sizes
from rackzone.values.orders import Orders
from rackzone.values.scenario import Scenario

Ints = NDArray[np.int64]
Totes = dict[int, int]

_UNDONE = (0, 1, 2, 4, 8, 16, 32, 64)  # SKUs at a zone's cold end that may make way for a better fit
_MOST_BITS = 10**9


class Assignment(NamedTuple):
    """Each SKU's zone, in rank order, and the totes of the few that fit in no single zone."""

    zones: Ints
    overflow: dict[int, Totes]  # SKU → other zone → totes


class SkuList(NamedTuple):
    """The zone of every SKU, by rank, and of those to come. Zones are indices into `zone_names`."""

    ranking: Ranking
    zone_names: list[str]
    zones: Ints
    overflow: dict[int, Totes]  # rank → other zone → totes
    new_sku_zone: int
    fixed: NDArray[np.bool_]  # by an override


def list_skus(scenario: Scenario, layout: Layout) -> SkuList:
    """Fit the ranked SKUs of a scenario with orders to these zones."""
    ranked, sizes = ranking(scenario), zone_sizes(scenario.rack.zone_ends(layout))
    placed, names = assign(ranked, sizes * scenario.rack.position_slots), zone_names(scenario.demand, sizes)  # type: ignore[arg-type]
    return SkuList(ranked, names, *placed, len(sizes) - 1, np.zeros(len(ranked.skus), dtype=bool))


def zones_by_rank(orders: Orders, slots: Ints) -> Ints:
    """Spare slots are spread evenly, so a SKU goes where the middle of its share of the rack lies."""
    space = orders.space
    middles = (np.cumsum(space) - space / 2) / space.sum()
    return np.searchsorted(np.cumsum(slots)[:-1] / slots.sum(), middles).astype(np.int64)


def check_room(orders: Orders, slots: int) -> None:
    """Refuse to list SKUs that cannot all have a slot."""
    if orders.space.sum() > slots:
        raise InputError(
            f"demand: {orders.space.sum():,} SKUs need a slot each, but the rack has {slots:,} slots. "
            "Give the orders of this aisle only, or enlarge the rack."
        )


def assign(orders: Orders, zone_slots: ArrayLike) -> Assignment:
    """`zones_by_rank`, mended so that no zone gets more totes than it has slots."""
    slots = np.array(zone_slots, dtype=np.int64)
    check_room(orders, int(slots.sum()))
    zones, parts = zones_by_rank(orders, slots), _spread_giants(orders.space, slots)
    if not parts and (np.bincount(zones, orders.space, len(slots)) <= slots).all():
        return Assignment(zones, {})
    left = {sku: totes for sku, totes in enumerate(orders.space.tolist()) if sku not in parts}
    for spread in parts.values():
        slots[list(spread)] -= list(spread.values())
    for zone, room in enumerate(slots.tolist()):
        least = sum(left.values()) - int(slots[zone + 1 :].sum())  # the later zones cannot hold more
        for sku, totes in _fill(left, [sku for sku in left if zones[sku] <= zone], least, room).items():
            parts[sku][zone], left[sku] = totes, left[sku] - totes
        left = {sku: totes for sku, totes in left.items() if totes}
    for sku, spread in parts.items():
        zones[sku] = home = min(spread)
        del spread[home]
    return Assignment(zones, {sku: spread for sku, spread in parts.items() if spread})


def listed_shares(orders: Orders, zone_slots: list[int]) -> NDArray[np.float64]:
    """The share of lines that `assign` gives each zone."""
    placed = assign(orders, zone_slots)
    lines = np.bincount(placed.zones, orders.lines, len(zone_slots)).astype(float)
    for sku, spread in placed.overflow.items():
        for zone, totes in spread.items():
            lines[[zone, placed.zones[sku]]] += np.array([1, -1]) * orders.lines[sku] * totes / orders.space[sku]
    return np.maximum(lines, 0) / lines.sum()


def _spread_giants(space: Ints, slots: Ints) -> defaultdict[int, Totes]:
    """A SKU larger than the zone that its rank begins in is cut where the zones end, as the model has it."""
    ends, cuts = np.cumsum(space), np.append(0, np.cumsum(slots)) * space.sum() // slots.sum()
    first = np.searchsorted(cuts, ends - space, side="right") - 1
    parts: defaultdict[int, Totes] = defaultdict(dict)
    for sku in np.flatnonzero(space > slots[first]).tolist():
        overlaps = np.diff(cuts.clip(ends[sku] - space[sku], ends[sku])).tolist()
        parts[sku] = {zone: totes for zone, totes in enumerate(overlaps) if totes}
    return parts


def _fill(left: Totes, due: list[int], least: int, room: int) -> Totes:
    """From `least` to `room` totes: the SKUs due here, then colder ones, and a part of one only as a last resort."""
    taken, load = [], 0
    for sku in due:
        if load + left[sku] <= room:
            taken.append(sku)
            load += left[sku]
    for undone in _UNDONE:
        kept = {sku: left[sku] for sku in taken[: max(len(taken) - undone, 0)]}
        others = ((sku, totes) for sku, totes in left.items() if sku not in kept)
        held = sum(kept.values())
        if (more := _subset(others, least - held, room - held)) is not None:
            return kept | more
    filled = {sku: left[sku] for sku in taken}
    for sku, totes in left.items():
        if load < least and sku not in filled:
            filled[sku] = min(totes, room - load)
            load += filled[sku]
    return filled


def _subset(skus: Iterable[tuple[int, int]], least: int, most: int) -> Totes | None:
    """The hottest SKUs whose totes add up to within these bounds. Bit n of `sums` says that n can be reached."""
    steps: list[tuple[int, int, int]] = []
    sums, within, least = 1, (2 << most) - 1, max(least, 0)
    for sku, totes in skus:
        if sums >> least or len(steps) * most > _MOST_BITS:
            break
        if totes <= most and (grown := (sums | sums << totes) & within) != sums:
            steps.append((sku, totes, sums))
            sums = grown
    if not sums >> least:
        return None
    total, chosen = sums.bit_length() - 1, {}
    for sku, totes, before in reversed(steps):
        if not before >> total & 1:
            chosen[sku], total = totes, total - totes
    return chosen

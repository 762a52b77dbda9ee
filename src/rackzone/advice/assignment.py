"""Which SKU goes to which zone."""

from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from rackzone.advice.fixed import fixed_zones
from rackzone.errors import InputError
from rackzone.forecast.forecast import forecast
from rackzone.forecast.ranking import Ranking
from rackzone.forecast.scoring import zone_for_new, zones_by_rank
from rackzone.messages import Message, key
from rackzone.model.demand_curve import packed_share, ranking, zone_cuts
from rackzone.values.arrays import Floats, Ints
from rackzone.values.demand import zone_names
from rackzone.values.layout import Layout, zone_sizes
from rackzone.values.orders import Orders
from rackzone.values.scenario import Scenario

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
    new_room: Floats  # the share of the new SKUs' room that lies in each zone
    expected_lines: Floats  # in the next period, also where the ranking does not go by them

    def order_shares(self, by_rank: Floats | None = None, of_new: float = 0.0) -> Floats:
        """The share of the lines that each zone gets.

        `by_rank` holds each SKU's lines and `of_new` those of new SKUs. By default, both are what the ranking expects.
        """
        ranked = self.ranking
        by_rank, of_new = (ranked.expected, ranked.new_lines) if by_rank is None else (by_rank, of_new)
        lines = np.bincount(self.zones, by_rank, len(self.zone_names)) + of_new * self.new_room
        for sku, spread in self.overflow.items():
            for zone, totes in spread.items():
                lines[[zone, self.zones[sku]]] += np.array([1, -1]) * by_rank[sku] * totes / ranked.space[sku]
        return np.maximum(lines, 0) / lines.sum()


def list_skus(scenario: Scenario, layout: Layout, *, overridden: bool = True) -> SkuList:
    """Fit the ranked SKUs of a scenario with orders to these zones. Fixed SKUs take their room first.

    With more SKUs than slots, the rack holds a fair sample of them, and each only gets its zone.
    """
    assert isinstance(scenario.demand, Orders)
    ranked, rack = ranking(scenario), scenario.rack
    sizes = zone_sizes(rack.zone_ends(layout))
    names, slots, stock = zone_names(scenario.demand, sizes), sizes * rack.position_slots, int(ranked.space.sum())
    if stock > rack.slots:
        slots *= -(-(stock + ranked.new_space) // rack.slots)
    new_space = min(ranked.new_space, int(slots.sum()) - stock)
    due = np.diff(zone_cuts(scenario, sizes), prepend=0.0, append=1.0) * (stock + new_space)
    if rack.max_fill and packed_share(scenario) < 1:  # the last zone takes what rounding leaves over
        slots[:-1] = np.floor(slots[:-1] * rack.max_fill + 1e-9)
        slots[-2:-1] += max(stock + new_space - slots.sum(), 0)

    zones = fixed_zones(scenario, ranked, names, slots) if overridden else np.full(len(ranked.skus), -1)
    fixed, free = zones >= 0, np.flatnonzero(zones < 0)
    taken = np.bincount(zones[fixed], ranked.space[fixed], len(names)).astype(np.int64)
    at = int(np.searchsorted(free, ranked.new_rank))
    ranks = np.insert(free, at, np.full(new_space, -1))  # each new tote's room is placed like a SKU
    space = np.where(ranks < 0, 1, ranked.space[ranks])
    placed = assign(space, slots - taken, np.maximum(due - taken, 0)) if len(ranks) else Assignment(ranks, {})
    zones[free] = placed.zones[ranks >= 0]
    # Without room of their own, new SKUs join those that they rank with.
    homes = placed.zones[ranks < 0] if new_space else placed.zones[at : at + 1]
    room = np.bincount(homes if len(homes) else [np.flatnonzero(due)[-1]], minlength=len(names)).astype(float)
    found = forecast(scenario.demand, scenario.upkeep)
    expected = found.today.shares[ranked.history_of] * found.period_lines
    overflow = {int(ranks[sku]): spread for sku, spread in placed.overflow.items()}
    return SkuList(ranked, names, zones, overflow, zone_for_new(room), fixed, room / room.sum(), expected)


def check_room(orders: Orders, slots: int) -> None:
    """Refuse to list SKUs that cannot all have a slot."""
    if orders.stored is None and orders.space.sum() > slots:
        raise InputError(
            Message(
                f"{orders.space.sum():,} SKUs need a slot each, but the rack has {slots:,} slots.",
                "Give the orders of this aisle only, or enlarge the rack.",
                key("demand"),
            )
        )


def assign(space: Ints, zone_slots: ArrayLike, shares: Floats | None = None) -> Assignment:
    """Give each SKU the zone that its rank falls in, and then trade SKUs until no zone has more totes than slots.

    `shares` weighs the part of the totes that each zone is due; by default, as its slots do.
    """
    slots = np.array(zone_slots, dtype=np.int64)
    cuts = np.cumsum(slots if shares is None else shares)
    cuts = cuts / cuts[-1]
    zones, parts = zones_by_rank(space, cuts[:-1]), _spread_giants(space, slots, cuts)
    if not parts and (np.bincount(zones, space, len(slots)) <= slots).all():
        return Assignment(zones, {})
    left = {sku: totes for sku, totes in enumerate(space.tolist()) if sku not in parts}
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


def _spread_giants(space: Ints, slots: Ints, shares: Floats) -> defaultdict[int, Totes]:
    """A SKU larger than the zone that its rank begins in is cut where the zones end, as the model has it."""
    ends, cuts = np.cumsum(space), np.append(0, shares * space.sum() + 1e-6).astype(np.int64)
    for zone, room in enumerate(slots[:-1]):
        cuts[zone + 1] = min(cuts[zone + 1], cuts[zone] + room)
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

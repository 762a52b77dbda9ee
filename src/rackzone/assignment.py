"""Which SKU goes to which zone."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from rackzone.errors import InputError
from rackzone.orders import Orders

Ints = NDArray[np.int64]


class Assignment(NamedTuple):
    """Each SKU's zone, in rank order, and the totes of the few that fit in no single zone."""

    zones: Ints
    overflow: dict[int, dict[int, int]]  # SKU → other zone → totes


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


def assign(orders: Orders, slots: Ints) -> Assignment:
    """`zones_by_rank`, mended so that no zone gets more totes than it has slots."""
    check_room(orders, int(slots.sum()))
    zones, space, free = zones_by_rank(orders, slots), orders.space.tolist(), slots.tolist()
    if (np.bincount(zones, orders.space, len(slots)) <= slots).all():
        return Assignment(zones, {})
    # In a rack this full, colder SKUs move up into the gaps that large ones leave.
    spare, homeless = sum(free) - sum(space), []
    for sku, (wanted, totes) in enumerate(zip(zones.tolist(), space, strict=True)):
        wasted = sum(free[:wanted]) > spare
        fitting = [zone for zone in range(0 if wasted else wanted, len(free)) if free[zone] >= totes]
        fitting = fitting or [zone for zone in reversed(range(wanted)) if free[zone] >= totes]
        if fitting:
            zones[sku] = fitting[0]
            free[fitting[0]] -= totes
        else:
            homeless.append(sku)
    overflow: dict[int, dict[int, int]] = {}
    for sku in homeless:
        left, parts = space[sku], {}
        for zone in sorted(range(len(free)), key=lambda zone: -free[zone]):
            if taken := min(left, free[zone]):
                parts[zone], free[zone], left = taken, free[zone] - taken, left - taken
        zones[sku] = next(iter(parts))
        del parts[int(zones[sku])]
        overflow[sku] = parts
    return Assignment(zones, overflow)

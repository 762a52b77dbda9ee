"""Every tote in the rack: where it is, where it belongs, and how often it will be picked."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from rackzone.advice.assignment import SkuList
from rackzone.values.arrays import Floats, Ints
from rackzone.values.layout import Layout, zone_grid, zone_sizes
from rackzone.values.placed_stock import PlacedStock
from rackzone.values.rack import Rack


@dataclass(frozen=True, eq=False)
class Totes:
    """Arrays by tote. `to_come` are totes that the forecast expects lines for, but that are not in the rack yet."""

    slots: Ints  # a row of Slot's fields for each
    zone: Ints
    home: Ints
    lines: Floats  # in one review period
    scatter: Floats  # their true pace's squared coefficient of variation
    fixed: NDArray[np.bool_]
    skus: list[list[str]]  # the one that decides its zone comes first
    ids: NDArray[np.object_]
    zone_slots: Ints
    to_come: tuple[Ints, Floats, Floats]  # by group: the home, the lines of one tote, and the totes

    def paces(self) -> Floats:
        """Three rows of lines that are equally likely: lognormal, with the mean of `lines`."""
        factors = np.exp(np.sqrt(1.5 * np.log1p(self.scatter)) * np.array([[-1], [0], [1]]))
        return np.asarray(self.lines * factors / factors.mean(axis=0))

    def settled(self) -> tuple[Floats, Floats]:
        """Each zone's lines and totes if every tote were in its own."""
        (home, lines, totes), zones = self.to_come, len(self.zone_slots)
        served = np.bincount(np.append(self.home, home), np.append(self.lines, lines * totes), zones)
        return served.astype(float), np.bincount(self.home, minlength=zones).astype(float)


def find_totes(stock: PlacedStock, listed: SkuList, scatter: Floats, rack: Rack, layout: Layout) -> Totes:
    """A SKU's totes share its lines evenly. One with compartments belongs where its fixed or its hottest SKU does.

    `scatter` is by rank.
    """
    ranked, ends = listed.ranking, rack.zone_ends(layout)
    zone = zone_grid(ends)[stock.slots[:, 1] - 1, stock.slots[:, 2] - 1].astype(np.int64)
    rank_of = {sku: rank for rank, sku in enumerate(ranked.skus.tolist())}
    rank = np.array([rank_of[sku] for sku in stock.sku.tolist()], dtype=np.int64)
    held, homes = np.bincount(rank, minlength=len(rank_of)), listed.zones[rank]
    for split, elsewhere in listed.overflow.items():  # its totes keep their order from the lift, so few must move
        own = np.flatnonzero(rank == split)
        parts = {int(listed.zones[split]): int(ranked.space[split]) - sum(elsewhere.values()), **elsewhere}
        homes[own[np.argsort(zone[stock.tote[own]], kind="stable")]] = np.sort(
            np.repeat(list(parts), list(parts.values()))
        )[: len(own)]

    order = np.lexsort((rank, homes, ~listed.fixed[rank], stock.tote))
    leading = order[np.flatnonzero(np.diff(stock.tote[order], prepend=-1))]
    skus: list[list[str]] = [[] for _ in leading]
    for tote, sku in zip(stock.tote[order].tolist(), stock.sku[order].tolist(), strict=True):
        skus[tote].append(sku)
    absent = held == 0
    to_come = (
        np.append(listed.zones[absent], listed.new_sku_zone),
        np.append(ranked.expected[absent] / ranked.space[absent], ranked.new_lines / max(ranked.new_space, 1)),
        np.append(ranked.space[absent], max(ranked.new_space, 1)).astype(float),
    )
    return Totes(
        slots=stock.slots,
        zone=zone,
        home=homes[leading],
        lines=np.bincount(stock.tote, ranked.expected[rank] / held[rank]).astype(float),
        scatter=scatter[rank[leading]],
        fixed=listed.fixed[rank[leading]],
        skus=skus,
        ids=stock.tote_ids,
        zone_slots=zone_sizes(ends) * rack.position_slots,
        to_come=to_come,
    )

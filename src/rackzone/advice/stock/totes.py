"""Every tote in the rack: where it is, where it belongs, and how often it will be picked."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from rackzone.advice.assignment import SkuList
from rackzone.forecast.forecast import Forecast, forecast
from rackzone.values.arrays import Floats, Ints
from rackzone.values.layout import Layout, zone_sizes
from rackzone.values.orders import Orders
from rackzone.values.placed_stock import PlacedStock, SlotState
from rackzone.values.scenario import Scenario

_LEAST_LINES = 0.5  # in a period; SKUs with fewer say little about the scatter, and would outweigh all others


class Placement(NamedTuple):
    """Where the totes stand: each one's slot number, and the zone that this slot lies in."""

    slot: Ints
    zone: Ints


class Arrivals(NamedTuple):
    """Totes that the forecast expects lines for, but that are not in the rack yet. Each entry is a group of them."""

    home: Ints
    lines: Floats  # of one tote, in one review period
    totes: Floats


@dataclass(frozen=True, eq=False)
class Totes:
    """The totes of the stock file. Unless its comment says otherwise, an array has an entry for each tote."""

    today: Placement
    home: Ints  # the zone that it belongs in
    lines: Floats  # expected in one review period
    scatter: Floats  # how uncertain those lines are: the squared coefficient of variation of its true rate
    fixed: NDArray[np.bool_]  # to its home, by an override
    skus: list[list[str]]  # the one that decides its home comes first
    ids: NDArray[np.object_]
    arrivals: Arrivals
    zone_slots: Ints  # by zone, in all aisles together
    closed: Ints  # aisles × zones: the slots that are not free although they hold none of these totes
    aisle_fill: Floats  # by aisle: the share of its slots that are not free today

    @property
    def aisles(self) -> int:
        return len(self.closed)

    @property
    def usable_slots(self) -> Ints:
        """By zone, the slots that these totes can use."""
        usable: Ints = self.zone_slots - self.closed.sum(axis=0)
        return usable

    def aisle_of(self, slots: Ints) -> Ints:
        """The aisle of each slot number, from 0."""
        return slots // (int(self.zone_slots.sum()) // self.aisles)

    def by_aisle(self, placement: Placement) -> list[Ints]:
        """The indices of each aisle's totes."""
        aisle = self.aisle_of(placement.slot)
        return np.split(np.argsort(aisle, kind="stable"), np.cumsum(np.bincount(aisle, minlength=self.aisles))[:-1])

    def like_all_aisles(self, held: Floats, closed: Ints) -> Floats:
        """The totes, by zone, that would make all aisles as full as one that has these totes and closed slots."""
        return np.asarray((held + closed) * self.aisles - self.closed.sum(axis=0))

    def rates(self, among: Ints | slice = slice(None)) -> Floats:
        """Three equally likely values of each tote's lines in a period, as rows: lognormal, with the mean `lines`."""
        factors = np.exp(np.sqrt(1.5 * np.log1p(self.scatter[among])) * np.array([[-1], [0], [1]]))
        return np.asarray(self.lines[among] * factors / factors.mean(axis=0))

    def settled(self) -> tuple[Floats, Floats]:
        """Each zone's lines and totes if every tote were in its own zone."""
        (home, lines, count), zones = self.arrivals, len(self.zone_slots)
        served = np.bincount(np.append(self.home, home), np.append(self.lines, lines * count), zones)
        return served.astype(float), np.bincount(self.home, minlength=zones).astype(float)


def find_totes(scenario: Scenario, layout: Layout, stock: PlacedStock, listed: SkuList) -> Totes:
    """Join the placed stock with the SKU list.

    A SKU's totes share its lines evenly. A tote with compartments belongs where its fixed SKU does, or else where
    its hottest SKU does.
    """
    assert isinstance(scenario.demand, Orders)
    rack, ranked, expected, grid = scenario.rack, listed.ranking, listed.expected_lines, scenario.zone_grid(layout)
    zone = grid[stock.slots[:, 1] - 1, stock.slots[:, 2] - 1].astype(np.int64)
    rank_of = {sku: rank for rank, sku in enumerate(ranked.skus.tolist())}
    rank = np.array([rank_of[sku] for sku in stock.sku.tolist()], dtype=np.int64)  # for each SKU in each tote
    held, homes = np.bincount(rank, minlength=len(rank_of)), _homes(listed, rank, zone[stock.tote])

    order = np.lexsort((rank, homes, ~listed.fixed[rank], stock.tote))
    deciding = order[np.flatnonzero(np.diff(stock.tote[order], prepend=-1))]
    skus: list[list[str]] = [[] for _ in deciding]
    for tote, sku in zip(stock.tote[order].tolist(), stock.sku[order].tolist(), strict=True):
        skus[tote].append(sku)

    absent, new_totes = held == 0, max(ranked.new_space, 1)
    states = stock.states().reshape(rack.aisles, -1)
    free, missing = ((states == state.value).sum(axis=1) for state in (SlotState.FREE, SlotState.MISSING))
    return Totes(
        today=Placement(stock.numbers, zone),
        home=homes[deciding],
        lines=np.bincount(stock.tote, expected[rank] / held[rank]).astype(float),
        scatter=scatter(forecast(scenario.demand, scenario.upkeep), expected)[rank[deciding]],
        fixed=listed.fixed[rank[deciding]],
        skus=skus,
        ids=stock.tote_ids,
        arrivals=Arrivals(
            home=np.append(listed.zones[absent], listed.new_sku_zone),
            lines=np.append(expected[absent] / ranked.space[absent], ranked.new_lines / new_totes),
            totes=np.append(ranked.space[absent], new_totes).astype(float),
        ),
        zone_slots=zone_sizes(rack.zone_ends(layout)) * rack.position_slots,
        closed=closed_slots(stock, scenario, layout),
        aisle_fill=1 - free / np.maximum(states[0].size - missing, 1),
    )


def closed_slots(stock: PlacedStock, scenario: Scenario, layout: Layout) -> Ints:
    """Aisles × zones: the slots that are blocked, missing, or taken by something other than a counted tote."""
    zones = scenario.zone_grid(layout).ravel()
    states = stock.states().reshape(scenario.rack.aisles, len(zones), -1)  # aisle × position × side and depth
    closed = (((own != SlotState.FREE.value) & (own != SlotState.TOTE.value)).sum(axis=1) for own in states)
    return np.array([np.bincount(zones, own, layout.zones) for own in closed], dtype=np.int64)


def _homes(listed: SkuList, rank: Ints, zone: Ints) -> Ints:
    """The zone that each entry belongs in, given its SKU's rank and the zone that it is in.

    The totes of a SKU that is split over several zones keep their order from the lift, so that few must move.
    """
    homes: Ints = listed.zones[rank]
    for split, elsewhere in listed.overflow.items():
        own = np.flatnonzero(rank == split)
        parts = {int(listed.zones[split]): int(listed.ranking.space[split]) - sum(elsewhere.values()), **elsewhere}
        from_the_lift = np.sort(np.repeat(list(parts), list(parts.values())))
        homes[own[np.argsort(zone[own], kind="stable")]] = from_the_lift[: len(own)]
    return homes


def scatter(found: Forecast, expected: Floats) -> Floats:
    """How far the true rate of SKUs that expect these lines strays from it, as a squared coefficient of variation.

    It matters because the rack sorts itself by the true rates, and so sooner than the forecast alone would say. The
    variance that past periods show beyond Poisson's is fitted as a × lines + b × lines². Without any, it is 0.
    """
    means, excesses = [], []
    for then, fold in found.past():
        mean = then.shares * fold.later[fold.known].sum() / max(then.shares[fold.known].sum(), 1e-300)
        used = fold.known & (mean > _LEAST_LINES)
        means.append(mean[used])
        excesses.append(((fold.later - mean) ** 2 - fold.later)[used])
    if not sum(map(len, means)):
        return np.zeros(len(expected))
    mean, excess = np.concatenate(means), np.concatenate(excesses)
    a, b = np.linalg.lstsq(np.stack([np.ones(len(mean)), mean], axis=1) / mean[:, None] ** 0.5, excess / mean**1.5)[0]
    return np.asarray(np.maximum(a / np.maximum(expected, _LEAST_LINES) + b, 0))

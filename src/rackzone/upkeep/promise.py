"""Check the last review's promise: follow the lines that have come since through its zones, tote by tote."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from rackzone.advice.stock.throughput import Load, RackThroughput
from rackzone.advice.stock.totes import closed_slots
from rackzone.search.throughputs import Throughputs
from rackzone.upkeep.carried_out import CarriedOut
from rackzone.upkeep.last_review import LastReview
from rackzone.values.arrays import Floats, Ints
from rackzone.values.history import DAY, History
from rackzone.values.orders import Orders
from rackzone.values.placed_stock import PlacedStock

OUTSIDE = -1  # the zone of a tote that comes in just before its first pick
_MOST_LINES = 3_000_000  # beyond these, a sample is followed
_LOOKS = 32  # how often the zones' fills are noted


@dataclass(frozen=True)
class Promise:
    """The last review's promise beside a simulation of what followed. Gains are fractions, over no zoning.

    Attributes:
        promised: The gain that the last review expected, with all its moves.
        delivered: The gain on the lines that have come since, with the moves that today's stock shows to have been
            made. It is simulated, and not measured.
        lines: The number of those lines.
        days: The days that they cover.
    """

    promised: float
    delivered: float
    lines: int
    days: int


class Served(NamedTuple):
    """What following some lines showed."""

    lines: Floats  # by zone: half of a line counts where its tote was, and half where it went
    held: Floats  # totes by zone, on average
    picked: NDArray[np.bool_]  # by tote


def lines_since(orders: Orders, last: LastReview, review_days: int) -> History | None:
    """The lines of the review period that followed the last review. None without dates, or without such lines."""
    history = orders.history
    if history is None or last.history_end is None or not (new := history.time > last.history_end).any():
        return None
    return history.among(new & (history.day < history.day[new].min() + (last.review_days or review_days)))


def check_promise(
    since: History, last: LastReview, done: CarriedOut | None, stock: PlacedStock, throughputs: Throughputs
) -> Promise:
    """The totes start where the moves that were made left them. If the last run listed no stock, in their zones."""
    scenario, random = throughputs.scenario, np.random.default_rng(throughputs.settings.seed)
    orders, rack, grid = scenario.demand, scenario.rack, scenario.zone_grid(last.layout).ravel()
    assert isinstance(orders, Orders)
    counts = np.ones(len(since.sku)) if since.lines is None else since.lines
    whole = np.floor(counts * min(_MOST_LINES / counts.sum(), 1) + random.random(len(counts))).astype(np.int64)
    rows = random.permutation(np.repeat(np.arange(len(counts)), np.maximum(whole, not whole.any())))
    skus = since.sku[rows[np.argsort(since.time[rows], kind="stable")]].astype(np.int64)

    def home_of(sku: str) -> int:
        return last.skus[sku].zone if sku in last.skus else last.new_sku_zone

    slots, contents = _stock_then(last, done, stock)
    placed = bool(contents)
    contents = contents or [[sku] for sku, entry in last.skus.items() for _ in range(entry.totes)]
    known, equal_space = len(contents), not placed and len(contents) == len(last.skus)
    stocked, number = {sku for own in contents for sku in own}, {sku: n for n, sku in enumerate(orders.skus.tolist())}
    for new in np.unique(skus).tolist():
        if orders.skus[new] not in stocked:
            contents += [[orders.skus[new]]] * (1 if equal_space else orders.space[new])
    totes_of = defaultdict(list)
    for tote, own in enumerate(contents):
        for sku in own:
            totes_of[number.get(sku, -1)].append(tote)
    home = np.array([min(map(home_of, own)) for own in contents], dtype=np.int64)
    zone = np.where(np.arange(len(home)) < known, home, OUTSIDE)
    if placed:
        zone[:known] = grid[slots // (rack.position_slots // rack.aisles) % len(grid)]

    then = RackThroughput(last.layout, throughputs, closed_slots(stock, scenario, last.layout).sum(axis=0))
    room = then.usable_slots * (len(home) / then.usable_slots.sum()) if equal_space else then.room
    served = follow_picks(zone, home, totes_of, skus, room.astype(float), random)
    load = then.spread(served.lines)
    if placed:
        load = Load(served.lines, served.held, then.by_band(slots, served.picked[:known] / 2))
    days = int(since.time.max() // DAY - since.time.min() // DAY) + 1
    return Promise(last.gain, then.of(load) / then.unzoned - 1, round(counts.sum()), days)


def _stock_then(last: LastReview, done: CarriedOut | None, stock: PlacedStock) -> tuple[Ints, list[list[str]]]:
    """The slot and the SKUs of each tote after the moves that were made. Empty if a location is not this rack's."""
    totes: dict[tuple[str, int], list[str]] = {}
    for row, (location, sku) in enumerate(last.stock):
        if sku:  # where a code names a whole lane, each row is a tote of its own
            totes.setdefault((location, 0 if stock.order_known else row), []).append(sku)
    skipped = done._skipped if done else {}
    slots = stock.table.numbers([skipped.get((location, skus[0]), location) for (location, _), skus in totes.items()])
    return slots, [] if (slots < 0).any() else list(totes.values())


def follow_picks(
    zone: Ints, home: Ints, totes_of: Mapping[int, Sequence[int]], skus: Ints, room: Floats, random: np.random.Generator
) -> Served:
    """Each line takes any tote of its SKU. That returns to its own zone, or else outward, and failing that inward."""
    zones = len(room)
    turns = [[*range(own, zones), *reversed(range(own))] for own in range(zones)]
    where, homes = zone.tolist(), home.tolist()
    free = (room - np.bincount(zone[zone != OUTSIDE], minlength=zones)).tolist()
    lines, held, picked = [0] * zones, np.zeros(zones), np.zeros(len(zone), dtype=bool)
    for part in np.array_split(skus, _LOOKS):
        totes = [
            (own := totes_of[sku])[int(draw * len(own))]
            for sku, draw in zip(part.tolist(), random.random(len(part)).tolist(), strict=True)
        ]
        for tote in totes:
            source = where[tote]
            if source != OUTSIDE:
                free[source] += 1
            for target in turns[homes[tote]]:
                if free[target] >= 0.5:
                    break
            else:
                target = source % zones
            free[target] -= 1
            where[tote] = target
            lines[target if source == OUTSIDE else source] += 1
            lines[target] += 1
        picked[totes] = True
        held += (room - free) / _LOOKS
    return Served(np.array(lines, dtype=float) / 2, held, picked)

"""What the last review's list delivered on the lines that have come since."""

from collections import defaultdict
from dataclasses import dataclass

import numpy as np

from rackzone.upkeep.gauge import Gauge, Load
from rackzone.upkeep.last_review import LastReview
from rackzone.upkeep.picks import OUTSIDE, follow_picks
from rackzone.values.arrays import Ints
from rackzone.values.history import DAY, History
from rackzone.values.layout import zone_grid
from rackzone.values.location_code import LocationCode
from rackzone.values.orders import Orders
from rackzone.values.placed_stock import FIRST_SLOT, rack_shape
from rackzone.values.rack import Rack

_MOST_LINES = 3_000_000  # beyond these, a sample is followed


@dataclass(frozen=True)
class Promise:
    """Gains on no zoning. `delivered` is on so many new lines, of so many days, if its moves were all made."""

    promised: float
    delivered: float
    lines: int
    days: int


def lines_since(orders: Orders, last: LastReview, review_days: int) -> History | None:
    """Those of one review period. None without dates, or without any."""
    history = orders.history
    if history is None or last.history_end is None or not (new := history.time > last.history_end).any():
        return None
    return history.among(new & (history.day < history.day[new].min() + (last.review_days or review_days)))


def check_promise(orders: Orders, since: History, last: LastReview, rack: Rack, gauge: Gauge, seed: int) -> Promise:
    """`gauge` is for the last review's layout. Its stock starts where its moves left it, or else in its zones."""
    random = np.random.default_rng(seed)
    counts = np.ones(len(since.sku)) if since.lines is None else since.lines
    whole = np.floor(counts * min(_MOST_LINES / counts.sum(), 1) + random.random(len(counts))).astype(np.int64)
    rows = random.permutation(np.repeat(np.arange(len(counts)), np.maximum(whole, not whole.any())))
    skus = since.sku[rows[np.argsort(since.time[rows], kind="stable")]].astype(np.int64)

    def home_of(sku: str) -> int:
        return last.skus[sku].zone if sku in last.skus else last.new_sku_zone

    placed = _placed(last, rack)
    contents = list(placed.values()) or [[sku] for sku, entry in last.skus.items() for _ in range(entry.totes)]
    known, equal_space = len(contents), not placed and len(contents) == len(last.skus)
    stocked, number = {sku for own in contents for sku in own}, {sku: n for n, sku in enumerate(orders.skus.tolist())}
    for new in np.unique(skus).tolist():
        contents += [[orders.skus[new]]] * (
            0 if orders.skus[new] in stocked else 1 if equal_space else orders.space[new]
        )
    totes_of = defaultdict(list)
    for tote, own in enumerate(contents):
        for sku in own:
            totes_of[number.get(sku, -1)].append(tote)
    home = np.array([min(map(home_of, own)) for own in contents], dtype=np.int64)
    zone, slots = np.where(np.arange(len(home)) < known, home, OUTSIDE), np.array(list(placed), dtype=np.int64)
    if placed:
        zone[:known] = zone_grid(rack.zone_ends(last.layout))[np.unravel_index(slots, rack_shape(rack))[1:3]]
    room = gauge.zone_slots * (len(home) / rack.slots) if equal_space else gauge.room
    served = follow_picks(zone, home, totes_of, skus, room.astype(float), random)
    load = gauge.spread(served.lines)
    if placed:
        load = Load(served.lines, served.held, gauge.by_band(slots, served.picked[:known] / 2))
    days = int(since.time.max() // DAY - since.time.min() // DAY) + 1
    return Promise(last.gain, gauge.quote(load) / gauge.unzoned - 1, round(counts.sum()), days)


def _placed(last: LastReview, rack: Rack) -> dict[int, list[str]]:
    """The SKUs by slot number. Empty if the locations are not all this rack's."""
    code = LocationCode(rack.location_code or "", rack.side_codes)
    decoded = [code.decode(location) or (0,) * len(FIRST_SLOT) for location, _ in last.stock]
    slots: Ints = np.array(decoded, dtype=np.int64).reshape(-1, len(FIRST_SLOT)) - FIRST_SLOT
    placed: dict[int, list[str]] = {}
    if ((slots >= 0) & (slots < rack_shape(rack))).all():
        numbers = np.ravel_multi_index(tuple(slots.T), rack_shape(rack)).tolist()
        for slot, (_, sku) in zip(numbers, last.stock, strict=True):
            placed.setdefault(slot, []).append(sku)
    return placed

"""Keep the SKU list steady from one review to the next, and say why a SKU changes zone."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import numpy as np

from rackzone.advice.assignment import SkuList, assign
from rackzone.advice.stock.throughput import RackThroughput
from rackzone.upkeep.last_review import Entry, LastReview
from rackzone.values.arrays import Floats, Ints

_MOST_LOSS = 0.003  # of the unzoned throughput, against a list made afresh
_LEAST_STEP = 0.02  # cycles that a line is taken to cost more in the next zone
_NEAR = 0.4  # of the lines a tote at a cut-off: a SKU that is further from it changes zone
_HALVINGS = 6


@dataclass(frozen=True)
class Change:
    """A SKU whose zone differs from the last review's. `old_zone` is None for one that the last list did not have."""

    sku: str
    old_zone: str | None
    new_zone: str
    why: str


def old_zones(listed: SkuList, last: LastReview) -> Ints:
    """Each SKU's zone in the last list, hottest SKU first. It is -1 for a SKU that was not listed."""
    newcomer = Entry(-1, 0, None)
    return np.array([last.skus.get(sku, newcomer).zone for sku in listed.ranking.skus.tolist()], dtype=np.int64)


def keep_zones(fresh: SkuList, old: Ints, rack: RackThroughput) -> SkuList:
    """Change a list that was made afresh, so that SKUs near a cut-off keep their old zones.

    A SKU near a cut-off changes zone only if that saves a cycle for each of its totes, as a move must. If these
    margins would cost too much gain, they are shrunk by bisection until they do not.
    """
    gain, zone_slots, line_costs = rack.estimate_gain, rack.zone_slots, rack.line_costs(fresh.order_shares())
    least, best = gain(fresh.order_shares()) - _MOST_LOSS, fresh
    heat = fresh.ranking.expected / fresh.ranking.space
    at_cuts = [heat[(fresh.zones > zone) & ~fresh.fixed].max(initial=0) for zone in range(len(zone_slots) - 1)]
    margins = np.minimum(1 / np.maximum(np.diff(line_costs), _LEAST_STEP), _NEAR * np.array(at_cuts))
    low, high, part = 0.0, 1.0, 1.0
    for _ in range(_HALVINGS):
        steady = _with_margins(fresh, old, zone_slots, part * margins)
        if gain(steady.order_shares()) >= least:
            low, best = part, steady
        else:
            high = part
        if low == high:
            break
        part = (low + high) / 2
    return best


def _with_margins(fresh: SkuList, old: Ints, zone_slots: Ints, margins: Floats) -> SkuList:
    """Fill the zones again, each with as many totes as in the fresh list.

    At each cut-off, a SKU's lines per tote are shifted by that cut-off's margin toward the side that it was on.
    """
    space, left = fresh.ranking.space, np.flatnonzero(~fresh.fixed)
    if not len(left):
        return fresh
    due = np.bincount(fresh.zones[left], space[left], len(zone_slots)).astype(np.int64)
    for rank, elsewhere in fresh.overflow.items():
        due[list(elsewhere)] += list(elsewhere.values())
        due[fresh.zones[rank]] -= sum(elsewhere.values())
    heat, order, placed = fresh.ranking.expected / space, [], 0
    for zone, (margin, end) in enumerate(zip(margins, np.cumsum(due), strict=False)):
        left = left[np.lexsort((left, -heat[left] - np.where(old[left] <= zone, margin, -margin) * (old[left] >= 0)))]
        inside = int(np.searchsorted(placed + np.cumsum(space[left]) - space[left] / 2, end, side="right"))
        order.append(left[:inside])
        placed, left = placed + int(space[order[-1]].sum()), left[inside:]
    ranks, zones = np.concatenate([*order, left]), fresh.zones.copy()
    room = zone_slots - np.bincount(zones[fresh.fixed], space[fresh.fixed], len(zone_slots))
    found = assign(space[ranks], np.maximum(room, due), due.astype(float))
    zones[ranks] = found.zones
    return fresh._replace(zones=zones, overflow={int(ranks[sku]): spread for sku, spread in found.overflow.items()})


def list_changes(listed: SkuList, last: LastReview, likes: Mapping[str, str], redrawn: bool) -> Iterator[Change]:
    """The SKUs that are new or change zone, hottest first, each with the reason."""
    ranked, names = listed.ranking, listed.zone_names
    heats = (listed.expected_lines / ranked.space).tolist()
    for rank, (sku, zone) in enumerate(zip(ranked.skus.tolist(), listed.zones.tolist(), strict=True)):
        entry = last.skus.get(sku)
        if entry is not None and entry.zone == zone:
            continue
        if listed.fixed[rank]:
            why = "fixed by an override"
        elif sku in likes:
            why = f"takes the history of {likes[sku]}"
        else:
            why = "new SKU" if entry is None else _why(entry, zone, heats[rank], redrawn)
        yield Change(sku, None if entry is None else chr(ord("A") + entry.zone), names[zone], why)


def _why(entry: Entry, zone: int, heat: float, redrawn: bool) -> str:
    inward, now = zone < entry.zone, f"{_lines(heat)} lines a tote expected"
    if entry.expected_lines is None:
        return f"ranks {'higher' if inward else 'lower'}: {now}"
    before = entry.expected_lines / entry.totes
    if heat > 1.1 * before if inward else heat < before / 1.1:
        cause = "hotter" if inward else "colder"
    else:
        cause = "the zones were redrawn" if redrawn else "it passed others" if inward else "others passed it"
    return f"{cause}: {now}, {_lines(before)} last time"


def _lines(count: float) -> str:
    return f"{count:.{2 if count < 1 else 1 if count < 10 else 0}f}"

"""The rows of a review's lists: its moves, its changes of zone, and the stock once the moves are made."""

from typing import Any

import numpy as np

from rackzone.upkeep.lanes import locations
from rackzone.upkeep.review import AisleReview


def move_rows(found: AisleReview) -> list[list[Any]]:
    """The tote's id and its other SKUs are listed where the stock has any."""
    totes = found._workings.totes
    named, shared = bool(totes.ids.any()), any(len(skus) > 1 for skus in totes.skus)
    rows: list[list[Any]] = [
        ["step", "sku", "from", "to", "from_zone", "to_zone", "why", *["tote_id"] * named, *["other_skus"] * shared]
    ]
    for move in found.moves:
        more = [*[move.tote_id or None] * named, *["; ".join(move.other_skus) or None] * shared]
        rows.append([move.step, move.sku, move.source, move.target, move.from_zone, move.to_zone, move.why, *more])
    return rows


def change_rows(found: AisleReview) -> list[list[Any]]:
    """By rank."""
    rows = ([change.sku, change.old_zone, change.new_zone, change.why] for change in found.changes or ())
    return [["sku", "old_zone", "new_zone", "why"], *rows]


def stock_rows(found: AisleReview) -> list[list[Any]]:
    """In the order of the slots, as a stock file that can be read again."""
    totes, slots = found._workings.totes, found._workings.slots_after
    order, named = np.argsort(slots), bool(totes.ids.any())
    rows: list[list[Any]] = [["location", "sku", *["tote_id"] * named]]
    for tote, location in zip(order.tolist(), locations(slots[order].tolist(), found.scenario.rack), strict=True):
        rows += [[location, sku, *[totes.ids[tote] or None] * named] for sku in totes.skus[tote]]
    return rows

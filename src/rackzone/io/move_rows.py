"""The rows of a review's lists: its moves, its changes of zone, and the stock once the moves are made."""

from typing import Any

import numpy as np

from rackzone.upkeep.review import AisleReview


def move_rows(found: AisleReview) -> list[list[Any]]:
    """The rows of moves.csv. The tote's id and its other SKUs have columns only where the stock has any."""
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
    """The rows of changes.csv, hottest SKU first."""
    rows = ([change.sku, change.old_zone, change.new_zone, change.why] for change in found.changes or ())
    return [["sku", "old_zone", "new_zone", "why"], *rows]


def stock_rows(found: AisleReview) -> list[list[Any]]:
    """The rows of stock_after.csv, in the order of the slots.

    It can be read again as a stock file. So a slot that is taken by something other than a counted tote has a row
    too, without a SKU.
    """
    totes, stock = found._workings.totes, found._workings.stock
    slots, named = np.append(found._workings.after.slot, stock.held), bool(totes.ids.any())
    order = np.argsort(slots, kind="stable")
    rows: list[list[Any]] = [["location", "sku", *["tote_id"] * named]]
    for tote, location in zip(order.tolist(), stock.table.codes(slots[order]), strict=True):
        if tote < len(totes.skus):
            rows += [[location, sku, *[totes.ids[tote] or None] * named] for sku in totes.skus[tote]]
        else:
            rows.append([location, None, *[None] * named])
    return rows

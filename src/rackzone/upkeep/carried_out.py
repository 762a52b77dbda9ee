"""How much of the last review's list was carried out, judged by today's stock.

A listed tote that stands at its target was moved, and one that still stands at its source was not. A tote that
stands elsewhere has been picked since, which hides whether it was moved. Lists are worked through in order, so such
a move is taken to have fared like the nearest one in the list that can be told.
"""

from dataclasses import dataclass, field

import numpy as np

from rackzone.upkeep.last_review import LastReview
from rackzone.values.placed_stock import PlacedStock

_LEAST_TOLD = 0.1  # of the moves; fewer could stand at their source or target by chance


@dataclass(frozen=True)
class CarriedOut:
    """The last list's moves, by what today's stock shows of them.

    Attributes:
        listed: The moves of the last list.
        made: Those whose tote stands where the list sent it.
        not_made: Those whose tote still stands where it was. The totes of the rest have been picked since.
        share: The estimated share of all listed moves that was made. None if too few can be told.
    """

    listed: int
    made: int
    not_made: int
    share: float | None
    _skipped: dict[tuple[str, str], str] = field(default_factory=dict, repr=False)  # (target, SKU) → source

    def to_dict(self) -> dict[str, float | None]:
        """As it appears in the JSON output."""
        return {"listed": self.listed, "made": self.made, "not_made": self.not_made, "share": self.share}


def carried_out(last: LastReview, stock: PlacedStock, depth: int) -> CarriedOut | None:
    """None if the last review listed no moves, or if they name locations that this rack lacks."""
    journeys: dict[tuple[str, str], tuple[str, list[int]]] = {}  # (last target, SKU) → first source, and its moves
    for number, move in enumerate(last.moves):
        source, earlier = journeys.pop((move.source, move.sku), (move.source, []))
        journeys[move.target, move.sku] = source, [*earlier, number]
    sources = stock.table.numbers([source for source, _ in journeys.values()])
    targets = stock.table.numbers([target for target, _ in journeys])
    if not journeys or (sources < 0).any() or (targets < 0).any():
        return None

    per_code = 1 if stock.order_known else depth  # slots
    listed = np.flatnonzero(np.isin(stock.numbers[stock.tote] // per_code, np.append(sources, targets) // per_code))
    totes = stock.tote[listed]
    places, ids = (stock.numbers[totes] // per_code).tolist(), stock.tote_ids[totes].tolist()
    by_sku, by_id = set(zip(places, stock.sku[listed].tolist(), strict=True)), set(zip(places, ids, strict=True))
    named = bool(stock.tote_ids.any())

    evidence = np.zeros(len(last.moves), dtype=np.int64)  # 1 for made, -1 for not made, 0 for unknown
    for (_, own), source, target in zip(journeys.values(), sources.tolist(), targets.tolist(), strict=True):
        move = last.moves[own[0]]
        today, name = (by_id, move.tote_id) if named and move.tote_id else (by_sku, move.sku)
        evidence[own] = ((target // per_code, name) in today) - ((source // per_code, name) in today)
    counts, told = (len(evidence), int((evidence > 0).sum()), int((evidence < 0).sum())), np.flatnonzero(evidence)
    if len(told) < _LEAST_TOLD * len(evidence):
        return CarriedOut(*counts, None)
    made = np.interp(np.arange(len(evidence)), told, evidence[told]) >= 0
    skipped = {end: source for end, (source, own) in journeys.items() if not made[own[-1]]}
    return CarriedOut(*counts, float(made.mean()), skipped)

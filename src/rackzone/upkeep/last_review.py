"""What the last review told the warehouse to do, and what gain it promised for that."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

from rackzone.values.layout import Layout


class Entry(NamedTuple):
    """A SKU's row in skus.csv. Zones count from the lift, starting at 0."""

    zone: int
    totes: int
    expected_lines: float | None


class ListedMove(NamedTuple):
    """A row of moves.csv. `tote_id` is "" where the stock named no totes."""

    step: int
    sku: str
    source: str
    target: str
    tote_id: str


@dataclass(frozen=True, eq=False)
class LastReview:
    """What the folder of an earlier `reslot`, `optimize` or `evaluate` holds."""

    layout: Layout
    skus: Mapping[str, Entry]
    new_sku_zone: int
    gain: float  # as promised, over no zoning
    lift_policy: str
    open_totes: int | None
    review_days: int | None
    history_end: int | None  # the time of its last order line, as `History` counts it
    stock: list[tuple[str, str]]  # the location and SKU of each tote after its moves; empty unless `reslot` wrote it
    files: tuple[str, ...]
    moves: tuple[ListedMove, ...] = ()

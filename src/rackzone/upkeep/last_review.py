"""What the last review told the warehouse, and what it promised."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from rackzone.values.layout import Layout


class Entry(NamedTuple):
    """A SKU's row in the list. Zones count from the lift."""

    zone: int
    totes: int
    expected_lines: float | None


@dataclass(frozen=True, eq=False)
class LastReview:
    """From the folder of `reslot`, `optimize` or `evaluate`."""

    layout: Layout
    skus: Mapping[str, Entry]
    new_sku_zone: int
    gain: float
    lift_policy: str
    open_totes: int | None
    review_days: int | None
    history_end: int | None  # the time of its last line, as `History` counts it
    stock: list[tuple[str, str]]  # location and SKU after its moves; empty if it listed none
    files: tuple[str, ...]
    moves: Sequence[tuple[str, str, str]] = ()  # the SKU, source and target of each listed move, in order

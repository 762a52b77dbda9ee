"""Where the zones lie: as nested rectangles, or as each zone's end on each tier. Columns are counted by rank."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from rackzone.errors import refusal
from rackzone.values.validation import plain

MAX_ZONES = 12
SIDES = ("left", "right")
Rows = tuple[tuple[int, ...], ...]


@dataclass(frozen=True, init=False)
class Layout:
    """Where the zones lie in one aisle. The first zone is nearest the lifts, and the last is the rest of the rack.

    `Layout()` is no zoning. Otherwise give one of the two arguments. A length counts the columns nearest to a lift:
    with the lifts at the front, a length of 114 means columns 1 to 114, and with the lifts after column 100 it means
    columns 44 to 157.

    Args:
        rectangles: For each zone but the last, (length in columns, height in tiers), innermost first. Each
            rectangle contains the one before it, and its zone is what it adds to that one.
        boundaries: A free shape. For each tier from the bottom, the length at which each zone but the last ends.
            A zone that is absent from a tier repeats the number before it, or 0.

    Raises:
        InputError: If the rectangles are not nested, the boundaries do not rise, or there are more than 12 zones.
            Whether the layout fits a rack is checked when it is used with one.

    Example:
        >>> layout = rz.Layout([(115, 14), (160, 25)])
        >>> layout.zones, str(layout)
        (3, '115×14, 160×25')
        >>> str(rz.Layout(boundaries=[[120, 160], [90, 150], [0, 80]]))
        'free shape'
    """

    rectangles: Rows | None
    boundaries: Rows | None

    def __init__(self, rectangles: Any = None, boundaries: Any = None) -> None:
        free = rectangles is None and boundaries is not None
        object.__setattr__(self, "rectangles", None if free else _rectangles(rectangles))
        object.__setattr__(self, "boundaries", _boundaries(boundaries) if free else None)
        if self.zones > MAX_ZONES:
            raise refusal(self._field, f"{self.zones} zones.", f"The limit is {MAX_ZONES}; merge some.")
        if rectangles is not None and boundaries is not None:  # as in the JSON output
            rows = _boundaries(boundaries)
            drawn = [tuple(x * (tier < y) for x, y in self.rectangles or ()) for tier in range(len(rows))]
            if sorted(rows) != sorted(drawn):  # the rack says which tiers a rectangle covers
                raise refusal("layout", "rectangles and boundaries are both given, and differ.", "Keep one.")

    @property
    def _field(self) -> str:
        return "layout.boundaries" if self.boundaries else "layout.rectangles"

    @property
    def zones(self) -> int:
        """The number of zones."""
        return 1 + len(self.boundaries[0] if self.boundaries else self.rectangles or ())

    def ends(self, tiers: int, columns: int) -> NDArray[np.int64]:
        """The last column of every zone, tiers × zones, with rectangles from the bottom. See `Rack.zone_ends`."""
        if self.boundaries and len(self.boundaries) != tiers:
            raise refusal(
                "layout.boundaries", f"{len(self.boundaries)} lists for {tiers} tiers.", "Give one list per tier."
            )
        ends = np.zeros((tiers, self.zones), dtype=np.int64)
        ends[:, -1] = columns
        for tier, row in enumerate(self.boundaries or ()):
            if row and row[-1] > columns:
                raise refusal(
                    "layout.boundaries",
                    f"tier {tier + 1} reaches column {row[-1]}, which leaves the rack.",
                    f"Stay within {columns} columns.",
                )
            ends[tier, :-1] = row
        for zone, (length, height) in enumerate(self.rectangles or ()):
            if length > columns or height > tiers:
                raise refusal(
                    "layout.rectangles",
                    f"[{length}, {height}] leaves the rack.",
                    f"Give [length, height] within [{columns}, {tiers}].",
                )
            ends[:height, zone] = length
        empty = np.flatnonzero(zone_sizes(ends) == 0)
        if empty.size:
            raise refusal(
                self._field,
                f"zone {empty[0] + 1} has no slots.",
                "Give it room or remove it; the last zone is the rest of the rack and is not listed.",
            )
        return ends

    def in_words(self) -> str:
        """Such as "3 zones (115×14, 160×25)"."""
        return str(self) if self.zones == 1 else f"{self.zones} zones ({self})"

    def __str__(self) -> str:
        if self.zones == 1:
            return "no zoning"
        if self.rectangles is None:
            return "free shape"
        return ", ".join(f"{length}×{height}" for length, height in self.rectangles)


def zone_widths(ends: NDArray[np.int64]) -> NDArray[np.int64]:
    """Columns of each zone on each tier."""
    return np.diff(ends, axis=1, prepend=0)


def zone_sizes(ends: NDArray[np.int64]) -> NDArray[np.int64]:
    """Positions (tier × column) of each zone."""
    return zone_widths(ends).sum(axis=0)


def zone_grid(ends: NDArray[np.int64]) -> NDArray[np.int8]:
    """The zone of each position, as tiers × columns by rank. `Scenario.zone_grid` gives real columns."""
    zones = np.tile(np.arange(ends.shape[1], dtype=np.int8), len(ends))
    return np.repeat(zones, zone_widths(ends).ravel()).reshape(len(ends), -1)


def _rows(field: str, rows: Any, least: int, example: str) -> Rows:
    rows = plain(rows)
    if not isinstance(rows, list) or not all(isinstance(row, list) for row in rows):
        raise refusal(field, "not a list of lists.", f"Write it like {example}.")
    for row in rows:
        if not all(type(number) is int and number >= least for number in row):
            raise refusal(field, f"{row} is not allowed.", f"Give whole numbers of {least} or more.")
    return tuple(tuple(row) for row in rows)


def _rectangles(given: Any) -> Rows:
    rows = () if given is None else _rows("layout.rectangles", given, 1, "[[114, 14], [114, 35]]")
    inner: tuple[int, ...] = (0, 0)
    for row in rows:
        if len(row) != 2:
            raise refusal("layout.rectangles", f"{list(row)} is not a pair.", "Give [length, height].")
        if row[0] < inner[0] or row[1] < inner[1] or row == inner:
            raise refusal(
                "layout.rectangles",
                f"{list(inner)} is not nested inside {list(row)}.",
                "Make each rectangle larger than the one before, and neither shorter nor lower.",
            )
        inner = row
    return rows


def _boundaries(given: Any) -> Rows:
    rows = _rows("layout.boundaries", given, 0, "[[120, 160], [90, 150], [0, 80]]")
    if not rows:
        raise refusal("layout.boundaries", "empty.", "Give one list per tier.")
    for tier, row in enumerate(rows, 1):
        if len(row) != len(rows[0]) or list(row) != sorted(row):
            raise refusal(
                "layout.boundaries",
                f"tier {tier} has {list(row)}.",
                f"Give every tier {len(rows[0])} columns in rising order; "
                "a zone absent from a tier repeats the number before it, or 0.",
            )
    return rows

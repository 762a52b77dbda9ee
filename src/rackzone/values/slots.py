"""How the slots of a rack are counted.

A slot's number runs through the whole rack from 0: by aisle, tier, column, side and depth, with the depth changing
fastest. Columns are the real ones, from the front, wherever the lifts stand.
"""

from collections.abc import Collection
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from rackzone.values.arrays import Ints
from rackzone.values.layout import SIDES

NO_SLOT = -1  # in place of a slot's number


class Slot(NamedTuple):
    """One place for a tote. `side` is an index into SIDES. The others count from 1, the depth from the aisle."""

    aisle: int
    tier: int
    column: int
    side: int
    depth: int

    def in_words(self, fields: Collection[str]) -> str:
        """Such as "tier 5, column 3, left", with only these fields."""
        shown = ((name, number) for name, number in zip(self._fields, self, strict=True) if name in fields)
        return ", ".join(SIDES[number] if name == "side" else f"{name} {number}" for name, number in shown)


FIRST_SLOT = np.array(Slot(1, 1, 1, 0, 1))


class RackShape(NamedTuple):
    """How many values each field of `Slot` has."""

    aisles: int
    tiers: int
    columns: int
    sides: int
    depth: int

    def slots_at(self, numbers: ArrayLike) -> Ints:
        """A row with the fields of `Slot` for each of these slot numbers."""
        found: Ints = np.stack(np.unravel_index(np.asarray(numbers, dtype=np.int64), self), axis=1) + FIRST_SLOT
        return found

    def numbers_of(self, slots: ArrayLike) -> Ints:
        """The number of each of these slots."""
        rows = np.asarray(slots, dtype=np.int64).reshape(-1, len(self)) - FIRST_SLOT
        return np.ravel_multi_index(tuple(rows.T), self).astype(np.int64)

"""What a stock export says about the rack's locations, before any of its codes is read."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from enum import IntEnum
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from rackzone.values.arrays import Ints
from rackzone.values.location_table import LocationTable, Naming

Texts = NDArray[np.object_]


class SlotState(IntEnum):
    """What takes a slot. Only a free slot may be the target of a move."""

    FREE = 0
    TOTE = 1  # a tote whose stock is counted
    NO_SKU = 2  # a row without a SKU: an empty tote or a blocked bin
    NO_STOCK = 3  # a row with a quantity of zero
    LEFT_OUT = 4  # a row that a filter leaves out, such as stock under inspection
    BLOCKED = 5  # the location master says so
    MISSING = 6  # the location master lacks it


class FilteredColumn(NamedTuple):
    """A column by which some rows were left out. Each of its values may stand for another site."""

    title: str
    is_site: bool  # whether its heading speaks of sites, as "Plant" does
    values: Texts  # by uncounted row: its value if that is left out, and None if it passes


@dataclass(frozen=True, eq=False)
class UncountedRows:
    """The rows that name a location but give no stock to count. Each takes its slot, unless its state is FREE."""

    states: NDArray[np.int8]  # of SlotState
    skus: Texts
    locations: Texts
    tote_ids: Texts  # "" where the file has none
    rows: Ints
    filters: tuple[FilteredColumn, ...] = ()


class FreeHint(NamedTuple):
    """The value in an export that looks as if it marked the free slots."""

    filter: str  # as --stock-free takes it
    rows: int
    says_so: bool  # whether the value is a word such as "free", and not only behaves like one


@dataclass(frozen=True, eq=False)
class StockList:
    """An entry for each row of the export whose stock is counted, with the location as it is written there, or ""."""

    skus: Texts  # ids as in Orders.skus
    locations: Texts
    rows: Ints  # as a spreadsheet numbers them
    file: str
    heading: str  # of the locations' column
    tote_ids: Texts | None = None  # where a column names the tote itself
    uncounted: UncountedRows | None = None
    copies: Ints | None = None  # the totes that each entry stands for, where the file counts them or repeats a row
    totes: Mapping[str, int] | None = None  # by SKU, if no location is read; None where each entry is one tote
    is_split: bool = False  # whether each location is several columns, with COLUMN_JOINT between their cells
    free_hint: FreeHint | None = None

    def totes_by_sku(self) -> Mapping[str, int]:
        """What the file lists, wherever the totes are."""
        return Counter(self.skus.tolist()) if self.totes is None else self.totes


@dataclass(frozen=True)
class StockCount:
    """For which rack a stock list was last counted, and what that added to the orders' notes and warnings."""

    stock: StockList
    naming: Naming
    table: LocationTable | None = None  # spelt as the stock file spells; None if its locations could not be read
    skus: frozenset[str] = frozenset()  # those with a tote in the rack
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()

"""Tell another site's rows from our own rows that a filter leaves out.

Both are left out by `--stock-where`, but only our own take slots. The values tell them apart: another site's rows name
slots that our own totes already fill. Where the values do not show it, the rows are taken for ours, which is safe.
"""

from typing import NamedTuple

import numpy as np

from rackzone.values.arrays import Bools, Ints
from rackzone.values.stock_list import FilteredColumn, SlotState
from rackzone.values.stock_locations import LocatedRows

# Unless its heading speaks of sites, a value needs this much evidence. A few stale rows must not free its slots.
_LEAST_CLASHES, _LEAST_SHARE = 3, 0.1


class OtherSites(NamedTuple):
    """The rows that belong to other sites, and the values that mark them, such as "'Plant' is 'South'"."""

    rows: Bools
    values: list[str]


def find_other_sites(located: LocatedRows, full: Ints) -> OtherSites:
    """`full` are the slots, or the lanes with a single code, that the counted totes fill."""
    uncounted, counted = located.stock.uncounted, len(located.stock.rows)
    found = OtherSites(np.zeros(len(located.rows), dtype=bool), [])
    if uncounted is None or not uncounted.filters:
        return found
    failing = [~np.equal(column.values, np.array(None)) for column in uncounted.filters]
    numbers = located.numbers[counted:]
    # A row that fails two filters says nothing about either, and a free slot clashes with nothing.
    telling = (np.sum(failing, axis=0) == 1) & located.in_rack[counted:] & (uncounted.states == SlotState.LEFT_OUT)
    by_chance = len(full) / located.table.slot_count * (located.table.shape.depth * located.table.names_lanes_only or 1)
    for column, fails in zip(uncounted.filters, failing, strict=True):
        rows = np.flatnonzero(telling & fails)
        clashes = np.isin(numbers[rows], full) & _are_other_totes(located, rows + counted, column)
        values, group = np.unique(column.values[rows].astype(str), return_inverse=True)
        clashing, size = np.bincount(group, clashes, len(values)), np.bincount(group, minlength=len(values))
        least = 1 if column.is_site else np.maximum(_LEAST_CLASHES, _LEAST_SHARE * size)
        for value in values[clashing >= np.maximum(least, by_chance / 2 * size)].tolist():
            found.rows[counted:] |= column.values == value
            found.values.append(f"{column.title} is '{value}'")
    return found


def _are_other_totes(located: LocatedRows, rows: Ints, column: FilteredColumn) -> Bools:
    """Whether each row cannot be a further lot or compartment of the counted tote in its slot."""
    counted = slice(len(located.stock.rows))
    ours, numbers = located.numbers[counted].tolist(), located.numbers[rows].tolist()

    def are_new(texts: np.typing.NDArray[np.object_]) -> Bools:
        known = set(zip(ours, texts[counted].tolist(), strict=True))
        return np.array([pair not in known for pair in zip(numbers, texts[rows].tolist(), strict=True)], dtype=bool)

    if any(located.tote_ids[counted]):
        return are_new(located.tote_ids) & (located.tote_ids[rows] != "") | (
            column.is_site & (located.tote_ids[rows] == "")
        )
    if column.is_site:
        return np.ones(len(rows), dtype=bool)
    in_rack = located.numbers[counted][located.in_rack[counted]]
    has_compartments = len(np.unique(in_rack)) < len(in_rack) and not located.table.names_lanes_only
    return np.zeros(len(rows), dtype=bool) if has_compartments else are_new(located.skus)

"""From the located rows of a stock list to totes: which rows are one tote, and which totes must stay where they are.

Here `rows` are indices of counted rows, `tote` is the tote of each of those, `totes` are the totes' slot numbers, and
`holding` are indices of the uncounted rows that take a slot.
"""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from rackzone.errors import InputError
from rackzone.messages import Message, Phrase, counted, give, key
from rackzone.values.arrays import Bools, Ints
from rackzone.values.location_table import LocationTable, Verdict
from rackzone.values.stock_list import SlotState, Texts
from rackzone.values.stock_locations import LocatedRows


def _numbered(texts: Texts) -> Ints:
    """A number for each text, which equal texts share."""
    numbers: dict[str, int] = {}
    return np.array([numbers.setdefault(text, len(numbers)) for text in texts.tolist()], dtype=np.int64)


def first_of_each(groups: Ints, texts: Texts) -> Bools:
    """Marks the first entry of each text within its group."""
    first = np.zeros(len(groups), dtype=bool)
    first[np.unique(groups * len(groups) + _numbered(texts), return_index=True)[1]] = True
    return first


def stack_in_lanes(located: LocatedRows, rows: Ints) -> tuple[Ints, Ints]:
    """Give each tote a place in its lane, from the back. Returns the rows, one for each tote and SKU, and the slots.

    Rows with one tote id are one tote. A row without an id is a tote of its own, which is the safe reading.
    """
    stock, depth = located.stock, located.table.shape.depth
    if stock.copies is not None:
        rows = np.repeat(rows, np.where(located.tote_ids[rows] == "", np.minimum(stock.copies[rows], depth + 1), 1))
    lanes, ids = located.numbers[rows], located.tote_ids[rows]
    identity = np.where(ids == "", len(rows) + np.arange(len(rows)), _numbered(ids))
    _, firsts, tote = np.unique(lanes * 2 * len(rows) + identity, return_index=True, return_inverse=True)
    from_back = np.arange(len(firsts)) - np.searchsorted(lanes[firsts], lanes[firsts])
    if (from_back >= depth).any():
        row = rows[firsts[from_back.argmax()]]
        problem = (
            f'lane "{located.codes[row]}" has more totes than its {depth} places, such as in row {located.rows[row]:,}.'
        )
        remedy = ("Check ", key("rack.depth"), ". If rows share a tote, export the totes' ids in a column 'Tote'.")
        raise InputError(Message(problem, remedy, file=stock.file))
    return rows, lanes + depth - 1 - from_back[tote]


def check_tote_ids(located: LocatedRows, rows: Ints, tote: Ints) -> Bools:
    """Refuse two totes in one slot, and one tote in two. Returns the slots whose compartments have ids of their own."""
    several = np.zeros(tote.max() + 1, dtype=bool)
    named = located.tote_ids[rows] != ""
    rows, tote = rows[named], tote[named]
    ids, codes = located.tote_ids, located.codes

    def first_with_same(values: Ints) -> Ints:
        _, firsts, group = np.unique(values, return_index=True, return_inverse=True)
        return firsts[group]

    in_slot, with_id = first_with_same(tote), first_with_same(_numbered(ids[rows]))
    other_id = with_id != with_id[in_slot]
    is_divided = located.verdicts[rows] == Verdict.COMPARTMENT
    several[tote[other_id]] = True
    if (twice := other_id & ~is_divided & ~is_divided[in_slot]).any():
        first, row = rows[in_slot[twice.argmax()]], rows[twice.argmax()]
        fault = f'location "{codes[row]}" is used twice, by totes "{ids[first]}" and "{ids[row]}"'
    elif (twice := tote != tote[with_id]).any():
        first, row = rows[with_id[twice.argmax()]], rows[twice.argmax()]
        fault = f'tote "{ids[row]}" is at "{codes[first]}" and at "{codes[row]}"'
    else:
        return several
    remedy: Phrase = "Correct one of them, or export the stock again."
    if twice.sum() > len(rows) / 20 > 1 and other_id.any():
        remedy = (
            (f"That is so in {counted(twice.sum(), 'row')}. If the file holds several sites, keep this one: "),
            (give("demand.stock_where"), ". If the lanes are deep, set ", key("rack.depth"), "."),
        )
    problem = f"{fault}, in rows {located.rows[first]:,} and {located.rows[row]:,}."
    raise InputError(Message(problem, remedy, file=located.stock.file))


def held_slots(located: LocatedRows, holding: Ints, totes: Ints) -> tuple[Ints, NDArray[np.int8]]:
    """The slots that these uncounted rows take, less those of counted totes and blocked ones, and their states.

    Where a code names a whole lane, such a row takes all that is left of the lane, since it may be what blocks it.
    """
    table = located.table
    places = table.shape.depth if table.names_lanes_only else 1
    holding = holding[np.argsort(-located.states[holding], kind="stable")]  # the row with stock in it comes first
    slots, firsts = np.unique((located.numbers[holding, None] + np.arange(places)).ravel(), return_index=True)
    own = ~np.isin(slots, totes) & ~np.isin(slots, table.blocked)
    return slots[own], located.states[holding[firsts[own] // places]]


def shared_with_held(located: LocatedRows, holding: Ints, totes: Ints, ids: Texts) -> Bools:
    """By tote: whether an uncounted row in its slot keeps it there.

    An empty compartment or a used-up lot of the same tote does not: the tote moves whole. Stock that a filter leaves
    out does, and so does a row that may be another tote or a block on the bin.
    """
    table, slots, own_ids = located.table, located.numbers[holding], located.tote_ids[holding]
    if table.names_lanes_only:
        return np.isin(totes - totes % table.shape.depth, slots)
    tote_there = ids[np.minimum(np.searchsorted(totes, slots), len(totes) - 1)]
    is_part = (located.states[holding] == SlotState.NO_STOCK) | (located.verdicts[holding] == Verdict.COMPARTMENT)
    is_same_tote = np.where(own_ids == "", is_part, own_ids == tote_there)
    return np.isin(totes, slots[~is_same_tote | ~located.unfiltered[holding]])


def can_leave(table: LocationTable, totes: Ints, stays: Bools, held: Ints) -> Bools:
    """By tote: whether it need not stay, and nothing that stays stands in front of it."""
    fixed, is_free_to_go = np.concatenate([totes[stays], held, table.blocked]), ~stays
    for places in range(1, table.shape.depth):
        in_front = totes - places
        is_free_to_go &= (totes % table.shape.depth < places) | (~np.isin(in_front, fixed) & table.exists(in_front))
    return is_free_to_go


def doubts_about_totes(located: LocatedRows, rows: Ints, tote: Ints, once: Bools, several: Bools) -> Iterator[Phrase]:
    """Warnings about slots that may hold more than one tote. `once` marks the first row of each SKU in a tote."""
    if (again := ~once & (located.verdicts[rows] == Verdict.SLOT) & (located.tote_ids[rows] == "")).any():
        row = rows[again.argmax()]
        first = rows[((tote == tote[again.argmax()]) & (located.skus[rows] == located.skus[row])).argmax()]
        yield (
            f'location "{located.codes[row]}" is used twice for SKU "{located.skus[row]}", in rows '
            f"{located.rows[first]:,} and {located.rows[row]:,} ({counted(again.sum(), 'row')} like this). "
            "That counts as one tote with two lots. If they are two totes, correct the location before any is moved."
        )
    if several.any():
        code = located.codes[rows[(tote == several.argmax()).argmax()]]
        fact = f'in {counted(several.sum(), "slot")}, compartments such as "{code}" have tote ids of their own'
        yield (
            fact,
            ", so they are not moved. If they are places behind one another, set ",
            key("rack.depth"),
            " and add {depth} to the pattern.",
        )

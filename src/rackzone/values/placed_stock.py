"""The rack as a stock export shows it: one state for each slot, and the totes whose stock is counted.

A slot is free only when nothing says otherwise. Every row that names a slot takes it, whether or not its stock is
counted. A slot holds one tote, whatever number of SKUs share that tote.
"""

import functools
import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from rackzone.messages import Mention, Message, Phrase, counted, give
from rackzone.values.arrays import Bools, Ints
from rackzone.values.cut_export import empty_parts
from rackzone.values.location_table import LocationTable, Naming
from rackzone.values.other_sites import find_other_sites
from rackzone.values.rack import Rack
from rackzone.values.stock_list import SlotState as SlotState
from rackzone.values.stock_list import StockList, Texts
from rackzone.values.stock_locations import LocatedRows, doubts_about_codes, locate_rows, sample_meanings
from rackzone.values.stock_totes import (
    can_leave,
    check_tote_ids,
    doubts_about_totes,
    first_of_each,
    held_slots,
    shared_with_held,
    stack_in_lanes,
)

_STATE_WORDS = {
    SlotState.TOTE: "with a tote in stock",
    SlotState.NO_SKU: "taken by a row without a SKU, such as an empty tote or a blocked bin",
    SlotState.NO_STOCK: "taken by a row with a quantity of zero",
    SlotState.LEFT_OUT: "taken by a row that a filter leaves out",
    SlotState.BLOCKED: "blocked in the location master",
    SlotState.MISSING: "not in the location master",
    SlotState.FREE: "free",
}


@dataclass(frozen=True, eq=False)
class PlacedStock:
    """The counted totes in the order of their slots, and what else takes a slot.

    `tote` and `sku` have an entry for each SKU in each tote. Nothing here is as large as the rack, until `states` or
    `room` is called.
    """

    stock: StockList
    table: LocationTable  # spelt as the stock file spells
    numbers: Ints  # by tote: its slot
    tote_ids: Texts  # by tote; "" where the file has none
    movable: Bools  # by tote; one that is not must stay, even where it stands in the way of another
    tote: Ints
    sku: Texts
    held: Ints  # the slots that uncounted rows take, rising
    held_as: NDArray[np.int8]  # the SlotState of each
    rows_elsewhere: int = 0  # at docks, in other aisles and the like
    rows_of_other_sites: int = 0
    free_offer: Mention | None = None  # the step that would mark the free slots, if some value looks like "free"
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()

    @functools.cached_property
    def slots(self) -> Ints:
        """A row for each tote, with the fields of `Slot`."""
        return self.table.shape.slots_at(self.numbers)

    @property
    def order_known(self) -> bool:
        """False where a deep rack's codes name only the lane. Its totes are then put at the back in any order."""
        return not self.table.names_lanes_only

    def states(self) -> NDArray[np.int8]:
        """The SlotState of every slot, by its number."""
        table = self.table
        states = np.zeros(math.prod(table.shape), dtype=np.int8)
        if table.listed is not None:
            states[:] = SlotState.MISSING
            states[table.listed] = SlotState.FREE
        states[table.blocked] = SlotState.BLOCKED
        states[self.held] = self.held_as
        states[self.numbers] = SlotState.TOTE
        return states

    def room(self) -> Ints:
        """By lane: the free places that can be reached, which are those in front of anything else."""
        free = (self.states() == SlotState.FREE).reshape(-1, self.table.shape.depth)
        room: Ints = np.logical_and.accumulate(free, axis=1).sum(axis=1)
        return room

    @functools.cached_property
    def counts(self) -> dict[SlotState, int]:
        """The slots in each state. They add up to `rack.slots`."""
        table, total = self.table, math.prod(self.table.shape)
        counts = dict(zip(SlotState, np.bincount(self.held_as, minlength=len(SlotState)).tolist(), strict=True))
        counts[SlotState.TOTE], counts[SlotState.MISSING] = len(self.numbers), total - table.slot_count
        counts[SlotState.BLOCKED] = int((~np.isin(table.blocked, self.numbers)).sum())
        counts[SlotState.FREE] = total - sum(counts.values())
        return counts

    def counts_dict(self) -> dict[str, int]:
        """The same by the states' names, for JSON."""
        return {state.name.lower(): self.counts[state] for state in _STATE_WORDS}

    def count_rows(self) -> list[tuple[str, int]]:
        """The states that occur, and the free slots, each as words and a number of slots."""
        shown = (state for state in _STATE_WORDS if self.counts[state] or state == SlotState.FREE)
        return [(_STATE_WORDS[state], self.counts[state]) for state in shown]

    def counts_in_words(self) -> str:
        """The sentence that a planner checks against the WMS."""
        parts = "; ".join(f"{count:,} {words}" for words, count in self.count_rows())
        return f"The rack has {counted(math.prod(self.table.shape), 'slot')}: {parts}."


def place_stock(stock: StockList, rack: Rack) -> PlacedStock:
    """Put a stock list's rows into the rack. What could send a tote to a taken slot is refused; the rest is told."""
    return _place(stock, rack.naming)


def sample_codes(stock: StockList, rack: Rack | None, count: int = 5) -> list[tuple[str, str]]:
    """Codes from all over the file, each with what the rack makes of it."""
    return sample_meanings(stock, None if rack is None else rack.naming, count)


@functools.lru_cache(2)
def _place(stock: StockList, naming: Naming) -> PlacedStock:
    located = locate_rows(stock, naming)
    table, named = located.table, located.numbers
    rows = np.flatnonzero(located.in_rack[: len(stock.rows)])
    rows, slots = stack_in_lanes(located, rows) if table.names_lanes_only else (rows, named[rows])
    numbers, firsts, tote = np.unique(slots, return_index=True, return_inverse=True)
    several_totes = check_tote_ids(located, rows, tote)
    once = first_of_each(tote, located.skus[rows])

    is_full = numbers % table.shape.depth == 0 if table.names_lanes_only else slice(None)
    sites = find_other_sites(located, numbers[is_full])
    ours = located.in_rack & ~sites.rows
    holding = np.flatnonzero(ours & (located.states > SlotState.TOTE))
    held, held_as = held_slots(located, holding, numbers)
    ids = located.tote_ids[rows[firsts]]
    stays = several_totes | np.isin(numbers, table.blocked) | shared_with_held(located, holding, numbers, ids)
    hint = stock.free_hint
    placed = PlacedStock(
        stock=stock,
        table=table,
        numbers=numbers,
        tote_ids=ids,
        movable=can_leave(table, numbers, stays, held),
        tote=tote[once],
        sku=located.skus[rows[once]],
        held=held,
        held_as=held_as,
        rows_elsewhere=int((located.unfiltered & ~located.in_rack & (located.states != SlotState.FREE)).sum()),
        rows_of_other_sites=int(sites.rows.sum()),
        free_offer=hint and give("demand.stock_free", hint.filter),
    )
    warnings = [
        *_doubts_about_room(placed, stock),
        *empty_parts(table, named[ours]),
        *doubts_about_codes(located),
        *doubts_about_totes(located, rows, tote, once, several_totes),
    ]
    notes = _notes(placed, located, sites.values)
    said = f"Stock file {stock.file}"
    return replace(
        placed,
        notes=(Message(" ".join(notes), file=said),),
        warnings=tuple(Message(warning, file=said) for warning in warnings),
    )


def _notes(placed: PlacedStock, located: LocatedRows, other_sites: list[str]) -> Iterator[str]:
    yield placed.counts_in_words()
    if placed.rows_elsewhere:
        elsewhere = located.unfiltered & ~located.in_rack & (located.states != SlotState.FREE)
        yield f"Left out as outside it: {counted(placed.rows_elsewhere, 'row')}, such as {located.examples(elsewhere)}."
    if other_sites:
        yield (
            f"Where {' or '.join(other_sites[:3])}, the rows name slots that our own totes fill. They are taken for "
            f"another site's, and take no slots here ({counted(placed.rows_of_other_sites, 'row')})."
        )
    if (shared := np.bincount(placed.tote) > 1).any():
        example = placed.table.codes(placed.numbers[shared][:1])[0]
        yield f'Slots with several SKUs are totes with compartments ({shared.sum():,} here, such as "{example}").'
    if staying := int((~placed.movable).sum()):
        example = placed.table.codes(placed.numbers[~placed.movable][:1])[0]
        yield (
            "A tote is not moved if its slot is blocked or named by an uncounted row too, or if it stands behind "
            f'something that stays ({staying:,} here, such as at "{example}").'
        )
    if not placed.order_known:
        yield "The codes name only the lane, so the order of its totes is not known."


def _doubts_about_room(placed: PlacedStock, stock: StockList) -> Iterator[Phrase]:
    """An export of all bins lists the free ones too, and they then pass for taken."""
    hint, is_full = stock.free_hint, not placed.counts[SlotState.FREE]
    if hint is not None and placed.free_offer is not None and (is_full or hint.says_so):
        fact = "it leaves no slot free, as every row takes the slot that it names. " if is_full else ""
        looks = f"{'The' if is_full else 'the'} value {hint.filter} ({counted(hint.rows, 'row')}) may mark free slots. "
        yield fact, looks, "If it does, ", placed.free_offer, "."
    elif is_full and len(placed.held):
        fact = "it leaves no slot free, as every row takes the slot that it names. If it lists the free slots too, "
        yield fact, give("demand.stock_free"), " with the column and the value that mark them."

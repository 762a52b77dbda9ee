"""The totes that a stock export shows in the rack. A slot holds one tote, whatever number of SKUs share it."""

import functools
from collections import Counter
from dataclasses import dataclass
from itertools import combinations

import numpy as np
from numpy.typing import NDArray

from rackzone.errors import InputError
from rackzone.messages import Message, Phrase, counted, give, key
from rackzone.values.arrays import Ints
from rackzone.values.layout import SIDES
from rackzone.values.location_code import EXAMPLE, LocationCode, Slot, bad_pattern, describe
from rackzone.values.orders import Orders
from rackzone.values.rack import Rack
from rackzone.values.stock_list import StockList


@dataclass(frozen=True, eq=False)
class PlacedStock:
    """Totes in the order of their slots, and an entry in `tote` and `sku` for each SKU in each of them."""

    slots: Ints  # a row per tote, with the fields of Slot
    tote: Ints
    sku: NDArray[np.object_]
    tote_ids: NDArray[np.object_]  # "" where the file has none
    notes: tuple[str, ...]
    warnings: tuple[str, ...]


def rack_shape(rack: Rack) -> tuple[int, ...]:
    """How many values each field of `Slot` has."""
    return rack.aisles, rack.tiers, rack.columns, len(SIDES), rack.depth


FIRST_SLOT = np.array(Slot(1, 1, 1, 0, 1))


def count_stock(orders: Orders, rack: Rack) -> Orders:
    """The orders with only the rack's own totes as stock, where the stock's locations can be read."""
    if orders.stock_list is None or rack.location_code is None or orders.stored is not None:
        return orders
    try:
        return with_stock(orders, place_stock(orders.stock_list, rack))
    except InputError as error:
        fault = error.messages[0]
        doubt = Message(("Every row of the stock file counts, as its locations cannot be read: ", fault))
        return orders if doubt in orders.warnings else orders._changed(warnings=(*orders.warnings, doubt))


@functools.lru_cache(2)
def with_stock(orders: Orders, placed: PlacedStock) -> Orders:
    """A SKU that has no tote in the rack keeps the room for one."""
    held = Counter(placed.sku.tolist())
    totes = [held.get(sku, 1) for sku in orders.skus.tolist()]
    if orders.stored == len(placed.slots) and orders.space.tolist() == totes:
        return orders
    notes, warnings = orders.notes + placed.notes, orders.warnings + placed.warnings
    return orders._changed(totes=totes, stored=len(placed.slots), notes=notes, warnings=warnings)


def sample_codes(stock: StockList, rack: Rack | None, count: int = 5) -> list[tuple[str, str]]:
    """Codes from all over the file, each with what the rack's pattern makes of it."""
    codes = stock.locations[stock.locations != ""]
    shown = dict.fromkeys(codes[np.linspace(0, len(codes) - 1, min(count, len(codes))).astype(int)].tolist())
    if rack is None or rack.location_code is None:
        return [(text, "") for text in shown]
    code = LocationCode(rack.location_code, rack.side_codes)

    def words(slot: Slot | None) -> str:
        if slot is None:
            return "does not fit the pattern"
        return describe(slot, code.names) + ("" if _inside(np.array([slot]), rack)[0] else ": outside the rack")

    return [(text, words(code.decode(text))) for text in shown]


@functools.lru_cache(2)
def place_stock(stock: StockList, rack: Rack) -> PlacedStock:
    """Decode the locations. What could send a tote to a taken slot is refused; the rest is told."""
    code, said = _code_for(stock, rack), f"Stock file {stock.file}: "
    decoded = [code.decode(text) for text in stock.locations.tolist()]
    fits = np.array([slot is not None for slot in decoded], dtype=bool)
    slots = np.array([slot or (0,) * len(FIRST_SLOT) for slot in decoded], dtype=np.int64).reshape(len(fits), -1)
    inside = _inside(slots, rack)
    _refuse_misfits(stock, code, fits)
    _refuse_swapped_fields(stock, code, rack, slots[fits])
    warnings = _beyond_the_rack(stock, code, rack, slots, fits & ~inside, bool(inside.any()))

    rows = np.flatnonzero(inside)
    places = np.ravel_multi_index(tuple((slots[rows] - FIRST_SLOT).T), rack_shape(rack))
    _, firsts, tote = np.unique(places, return_index=True, return_inverse=True)
    ids = np.full(len(fits), "", dtype=object) if stock.tote_ids is None else stock.tote_ids
    _refuse_two_totes(stock, ids, rows, tote)
    seen: dict[tuple[int, str], int] = {}
    pairs = zip(zip(tote.tolist(), stock.skus[rows].tolist(), strict=True), rows.tolist(), strict=True)
    earlier = np.array([seen.setdefault(pair, row) for pair, row in pairs])
    once = earlier == rows
    if not once.all():
        at = int(once.argmin())
        warnings.append(
            f'location "{stock.locations[rows[at]]}" is used twice for SKU "{stock.skus[rows[at]]}", in rows '
            f"{stock.rows[earlier[at]]:,} and {stock.rows[rows[at]]:,} ({counted(int((~once).sum()), 'row')} "
            "like this). "
            "That counts as one tote with two lots. If they are two totes, correct the location before any is moved."
        )
    if (written := code.encode(slots[rows[0]])) != stock.locations[rows[0]].strip():
        warnings.append(f'it has "{stock.locations[rows[0]]}", which the lists will write as "{written}".')

    note = f"{len(firsts):,} totes are in the rack."
    if not fits.all():
        note += f" Left out as outside it: {counted(int((~fits).sum()), 'row')}, such as {_some(stock, ~fits)}."
    if (shared := np.bincount(tote[once]) > 1).any():
        note += (
            f" Slots with several SKUs are totes with compartments ({int(shared.sum()):,} here, such as "
            f'"{stock.locations[rows[firsts[shared.argmax()]]]}").'
        )
    if (~fits).mean() > 0.25:
        warnings.append(
            f'{(~fits).mean():.0%} of its rows do not fit the pattern "{code.pattern}", such as {_some(stock, ~fits)}. '
            "If those are slots of this rack, they pass for empty."
        )
    totes, told = rows[firsts], tuple(said + warning for warning in warnings)
    return PlacedStock(slots[totes], tote[once], stock.skus[rows[once]], ids[totes], (said + note,), told)


def _code_for(stock: StockList, rack: Rack) -> LocationCode:
    if rack.location_code is None:
        raise bad_pattern(
            f"missing, so locations such as {_some(stock, stock.locations != '')} cannot be read.",
            f'Give their pattern, such as "{EXAMPLE}".',
        )
    code = LocationCode(rack.location_code, rack.side_codes)
    for name, count, has in (("aisle", rack.aisles, "has {} aisles"), ("depth", rack.depth, "is {} deep")):
        if count > 1 and name not in code.names:
            problem = f'"{code.pattern}" has no {{{name}}}, but the rack {has.format(count)}.'
            raise bad_pattern(problem, "Add it where the codes have it.")
    return code


def _inside(slots: Ints, rack: Rack) -> NDArray[np.bool_]:
    inside: NDArray[np.bool_] = ((slots >= FIRST_SLOT) & (slots - FIRST_SLOT < rack_shape(rack))).all(axis=1)
    return inside


def _refuse_misfits(stock: StockList, code: LocationCode, fits: NDArray[np.bool_]) -> None:
    """A code that begins like a slot's and fails in one field is no dock: its slot would pass for empty."""
    misfits = {text: row for row in np.flatnonzero(~fits)[::-1].tolist() if (text := stock.locations[row])}
    wrong = {text: code.wrong_field(text) for text in misfits}
    near = [misfits[text] for text, name in wrong.items() if name not in (None, code.names[0])]
    if fits.any() and not near:
        return
    row = min(near or misfits.values(), default=0)
    text, example = stock.locations[row], code.encode(Slot(1, 2, 3, 0, 1))
    problem = (
        f'row {stock.rows[row]:,} has the location "{text}", which does not fit the pattern "{code.pattern}"'
        f'{"" if fits.any() else ", nor does any other"}. By it, tier 2, column 3 on the left is "{example}".'
    )
    remedy: Phrase = ("Correct ", key("rack.location_code"))
    if wrong.get(text) == "side":
        remedy = ("Correct the row or ", key("rack.side_codes"), f" (now {' and '.join(code.side_codes)})")
    elif fits.any():
        remedy = ("Correct the row or ", key("rack.location_code"))
    other = give("demand.stock_where", f"{stock.heading}!={text}") if fits.any() else None
    remedy = (remedy, ", or ", other, " to leave it out.") if other else (remedy, ".")
    raise InputError(Message(problem, remedy, key("rack.location_code"), stock.file))


def _refuse_swapped_fields(stock: StockList, code: LocationCode, rack: Rack, slots: Ints) -> None:
    """The rows that then happen to lie in the rack are in the wrong slots too."""
    outside = ~_inside(slots, rack)
    for one, other in combinations([name for name in code.names if name != "side"], 2) if outside.mean() > 0.1 else ():
        order = [Slot._fields.index({one: other, other: one}.get(name, name)) for name in Slot._fields]
        if _inside(slots[:, order], rack).mean() > 0.99:
            problem = f'by "{code.pattern}", {outside.mean():.0%} of the locations are outside the rack.'
            remedy = f"Swap {{{one}}} and {{{other}}}, and they fit."
            raise InputError(Message(problem, remedy, key("rack.location_code"), stock.file))


def _beyond_the_rack(
    stock: StockList, code: LocationCode, rack: Rack, slots: Ints, beyond: NDArray[np.bool_], any_inside: bool
) -> list[str]:
    if not beyond.any():
        return []
    row = int(beyond.argmax())
    last = describe(Slot(*(np.array(rack_shape(rack)) + FIRST_SLOT - 1)), [n for n in code.names if n != "side"])
    problem = (
        f'"{stock.locations[row]}" in row {stock.rows[row]:,} is {describe(Slot(*slots[row]), code.names)}, '
        f"but the rack counts from 1 and ends at {last}."
    )
    if not any_inside:
        remedy = (
            "Check the rack's size and the order of the fields. For one aisle of many, write its number in as text."
        )
        raise InputError(
            Message(f"no location is in the rack. {problem}", remedy, key("rack.location_code"), stock.file)
        )
    return [f"{problem} Left out as outside the rack: {counted(int(beyond.sum()), 'row')} like this."]


def _refuse_two_totes(stock: StockList, ids: NDArray[np.object_], rows: Ints, tote: Ints) -> None:
    """Where the file names its totes, each has one slot, and each slot one of them."""
    in_slot: dict[int, int] = {}
    by_name: dict[str, tuple[int, int]] = {}
    named = ids[rows] != ""
    for row, slot in zip(rows[named].tolist(), tote[named].tolist(), strict=True):
        other, (before, there) = in_slot.setdefault(slot, row), by_name.setdefault(ids[row], (row, slot))
        if ids[other] != ids[row]:
            fault = f'location "{stock.locations[row]}" is used twice, by totes "{ids[other]}" and "{ids[row]}"'
        elif there != slot:
            other, fault = (
                before,
                f'tote "{ids[row]}" is at "{stock.locations[before]}" and at "{stock.locations[row]}"',
            )
        else:
            continue
        problem = f"{fault}, in rows {stock.rows[other]:,} and {stock.rows[row]:,}."
        raise InputError(Message(problem, "Correct one of them, or export the stock again.", file=stock.file))


def _some(stock: StockList, rows: NDArray[np.bool_]) -> str:
    return ", ".join(f'"{text}"' for text, _ in Counter(stock.locations[rows].tolist()).most_common(3))

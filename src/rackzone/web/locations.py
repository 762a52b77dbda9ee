"""How the stock file's locations were understood, as the page shows it beside the location codes."""

from collections.abc import Iterable

from rackzone.errors import InputError
from rackzone.messages import Mention, Message, counted, mentions
from rackzone.values.lift_ends import lift_ends
from rackzone.values.orders import Orders
from rackzone.values.placed_stock import PlacedStock, place_stock, sample_codes
from rackzone.web.checking import CheckedForm
from rackzone.web.figures import Reply
from rackzone.web.form import NAMING_KEYS
from rackzone.web.wording import label_of, sentence


def locations_reply(checked: CheckedForm) -> Reply:
    """Some of the stock file's codes with their slots, the two ends of the rack, and what takes the slots.

    `offer` holds the values that would make the file fit, or mark its free slots, for the planner to take in one step.
    `misfit` says why the codes do not fit.
    """
    stock = checked.demand.stock_list if isinstance(checked.demand, Orders) else None
    reply: Reply = {"own": stock is not None, "rows": [], "ends": _ends(checked), "slots": None, "offer": None}
    if stock is None:
        return reply
    reply["rows"] = sample_codes(stock, checked.rack)
    if checked.rack is None:
        return reply
    try:
        placed = place_stock(stock, checked.rack)
    except InputError as error:
        proposed = [step for step in mentions(error.messages[0]) if step.is_step and step.key in NAMING_KEYS]
        return reply | {"ends": [], "offer": _offer(proposed), "misfit": sentence(Message(error.messages[0].problem))}
    return reply | {"slots": _slots(placed), "offer": _offer(filter(None, [placed.free_offer]))}


def _ends(checked: CheckedForm) -> list[Reply]:
    ends = lift_ends(checked.built) if checked.built else None
    if ends is None:
        return []
    named = [
        ("Nearest the lift", ends.nearest, ends.nearest_slot),
        ("Furthest from the lift", ends.furthest, ends.furthest_slot),
    ]
    return [{"name": name, "code": code, "tier": slot.tier, "column": slot.column} for name, code, slot in named]


def _slots(placed: PlacedStock) -> Reply:
    outside = {"such as at a dock": placed.rows_elsewhere, "at another site": placed.rows_of_other_sites}
    return {
        "rows": [(words[:1].upper() + words[1:], f"{count:,}") for words, count in placed.count_rows()],
        "notes": [f"Outside this rack, {where}: {counted(rows, 'row')}." for where, rows in outside.items() if rows],
    }


def _offer(steps: Iterable[Mention]) -> list[Reply] | None:
    given = [(step.key, step.value) for step in steps if step.key and step.value is not None]
    return [{"key": key, "label": label_of(key), "value": value} for key, value in given] or None

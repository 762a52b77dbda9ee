"""What the page shows of a form, whatever the layout, as JSON."""

import numpy as np

from rackzone.io.tables.wording import typed
from rackzone.model.demand_curve import demand_curve
from rackzone.replays.days import replay_days
from rackzone.values.demand import Classes
from rackzone.values.location_code import LocationCode, Slot, describe
from rackzone.values.orders import Orders
from rackzone.values.placed_stock import sample_codes
from rackzone.values.rack import Rack
from rackzone.web.checking import CheckedForm
from rackzone.web.figures import Reply
from rackzone.web.typed import layout_table
from rackzone.web.wording import sentences

_CURVE_POINTS = np.linspace(0, 1, 61) ** 2  # denser where the curve bends


def aisle(checked: CheckedForm, orders: Reply | None) -> Reply:
    """A doubt is asked in words, not as a flag to type."""
    doubts = orders["doubts"] if orders else []
    questions = {doubt.pop("warning"): f"{doubt['question']} Answer this under Orders." for doubt in doubts}
    scenario, name = checked.built, checked.form.name
    return {
        "errors": [fault._asdict() for fault in checked.faults],
        "warnings": sentences(questions.get(text, text) for text in scenario.warnings) if scenario else [],
        "orders": orders,
        "stamp": checked.stamp,
        "rack": checked.rack and rack_reply(checked.rack),
        "today": checked.today and layout_table(checked.today),
        "demand": _demand(checked),
        "codes": _codes(checked),
        "days": [(str(day), lines) for day, lines in replay_days(scenario).items()] if scenario else [],
        "open_totes": scenario and scenario.open_totes,
        "settles": checked.settles,
        "expects": isinstance(checked.demand, Orders),
        "simulated": checked.policy.simulated,
        "assumed": checked.policy.lift_that if scenario and not scenario.controller else None,
        "argument": typed(f"./{name}" if name.startswith("-") else name),
    }


def rack_reply(rack: Rack) -> Reply:
    """What drawing and snapping need. `io` is in tiers."""
    return {
        "tiers": rack.tiers,
        "columns": rack.columns,
        "length": rack.columns * rack.column_pitch,
        "height": rack.tiers * rack.tier_pitch,
        "io": rack.io_height / rack.tier_pitch,
        "order": rack.tier_order.tolist(),
        "bay": rack.bay_columns,
        "depth": rack.depth,
        "aisles": rack.aisles,
        "slots": rack.slots,
    }


def _demand(checked: CheckedForm) -> Reply | None:
    """As it was given and, where a forecast or the packing changes it, as the zones are drawn for it."""
    if (demand := checked.demand) is None:
        return None
    slots = np.union1d(_CURVE_POINTS, [0.2, *(demand.knots()[0] if isinstance(demand, Classes) else ())])
    given, seen = (
        each.order_share(slots) for each in (demand, demand_curve(checked.built) if checked.built else demand)
    )
    fifth, differs = int(np.searchsorted(slots, 0.2)), not np.allclose(given, seen, atol=1e-4)
    words = f"The hottest 20% of slots get {given[fifth]:.1%} of orders."
    if isinstance(demand, Orders):
        words = f"{demand.lines.sum():,.0f} lines of {len(demand.skus):,} SKUs. "
        words += f"The hottest 20% of {'SKUs' if demand.totes is None else 'totes'} had {given[fifth]:.1%} of them."
    if differs:
        words += f" The zones are drawn for {seen[fifth]:.1%} in the first 20% of slots."
    return {
        "slots": slots.tolist(),
        "given": given.tolist(),
        "seen": seen.tolist() if differs else None,
        "words": words,
    }


def _codes(checked: CheckedForm) -> Reply:
    """A few of the stock file's own codes, each with its slot; or else an example of the pattern."""
    rack = checked.rack
    if isinstance(checked.demand, Orders) and (stock := checked.demand.stock_list) is not None:
        return {"own": True, "rows": sample_codes(stock, rack)}
    if rack is None or rack.location_code is None:
        return {"own": False, "rows": []}
    code, slot = LocationCode(rack.location_code, rack.side_codes), Slot(1, 2, 3, 0, 1)
    return {"own": False, "rows": [(code.encode(slot), describe(slot, code.names))]}

"""What the page shows of a form, whatever the layout, as JSON."""

import numpy as np

from rackzone.io.tables.wording import typed
from rackzone.model.demand_curve import demand_curve
from rackzone.replays.days import replay_days
from rackzone.values.demand import Classes
from rackzone.values.orders import Orders
from rackzone.values.rack import Rack
from rackzone.values.stations import Stations
from rackzone.web.checking import CheckedForm
from rackzone.web.figures import Reply
from rackzone.web.locations import locations_reply
from rackzone.web.measurements import calibration_reply
from rackzone.web.typed import layout_table
from rackzone.web.wording import sentences

_CURVE_POINTS = np.linspace(0, 1, 61) ** 2  # denser where the curve bends


def aisle(checked: CheckedForm, orders: Reply | None) -> Reply:
    """The reply to a check of the form. A warning about a doubt points to its question, in place of a flag."""
    doubts = orders["doubts"] if orders else []
    questions = {doubt.pop("warning"): f"{doubt['question']} Answer this under Orders." for doubt in doubts}
    scenario, name = checked.built, checked.form.name
    return {
        "errors": [fault._asdict() for fault in checked.faults],
        "warnings": sentences(questions.get(text, text) for text in scenario.warnings) if scenario else [],
        "orders": orders,
        "stamp": checked.stamp,
        "fingerprint": checked.fingerprint,
        "rack": checked.rack and checked.stations and rack_reply(checked.rack, checked.stations),
        "today": checked.today and layout_table(checked.today),
        "demand": _demand(checked),
        "codes": locations_reply(checked),
        "calibration": scenario and calibration_reply(scenario),
        "days": [(str(day), lines) for day, lines in replay_days(scenario).items()] if scenario else [],
        "open_totes": scenario and scenario.open_totes,
        "expects": isinstance(checked.demand, Orders),
        "argument": typed(f"./{name}" if name.startswith("-") else name),
    }


def rack_reply(rack: Rack, stations: Stations) -> Reply:
    """What drawing and snapping need. `io` is in tiers, and `lengths` are the zone lengths that end at whole bays."""
    return {
        "tiers": rack.tiers,
        "columns": rack.columns,
        "length": rack.columns * rack.column_pitch,
        "height": rack.tiers * rack.tier_pitch,
        "io": rack.io_height / rack.tier_pitch,
        "order": rack.tier_order.tolist(),
        "bay": rack.bay_columns,
        "lengths": stations.bay_lengths.tolist(),
        "stations": [
            {"after": after, "sets": sets, "shared": stations.shared}
            for after, sets in zip(stations.after, stations.sets, strict=True)
        ],
        "sides": _sides(stations),
        "depth": rack.depth,
        "aisles": rack.aisles,
        "slots": rack.slots,
    }


def _sides(stations: Stations) -> list[Reply]:
    """The runs of columns in front of each station and behind it, each with its ranks from the station outward."""
    sides = []
    for station, place in enumerate(stations.station_place):
        for direction in (-1, 1):
            on_side = (stations.station == station) & (np.sign(stations.place - place) == direction)
            if ranks := sorted(stations.rank[on_side].tolist()):
                sides.append({"station": station, "direction": direction, "ranks": ranks})
    return sides


def _demand(checked: CheckedForm) -> Reply | None:
    """The demand curve as it was `given`, and as the search has `seen` it if a forecast or the packing changes it."""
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

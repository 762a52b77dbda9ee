"""The library's figures and sentences, as the JSON that the page draws."""

from typing import Any

import numpy as np

from rackzone.advice import wording
from rackzone.advice.result import Result
from rackzone.advice.simulate import simulate
from rackzone.io.orders.doubts import typed
from rackzone.model.evaluation import evaluate
from rackzone.policies import POLICIES
from rackzone.report.tables import controller_table
from rackzone.search.settings import ZONES
from rackzone.values.demand import Classes, Demand
from rackzone.values.hardware import Rack
from rackzone.values.layout import Layout
from rackzone.values.orders import Orders
from rackzone.web.checking import Checked
from rackzone.web.form import layout_table
from rackzone.web.words import fault, in_page_words

Reply = dict[str, Any]
_CURVE_POINTS = np.linspace(0, 1, 61) ** 2  # denser where the curve bends


def aisle(checked: Checked, orders: Reply | None) -> Reply:
    """What the page shows of a form, whatever the layout. A doubt is asked in words, not as a flag to type."""
    doubts = orders["doubts"] if orders else []
    questions = {doubt["warning"]: f"{doubt['question']} Answer this under Orders." for doubt in doubts}
    simulated = checked.policy.simulated
    return {
        "errors": [fault(text) for text in checked.faults],
        "warnings": [questions.get(text, in_page_words(text)) for text in checked.built.warnings]
        if checked.built
        else [],
        "orders": orders,
        "rack": checked.rack and rack_reply(checked.rack),
        "today": checked.today and layout_table(checked.today),
        "demand": checked.demand and _demand(checked.demand),
        "simulated": simulated,
        "assumed": checked.policy.lift_that if checked.built and not checked.built.controller else None,
        "commands": ["rackzone simulate scenario.toml"] * simulated + ["rackzone evaluate scenario.toml --out layout"],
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


def _demand(demand: Demand) -> Reply:
    slots = np.union1d(_CURVE_POINTS, [0.2, *(demand.knots()[0] if isinstance(demand, Classes) else ())])
    words = f"The hottest 20% of slots get {float(demand.order_share(0.2)):.1%} of orders."
    if isinstance(demand, Orders):
        words = f"{demand.lines.sum():,.0f} lines of {len(demand.skus):,} SKUs. {words}"
    return {"curve": np.column_stack([slots, demand.order_share(slots)]).tolist(), "words": words}


def figures(checked: Checked, layout: Layout) -> Reply:
    """At once: the formula's figures, or the estimate of a simulated policy. `loads` has runs of equal tiers."""
    found, policy = evaluate(checked.scenario, layout), checked.policy
    return {
        "throughput": policy.estimate(checked.scenario, layout) if policy.simulated else found.throughput,
        "estimate": policy.simulated,
        "zones": [{"name": zone.name, "slots": zone.slots, "order_share": zone.order_share} for zone in found.zones],
        "loads": [(area.tiers, round(1 - area.idle_probability, 3)) for area in found.areas],
    }


def simulation(checked: Checked, layout: Layout) -> Reply:
    """What `rackzone simulate` gives."""
    found = simulate(checked.scenario, layout)
    loads = [(1, round(tier.shuttle_utilisation, 3)) for tier in found.tiers]
    return {"throughput": found.throughput, "half_width": found.half_width, "loads": loads}


def result(found: Result, name: str, most_zones: int) -> Reply:
    """A search's answer. No command repeats one that was stopped."""

    def row(title: str, layout: Layout, throughput: float, unzoned: float) -> Reply:
        gain = throughput / unzoned - 1
        return {"name": title, "layout": layout_table(layout), "throughput": throughput, "gain": gain}

    distinct = {best.layout: best.throughput for best in found.by_zone_count}
    counts = [
        row(f"{layout.zones} zones" if layout.zones > 1 else "One zone", layout, throughput, found.unzoned_throughput)
        | {"recommended": layout == found.layout}
        for layout, throughput in distinct.items()
    ]
    others = [
        row(f"For {POLICIES[policy].lift_that}", other.layout, other.throughput, other.unzoned_throughput)
        for policy, other in found.recommendations.items()
        if other.layout != found.layout
    ]
    zones = "" if most_zones == ZONES[-1] else f" --zones 1-{most_zones}"
    file = typed(f"./{name}" if name.startswith("-") else name)
    return {
        "answer": wording.answer(found),
        "certainty": [in_page_words(text) for text in wording.certainty(found)],
        "moves": [in_page_words(text) for text in wording.moves(found)],
        "advice": [in_page_words(text) for text in wording.advice(found, beside_table=True)],
        "controllers": (table := controller_table(found)) and table._asdict(),
        "warnings": [in_page_words(text) for text in found.warnings if text not in found.scenario.warnings],
        "layout": layout_table(found.layout),
        "best": layout_table(max(distinct, key=distinct.__getitem__)),
        "quoted": _quoted(found) if POLICIES[found.lift_policy].simulated else [],
        "counts": counts,
        "others": others,
        "command": None if found.stopped else f"rackzone optimize {file}{zones} --out results",
    }


def _quoted(found: Result) -> list[Reply]:
    """The search's simulated figures, so that no layout has two on the page."""
    figures: dict[Layout, Reply] = {best.layout: {"throughput": best.throughput} for best in found.by_zone_count}
    for quote in (found.recommendation.quote, *found.recommendation.comparisons.values()):
        figures[quote.layout] = vars(quote.simulated[found.lift_policy])
    return [{"layout": layout_table(layout), **figure} for layout, figure in figures.items()]

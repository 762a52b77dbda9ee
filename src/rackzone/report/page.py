"""report.html: one file that needs no network and runs no script."""

import base64
import io
import os
import warnings
from collections.abc import Callable
from importlib import resources
from typing import Any

import jinja2
import matplotlib
import matplotlib.style
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from rackzone import __version__
from rackzone.advice import wording
from rackzone.advice.result import Result
from rackzone.advice.simulate import simulate
from rackzone.model.evaluation import Evaluation
from rackzone.policies import POLICIES
from rackzone.report import tables
from rackzone.report.aisle_plots import plot_demand, plot_rack, plot_tiers
from rackzone.report.axes import figure_size
from rackzone.report.palette import ZONE_COLOURS
from rackzone.report.result_plots import plot_first_zone, plot_zone_counts, plot_zonings
from rackzone.report.sensitivity import upgrade_table
from rackzone.simulation.outcome import Simulation
from rackzone.values.demand import Classes, Curve
from rackzone.values.layout import Layout
from rackzone.values.scenario import Scenario

# Text stays text, so the browser's fonts draw any script; the salt makes the page repeatable.
_STYLE = {"svg.fonttype": "none", "svg.hashsalt": "rackzone", "font.size": 10}
_UNITS = {
    "column_pitch": " m",
    "tier_pitch": " m",
    "io_height": " m",
    "speed": " m/s",
    "acceleration": " m/s²",
    "transfer_time": " s",
    "depth_time": " s",
}


def render_report(result: Result) -> str:
    """The page, with every text escaped."""
    scenario, layout = result.scenario, result.layout
    per_tier: Evaluation | Simulation = result.evaluation
    if POLICIES[result.lift_policy].simulated:
        per_tier = simulate(scenario, layout, lift_policy=result.lift_policy, seed=result.seed)
    others = [found for found in result.recommendations.values() if found.layout != layout]
    template = (resources.files("rackzone.report") / "report.html.jinja").read_text(encoding="utf-8")
    page = jinja2.Template(template, autoescape=True, undefined=jinja2.StrictUndefined, trim_blocks=True)

    def rack(drawn: Layout) -> str:
        return _picture(plot_rack, scenario, drawn, listed=drawn.zones)

    return page.render(
        result=result,
        name=os.path.basename(scenario.file or "an aisle"),
        version=__version__,
        colours=ZONE_COLOURS,
        wording=wording,
        policies=POLICIES,
        zones=tables.zone_table(scenario.rack, layout, result.evaluation.zones),
        comparison=tables.comparison_table(result),
        zone_counts=tables.zone_count_table(result),
        backtest=tables.backtest_table(result),
        upgrades=upgrade_table(result),
        inputs=_input_table(scenario),
        settings=result._settings,
        rack=rack(layout),
        today=scenario.layout and rack(scenario.layout),
        others=[(found, rack(found.layout)) for found in others],
        zonings=_picture(plot_zonings, result),
        by_count=_picture(plot_zone_counts, result),
        first_zone=_picture(plot_first_zone, result),
        tiers=_picture(plot_tiers, per_tier),
        demand=_picture(plot_demand, scenario, layout),
    )


def _picture(plot: Callable[..., Axes], *subject: Any, listed: int = 0) -> str:
    """A plot as a data URL. In an <img>, its text cannot act on the page."""
    with matplotlib.style.context(["default", _STYLE]), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        figure, drawing = Figure(figsize=figure_size(listed), layout="constrained"), io.BytesIO()
        plot(*subject, ax=figure.subplots())
        figure.savefig(drawing, format="svg", dpi=150, metadata={"Date": None})
    return "data:image/svg+xml;base64," + base64.b64encode(drawing.getvalue()).decode()


def _input_table(scenario: Scenario) -> tables.Table:
    def listed(section: Any) -> str:
        return ", ".join(
            f"{key.replace('_', ' ')} {value}{_UNITS.get(key, '')}" for key, value in section.stated().items()
        )

    demand = scenario.demand
    if isinstance(demand, Classes):
        classes = zip(demand.names, demand.slots, demand.orders, strict=True)
        text = "; ".join(f"{name}: {slots:.1%} of slots, {orders:.1%} of orders" for name, slots, orders in classes)
    elif isinstance(demand, Curve):
        text = f"a curve on which {demand.slots:.1%} of slots get {demand.orders:.1%} of orders"
    else:
        text = f"{demand.lines.sum():,.0f} order lines of {len(demand.skus):,} SKUs"
    rows = [[name.capitalize(), listed(section)] for name, section in scenario.sections.items()]
    return tables.Table("Inputs", ["Part", "Values"], [*rows, ["Demand", text]], 2)

"""Plots of one layout. Each takes and returns matplotlib axes."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Patch
from matplotlib.ticker import PercentFormatter
from matplotlib.transforms import offset_copy

from rackzone.advice.zone_extents import extents
from rackzone.errors import expect
from rackzone.model.demand_curve import demand_curve
from rackzone.model.evaluation import Evaluation
from rackzone.report.axes import legend_above, prepare, short, whole_ticks
from rackzone.report.palette import INK, LIGHT, text_colours, zone_colours
from rackzone.report.side_view import SideView
from rackzone.simulation.outcome import Simulation
from rackzone.values.arrays import Ints
from rackzone.values.demand import zone_names
from rackzone.values.layout import Layout, zone_sizes, zone_widths
from rackzone.values.scenario import Scenario

_LETTER = (0.028, 0.05)  # the share of the rack's length and height that a letter needs


def plot_rack(scenario: Scenario, layout: Layout | None = None, *, ax: Axes | None = None) -> Axes:
    """Draw the rack from the side, with its zones, and its lifts where they stand.

    Args:
        scenario: The aisle.
        layout: The zones. By default the scenario's proposal, else today's layout, else no zoning.
        ax: The matplotlib axes to draw on. By default, those of a new figure.

    Returns:
        The axes. Columns run along x and tiers along y. A lift is drawn wider than it is.

    Raises:
        InputError: The layout leaves the rack.

    Example:
        >>> rz.plot_rack(rz.load_scenario("aisle.toml"), rz.Layout([(115, 14)])).figure.savefig("rack.png")
    """
    expect("scenario", scenario, Scenario)
    rack, layout = scenario.rack, scenario.layout_or_today(layout)
    ax = prepare(ax, "Column", "Tier", layout.zones)
    ends, colours, inks = rack.zone_ends(layout), zone_colours(layout.zones), text_colours(layout.zones)
    names, side = zone_names(scenario.demand, zone_sizes(ends)), SideView(scenario.stations)
    stretches = list(side.stretches(ends))
    for start, direction, lengths in stretches:
        for zone in reversed(range(layout.zones)):
            edge = start + direction * lengths[:, zone]
            ax.stairs(edge, baseline=start, orientation="horizontal", fill=True, color=colours[zone], lw=0)
            ax.stairs(edge, baseline=start, orientation="horizontal", color=INK, lw=0.7)
    for zone, name in enumerate(names):
        for start, direction, lengths in stretches:
            x, y, room = _label_place(lengths, zone, len(short(name)) * _LETTER[0] * rack.columns)
            if room >= 1:
                style: dict[str, Any] = {"ha": "center", "va": "center", "parse_math": False}
                ax.text(start + direction * x, y, short(name), color=inks[zone], **style)
    _list_zones(ax, scenario, layout, names)
    side.draw_lifts(ax, rack)
    return ax


def _list_zones(ax: Axes, scenario: Scenario, layout: Layout, names: list[str]) -> None:
    """Below the rack, since a small zone has no room for its own figures."""
    swatches = [Patch(facecolor=colour, edgecolor=INK, lw=0.7) for colour in zone_colours(layout.zones)]
    below = offset_copy(ax.transAxes, ax.get_figure(root=True), y=-32, units="points")
    place: dict[str, Any] = {"loc": "upper left", "bbox_to_anchor": (0, 0), "bbox_transform": below}
    legend = ax.legend(swatches, ["-"] * len(names), frameon=False, fontsize=9, borderpad=0, handlelength=1, **place)
    for text, name, extent in zip(legend.get_texts(), names, extents(scenario, layout), strict=True):
        text.set(text=f"{short(name, 22)}: columns {extent.columns}, tiers {extent.tiers}", parse_math=False)


def _label_place(ends: Ints, zone: int, label_columns: float) -> tuple[float, float, float]:
    """The middle of the roomiest rectangle within a zone, and its room as a multiple of what the label needs."""
    tiers = len(ends)
    starts = ends[:, zone] - zone_widths(ends)[:, zone]
    best = (0.0, 0.0, -1.0)
    for bottom in range(tiers):
        left, right = np.maximum.accumulate(starts[bottom:]), np.minimum.accumulate(ends[bottom:, zone])
        wide, tall = (right - left) / label_columns, np.arange(1, len(left) + 1) / tiers / _LETTER[1]
        room = np.minimum(wide, tall) + 1e-3 * wide * tall
        top = int(room.argmax())
        if room[top] > best[2]:
            best = ((left[top] + right[top]) / 2, bottom + (top + 1) / 2, float(room[top]))
    return best


def plot_demand(scenario: Scenario, layout: Layout | None = None, *, ax: Axes | None = None) -> Axes:
    """Draw the demand curve, cut where the zones end: the share of the orders against the share of the slots.

    Args:
        scenario: The aisle and its demand.
        layout: The zones. By default the scenario's proposal, else today's layout, else no zoning.
        ax: The matplotlib axes to draw on. By default, those of a new figure.

    Returns:
        The axes.

    Raises:
        InputError: The layout leaves the rack.

    Example:
        >>> rz.plot_demand(rz.load_scenario("aisle.toml"), rz.Layout([(115, 14)])).figure.savefig("demand.png")
    """
    expect("scenario", scenario, Scenario)
    rack, curve = scenario.rack, demand_curve(scenario).order_share
    ax = prepare(ax, "Slots, hottest first", "Orders")
    sizes = zone_sizes(rack.zone_ends(scenario.layout_or_today(layout)))
    colours, inks = zone_colours(len(sizes)), text_colours(len(sizes))
    cuts = np.append(0, np.cumsum(sizes)) / sizes.sum()
    for zone, name in enumerate(zone_names(scenario.demand, sizes)):
        start, end = cuts[zone : zone + 2]
        slots = np.linspace(start, end, 100)
        ax.fill_between(slots, curve(slots), color=colours[zone], lw=0)
        ax.plot(slots, curve(slots), color=INK, lw=1.5)
        if end - start > 0.03:
            turn = 90 if len(short(name)) > 35 * (end - start) else 0
            style = {"rotation": turn, "color": inks[zone], "fontsize": 9, "parse_math": False}
            ax.text((start + end) / 2, 0.02, short(name), ha="center", va="bottom", fontdict=style)
        if zone < len(sizes) - 1:
            ax.plot([end, end], [0, float(curve(end))], "-o", color=INK, lw=0.7, markersize=4, markevery=[1])
        if zone < len(sizes) - 1 and cuts[zone + 2] - end > 0.08:
            label, beside = f"{end:.0%} get\n{float(curve(end)):.0%}", (end, float(curve(end)))
            ink = inks[zone + 1]
            ax.annotate(label, beside, (4, -2), textcoords="offset points", va="top", fontsize=8, color=ink)
    ax.set(xlim=(0, 1), ylim=(0, 1.02))
    for axis in (ax.xaxis, ax.yaxis):
        axis.set_major_formatter(PercentFormatter(1))
    return ax


def plot_tiers(figures: Evaluation | Simulation, *, ax: Axes | None = None) -> Axes:
    """Draw how busy each tier's shuttle is, and the share of its totes that meet a full buffer.

    Args:
        figures: What `evaluate` or `simulate` returned.
        ax: The matplotlib axes to draw on. By default, those of a new figure.

    Returns:
        The axes.

    Example:
        >>> figures = rz.evaluate(rz.load_scenario("aisle.toml"), rz.Layout([(115, 14)]))
        >>> rz.plot_tiers(figures).figure.savefig("tiers.png")
    """
    expect("figures", figures, Evaluation, Simulation)
    ax = prepare(ax, "", "Tier")
    if isinstance(figures, Evaluation):
        areas = [area for area in figures.areas for _ in range(area.tiers)]
        load, blocking = (
            [1 - area.idle_probability for area in areas],
            [a.blocking_probability for a in areas],
        )
    else:
        load = [tier.shuttle_utilisation for tier in figures.tiers]
        blocking = [tier.blocking_probability or 0.0 for tier in figures.tiers]
    edges = np.arange(len(load) + 1) + 0.5
    ax.stairs(load, edges, orientation="horizontal", fill=True, color=LIGHT, label="Shuttle busy")
    if any(blocking):
        ax.stairs(blocking, edges, orientation="horizontal", color=INK, lw=1.5, label="Totes that meet a full buffer")
    ax.set(ylim=(edges[0], edges[-1]))
    ax.xaxis.set_major_formatter(PercentFormatter(1))
    whole_ticks(ax.yaxis)
    legend_above(ax, 2)
    return ax

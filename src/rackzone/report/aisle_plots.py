"""Plots of one layout. Each takes and returns matplotlib axes."""

from collections.abc import Callable
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Patch
from matplotlib.ticker import PercentFormatter
from matplotlib.transforms import offset_copy

from rackzone.errors import expect
from rackzone.model.demand_curve import demand_curve
from rackzone.model.evaluation import Evaluation
from rackzone.report.axes import legend_above, prepare, short, whole_ticks
from rackzone.report.palette import INK, LIGHT, text_colours, zone_colours
from rackzone.report.tables import reaches
from rackzone.simulation.outcome import Simulation
from rackzone.values.arrays import Ints
from rackzone.values.demand import zone_names
from rackzone.values.layout import Layout, zone_sizes, zone_widths
from rackzone.values.rack import Rack
from rackzone.values.scenario import Scenario

_LIFT_WIDTH = 0.05  # of the rack's length
_LETTER = (0.028, 0.05)  # the share of the rack's length and height that a letter needs


def plot_rack(scenario: Scenario, layout: Layout | None = None, *, ax: Axes | None = None) -> Axes:
    """The rack from the side, with its lift and its zones: the scenario's own layout by default."""
    expect("scenario", scenario, Scenario)
    rack, layout = scenario.rack, scenario.layout_or_today(layout)
    ax = prepare(ax, "Column", "Tier", layout.zones)
    ends, colours, inks = rack.zone_ends(layout), zone_colours(layout.zones), text_colours(layout.zones)
    names = zone_names(scenario.demand, zone_sizes(ends))
    for zone in reversed(range(layout.zones)):
        ax.stairs(ends[:, zone], orientation="horizontal", fill=True, color=colours[zone], lw=0)
        ax.stairs(ends[:, zone], orientation="horizontal", color=INK, lw=0.7)
    for zone, name in enumerate(names):
        x, y, room = _label_place(ends, zone, len(short(name)))
        if room >= 1:
            ax.text(x, y, short(name), ha="center", va="center", color=inks[zone], parse_math=False)
    _list_zones(ax, rack, layout, names)

    lift = _LIFT_WIDTH * rack.columns
    ax.fill_betweenx([0, rack.tiers], -lift, 0, color=INK, lw=0)
    io_level = min(max(rack.io_height / rack.tier_pitch + 0.5, 0.02 * rack.tiers), 0.98 * rack.tiers)
    clear = rack.tiers * (0.5 if abs(io_level / rack.tiers - 0.5) > 0.2 else 0.85)
    ax.text(-lift / 2, clear, "Lift", rotation=90, ha="center", va="center", color="white", fontsize=9)
    ax.plot(-lift / 2, io_level, ">", color="white", markersize=6)
    ax.set(xlim=(-lift, rack.columns), ylim=(0, rack.tiers))
    whole_ticks(ax.xaxis, ax.yaxis)
    ax.secondary_xaxis("top", functions=_scaled(rack.column_pitch)).set_xlabel("Metres")
    ax.secondary_yaxis("right", functions=_scaled(rack.tier_pitch)).set_ylabel("Metres")
    return ax


def _scaled(pitch: float) -> tuple[Callable[[Any], Any], Callable[[Any], Any]]:
    return lambda count: count * pitch, lambda length: length / pitch


def _list_zones(ax: Axes, rack: Rack, layout: Layout, names: list[str]) -> None:
    """Below the rack, since a small zone has no room for its own figures."""
    swatches = [Patch(facecolor=colour, edgecolor=INK, lw=0.7) for colour in zone_colours(layout.zones)]
    below = offset_copy(ax.transAxes, ax.get_figure(root=True), y=-32, units="points")
    place: dict[str, Any] = {"loc": "upper left", "bbox_to_anchor": (0, 0), "bbox_transform": below}
    legend = ax.legend(swatches, ["-"] * len(names), frameon=False, fontsize=9, borderpad=0, handlelength=1, **place)
    for text, name, reach in zip(legend.get_texts(), names, reaches(rack, layout), strict=True):
        label = f"{short(name, 22)}: to column {reach.column:,}, tiers {reach.tiers} ({reach.metres(rack)})"
        text.set(text=label, parse_math=False)


def _label_place(ends: Ints, zone: int, letters: int) -> tuple[float, float, float]:
    """The middle of the roomiest rectangle within a zone, and its room as a multiple of what the label needs."""
    tiers, columns = len(ends), ends[0, -1]
    starts = ends[:, zone] - zone_widths(ends)[:, zone]
    best = (0.0, 0.0, -1.0)
    for bottom in range(tiers):
        left, right = np.maximum.accumulate(starts[bottom:]), np.minimum.accumulate(ends[bottom:, zone])
        wide, tall = (right - left) / columns / (letters * _LETTER[0]), np.arange(1, len(left) + 1) / tiers / _LETTER[1]
        room = np.minimum(wide, tall) + 1e-3 * wide * tall
        top = int(room.argmax())
        if room[top] > best[2]:
            best = ((left[top] + right[top]) / 2, bottom + (top + 1) / 2, float(room[top]))
    return best


def plot_demand(scenario: Scenario, layout: Layout | None = None, *, ax: Axes | None = None) -> Axes:
    """The demand curve, cut where the layout's zones end."""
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
    """Each tier's shuttle load and blocking probability, by the model or as simulated."""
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

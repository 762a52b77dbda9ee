"""Plots of a review. Each takes and returns matplotlib axes."""

from itertools import pairwise, product
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import to_rgb
from matplotlib.patches import Patch
from matplotlib.ticker import PercentFormatter, StrMethodFormatter
from matplotlib.transforms import offset_copy

from rackzone.errors import expect
from rackzone.report.axes import legend_above, prepare, whole_ticks
from rackzone.report.palette import GREY, INK, zone_colours
from rackzone.report.side_view import SideView
from rackzone.upkeep.lanes import CLOSED
from rackzone.upkeep.reslotting import Reslotting
from rackzone.upkeep.side_view import side_view
from rackzone.values.lift_ends import lift_ends

LEGEND_ROWS = 1  # the room that a picture of the stock needs below it


def plot_moves(found: Reslotting, *, ax: Axes | None = None) -> Axes:
    """Draw the gain until the next review against the number of moves.

    Args:
        found: What `reslot` returned.
        ax: The matplotlib axes to draw on. By default, those of a new figure.

    Returns:
        The axes. Gains are fractions, shown as per cent.

    Raises:
        InputError: If `found` is not a `Reslotting`.

    Example:
        >>> options = rz.OrderOptions(stock="synthetic_stock.csv")
        >>> scenario = rz.load_scenario("aisle.toml", "synthetic_orders.csv", options)
        >>> rz.plot_moves(rz.reslot(scenario, rz.Layout([(97, 10)]), moves=20)).get_xlabel()
        'Moves, best first'
    """
    expect("found", found, Reslotting)
    ax = prepare(ax, "Moves, best first", "Gain until the next review")
    ax.plot([row.moves for row in found.by_moves], [row.gain for row in found.by_moves], color=INK)
    ax.plot(len(found.moves), found.gain, "o", color=INK, clip_on=False, label=f"This list ({len(found.moves):,})")
    ax.set_xlim(0, max(found.by_moves[-1].moves, 1))
    ax.xaxis.set_major_formatter(StrMethodFormatter("{x:,.0f}"))
    return _of_gains(ax, found)


def plot_weeks(found: Reslotting, *, ax: Axes | None = None) -> Axes:
    """Draw the gain over no zoning week by week, with the moves and without.

    Args:
        found: What `reslot` returned.
        ax: The matplotlib axes to draw on. By default, those of a new figure.

    Returns:
        The axes. Gains are fractions, shown as per cent.

    Raises:
        InputError: If `found` is not a `Reslotting`.

    Example:
        >>> options = rz.OrderOptions(stock="synthetic_stock.csv")
        >>> scenario = rz.load_scenario("aisle.toml", "synthetic_orders.csv", options)
        >>> rz.plot_weeks(rz.reslot(scenario, rz.Layout([(97, 10)]), moves=20)).get_xlabel()
        'Week'
    """
    expect("found", found, Reslotting)
    ax, weeks = prepare(ax, "Week", "Gain over no zoning"), [week.week for week in found.weeks]
    ax.plot(weeks, [week.with_moves for week in found.weeks], "-o", color=INK, markersize=4, label="With the moves")
    ax.plot(weeks, [week.without_moves for week in found.weeks], "--s", color=GREY, markersize=4, label="Picks alone")
    return _of_gains(ax, found)


def _of_gains(ax: Axes, found: Reslotting) -> Axes:
    settled = found.settled_throughput / found.unzoned_throughput - 1
    ax.axhline(settled, color=GREY, linestyle=":", label="Every tote in its zone")
    low, high = ax.get_ylim()
    ax.set_ylim(min(low, 0), max(high, 1.08 * settled, 0.01))
    ax.yaxis.set_major_formatter(PercentFormatter(1))
    ax.locator_params("y", steps=[1, 2, 5, 10])
    whole_ticks(ax.xaxis)
    legend_above(ax, 2)
    return ax


def plot_stock(found: Reslotting, after: bool, *, ax: Axes | None = None) -> Axes:
    """One aisle from the side, today or after the moves. Each tote has the colour of the zone that it belongs in."""
    scenario, rack, aisle = found.scenario, found.scenario.rack, shown_aisle(found)
    name = found._workings.aisles.names[aisle]
    ax = prepare(ax, f"Column of aisle {name}" if rack.aisles > 1 else "Column", "Tier", LEGEND_ROWS)
    frame = SideView(scenario.stations)
    cells, colours = side_view(found, after, aisle), [*zone_colours(found.layout.zones), GREY, "white"]
    paints = (255 * np.array([to_rgb(colour) for colour in colours])).astype(np.uint8)  # -2 is grey, and -1 white
    crisp = "none" if max(cells.shape) <= 1000 else "antialiased"
    for first, end in pairwise(sorted({0, *scenario.stations.after, rack.columns})):
        left = float(frame.left_edge(first))
        extent = (left, left + end - first, 0, rack.tiers)
        ax.imshow(paints[cells[:, first:end]], origin="lower", extent=extent, aspect="auto", interpolation=crisp)
    for start, direction, lengths in frame.stretches(rack.zone_ends(found.layout)):
        for length, (colour, width) in product(lengths.T[:-1], (("white", 3), (INK, 1.4))):
            ax.stairs(start + direction * length, baseline=start, orientation="horizontal", color=colour, lw=width)
    frame.draw_lifts(ax, rack)
    names = [f"Belongs in {found.zones[0].name}", *(zone.name for zone in found.zones[1:]), "Not usable", "Free"]
    shown = [pair for pair in zip(colours, names, strict=True) if pair[0] != GREY or (cells == CLOSED).any()]
    swatches = [Patch(facecolor=colour, edgecolor=INK, lw=0.7, label=name) for colour, name in shown]
    below = offset_copy(ax.transAxes, ax.get_figure(root=True), y=-32, units="points")
    place: dict[str, Any] = {"loc": "upper left", "bbox_to_anchor": (0, 0), "bbox_transform": below, "ncols": 5}
    ax.legend(handles=swatches, frameon=False, fontsize=9, borderpad=0, handlelength=1, columnspacing=1, **place)
    return ax


def shown_aisle(found: Reslotting) -> int:
    """The aisle that the pictures of the stock show, from 0: the first, unless another holds the system back."""
    aisles = found._workings.aisles
    return aisles.busiest.aisle - 1 if aisles.uneven else 0


def plot_lift_ends(found: Reslotting, *, ax: Axes | None = None) -> Axes:
    """The rack from the side, with the location codes that are taken to be nearest the lift and furthest from it."""
    scenario, rack, ends = found.scenario, found.scenario.rack, lift_ends(found.scenario)
    assert ends is not None
    ax, frame = prepare(ax, "Column", "Tier"), SideView(scenario.stations)
    ax.set_facecolor("#F0F0F0")
    frame.draw_lifts(ax, rack)
    for name, code, slot, height in (
        ("Nearest the lift", ends.nearest, ends.nearest_slot, 0.3),
        ("Furthest", ends.furthest, ends.furthest_slot, 0.7),
    ):
        x, y = float(frame.left_edge(slot.column - 1)) + 0.5, slot.tier - 0.5
        ax.plot(x, y, "s", color=zone_colours(2)[0], markersize=8, clip_on=False, zorder=5)
        ax.annotate(
            f"{name}\n{code}",
            (x, y),
            (0.5, height if ends.nearest_slot.tier <= ends.furthest_slot.tier else 1 - height),
            textcoords="axes fraction",
            ha="center",
            va="center",
            parse_math=False,
            bbox={"facecolor": "white", "edgecolor": INK, "boxstyle": "round,pad=0.4"},
            arrowprops={"arrowstyle": "->", "color": zone_colours(2)[0], "shrinkB": 6},
        )
    return ax

"""Plots of a review. Each takes and returns matplotlib axes."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import to_rgb
from matplotlib.patches import Patch
from matplotlib.ticker import PercentFormatter, StrMethodFormatter

from rackzone.errors import expect
from rackzone.report.axes import legend_above, prepare, whole_ticks
from rackzone.report.palette import GREY, INK, zone_colours
from rackzone.upkeep.reslotting import Reslotting
from rackzone.upkeep.side_view import side_view


def plot_moves(found: Reslotting, *, ax: Axes | None = None) -> Axes:
    """The gain until the next review against the number of moves."""
    expect("found", found, Reslotting)
    ax = prepare(ax, "Moves, best first", "Gain until the next review")
    ax.plot([row.moves for row in found.by_moves], [row.gain for row in found.by_moves], color=INK)
    ax.plot(len(found.moves), found.gain, "o", color=INK, clip_on=False, label=f"This list ({len(found.moves):,})")
    ax.set_xlim(0, max(found.by_moves[-1].moves, 1))
    ax.xaxis.set_major_formatter(StrMethodFormatter("{x:,.0f}"))
    return _of_gains(ax, found, 2)


def plot_weeks(found: Reslotting, *, ax: Axes | None = None) -> Axes:
    """The gain week by week, with the moves and without."""
    expect("found", found, Reslotting)
    ax, weeks = prepare(ax, "Week", "Gain over no zoning"), [week.week for week in found.weeks]
    ax.plot(weeks, [week.with_moves for week in found.weeks], "-o", color=INK, markersize=4, label="With the moves")
    ax.plot(weeks, [week.without_moves for week in found.weeks], "--s", color=GREY, markersize=4, label="Picks alone")
    return _of_gains(ax, found, 2)


def _of_gains(ax: Axes, found: Reslotting, columns: int) -> Axes:
    settled = found.settled_throughput / found.unzoned_throughput - 1
    ax.axhline(settled, color=GREY, linestyle=":", label="Every tote in its zone")
    low, high = ax.get_ylim()
    ax.set_ylim(min(low, 0), max(high, 1.08 * settled, 0.01))
    ax.yaxis.set_major_formatter(PercentFormatter(1))
    ax.locator_params("y", steps=[1, 2, 5, 10])
    whole_ticks(ax.xaxis)
    legend_above(ax, columns)
    return ax


def plot_stock_before(found: Reslotting, *, ax: Axes | None = None) -> Axes:
    """The rack from the side today, each tote in the colour of the zone that it belongs in."""
    return _plot_stock(found, False, ax)


def plot_stock_after(found: Reslotting, *, ax: Axes | None = None) -> Axes:
    """The same once the moves are made."""
    return _plot_stock(found, True, ax)


def _plot_stock(found: Reslotting, after: bool, ax: Axes | None) -> Axes:
    rack, colours = found.scenario.rack, zone_colours(found.layout.zones)
    ax = prepare(ax, "Column" + " of aisle 1" * (rack.aisles > 1), "Tier")
    stripes = side_view(found, after)
    paints = (255 * np.array([to_rgb(colour) for colour in (*colours, "white")])).astype(np.uint8)
    crisp = "none" if max(stripes.shape) <= 1000 else "antialiased"
    ax.imshow(
        paints[stripes], origin="lower", extent=(0, rack.columns, 0, rack.tiers), aspect="auto", interpolation=crisp
    )
    for ends in rack.zone_ends(found.layout).T:
        for colour, width in (("white", 3), (INK, 1.4)):
            ax.stairs(ends, orientation="horizontal", color=colour, lw=width)
    ax.set(xlim=(0, rack.columns), ylim=(0, rack.tiers))
    whole_ticks(ax.xaxis, ax.yaxis)
    names = [f"Belongs in {found.zones[0].name}", *(zone.name for zone in found.zones[1:]), "Empty"]
    swatches = [Patch(facecolor=colour, edgecolor=INK, lw=0.7) for colour in (*colours, "white")]
    place: dict[str, Any] = {
        "loc": "lower left",
        "bbox_to_anchor": (0, 1),
        "ncols": 5,
        "handlelength": 1,
        "columnspacing": 1,
    }
    ax.legend(swatches, names, frameon=False, fontsize=9, borderpad=0, **place)
    return ax

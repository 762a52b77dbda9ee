"""The aisles side by side, as a table and a picture. The reports of `optimize` and `reslot` both show them."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from rackzone.advice.stock.aisles import AisleLoads
from rackzone.report.palette import GREY, INK, LIGHT, zone_colours
from rackzone.report.tables import Table

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MOST_LABELS = 12


def aisle_table(aisles: AisleLoads, shares_after: Sequence[float] | None = None) -> Table | None:
    """A row for each aisle, with its share of the lines after some moves if that is given. None for a single aisle."""
    if len(aisles.rows) == 1:
        return None
    headings = ["Aisle", "Share of the lines", "Fill", "Can do, totes/h"]
    rows = [
        [name, f"{row.line_share:.1%}", f"{row.fill:.1%}", f"{row.throughput:,.0f}"]
        for name, row in zip(aisles.names, aisles.rows, strict=True)
    ]
    if shares_after is not None:
        headings.append("Share after the moves")
        rows = [[*row, f"{share:.1%}"] for row, share in zip(rows, shares_after, strict=True)]
    return Table(f"The aisles today: {aisles.system_throughput:,.0f} totes/h together", headings, rows)


def plot_aisles(aisles: AisleLoads, shares_after: Sequence[float] | None = None, *, ax: "Axes | None" = None) -> "Axes":
    """For each aisle, the totes/h that it does while the system runs at its limit, within those that it could do.

    With `shares_after`, the same is marked for the system's limit at those shares of the lines.
    """
    from rackzone.report.axes import legend_above, prepare  # the terminal's table needs no matplotlib

    ax, places = prepare(ax, "Aisle", "Totes/h"), np.arange(len(aisles.rows))
    shares, can_do = np.array([(row.line_share, row.throughput) for row in aisles.rows]).T
    ax.bar(places, can_do, color=LIGHT, label="Can do")
    ax.bar(places, shares * aisles.system_throughput, color=GREY, label="Gets today")
    if aisles.uneven:
        busiest = aisles.busiest
        ax.bar(busiest.aisle - 1, busiest.throughput, color=zone_colours(2)[0], label="Limits the system")
    if shares_after is not None:
        after = np.array(shares_after) / (np.array(shares_after) / can_do).max()
        ax.plot(places, after, "D", color="white", markeredgecolor=INK, label="Gets after the moves")
    labelled = places[:: -(-len(places) // _MOST_LABELS)]
    detailed = len(places) <= _MOST_LABELS // 3
    labels = [
        f"{aisles.names[n]}\n{shares[n]:.0%} of lines\n{aisles.rows[n].fill:.0%} full" if detailed else aisles.names[n]
        for n in labelled
    ]
    ax.set_xticks(labelled, labels, parse_math=False)
    ax.yaxis.set_major_formatter("{x:,.0f}")
    legend_above(ax, 2)
    return ax

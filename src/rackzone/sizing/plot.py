"""The picture of price against throughput."""

from itertools import cycle

from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from rackzone.errors import expect
from rackzone.report.axes import legend_above, prepare, short
from rackzone.report.palette import GREY, INK
from rackzone.sizing.findings import Design, Findings

# Okabe and Ito's colours, which colour-blind readers can tell apart. The shapes keep offers apart in grey print.
_COLOURS = ("#0072B2", "#E69F00", "#009E73", "#CC79A7", "#56B4E9", "#D55E00")
_SHAPES = "os^Dv"


def plot_designs(sizing: Findings, *, ax: Axes | None = None) -> Axes:
    """Plot the throughput of each design that was judged against its price, to show what more money buys.

    A stepped line marks the front, and a dashed one the throughput needed. Without prices, the shuttles are counted.
    Grey shading covers the designs that cost too much to have been examined for the front.

    Args:
        sizing: What `design` returned.
        ax: The matplotlib axes to draw on. By default, a new figure is made.

    Returns:
        The axes.

    Raises:
        InputError: If `sizing` is something else.

    >>> from dataclasses import replace
    >>> tender = rz.Tender(slots=4_000, throughput=600, max_length=30, max_height=8)
    >>> rz.plot_designs(rz.design(replace(rz.load_scenario("aisle.toml"), design=tender))).get_xlabel()
    'Shuttles'
    """
    expect("sizing", sizing, Findings)
    priced = sizing.tender.priced
    dearest = max((design.price for design in sizing.designs), default=0)
    unit, label = (1e6, "Price, in millions") if dearest >= 2e6 else (1, "Price" if priced else "Shuttles")
    ax = prepare(ax, label, "Totes/h of all aisles")

    def points(*designs: Design) -> tuple[list[float], list[float]]:
        costs = [design.price / unit if priced else design.shuttles for design in designs]
        return costs, [design.system_throughput for design in designs]

    for name, colour, shape in zip(sizing._systems, cycle(_COLOURS), cycle(_SHAPES), strict=False):
        if own := [design for design in sizing.designs if design.offer == name]:
            # A leading underscore would hide the name from the legend, and a pair of $ would make it a formula.
            shown = short(name).replace("$", r"\$").lstrip("_") if sizing.tender.offers else "Designs"
            ax.plot(*points(*own), shape, color=colour, markersize=4.5, markeredgewidth=0, alpha=0.85, label=shown)
    ax.step(*points(*sizing.front), where="post", color=INK, lw=1.1, label="Front")
    ax.axhline(sizing.tender.throughput, color=GREY, lw=1, linestyle="--", label="Needed")
    marked = (("Best", sizing.best, "*", 13), ("Best without zones", sizing.best_unzoned, "X", 8))
    for name, design, shape, size in marked:
        if design is not None:
            ax.plot(*points(design), shape, color=INK, markersize=size, markeredgecolor="white", label=name)
    if sizing.front_end is not None and any(map(sizing._is_past_front, sizing.designs)):
        left, right = ax.get_xlim()
        ax.axvspan(sizing.front_end / unit, right, color=GREY, alpha=0.15, lw=0, label="Front not examined")
        ax.set_xlim(left, right)
    ax.xaxis.set_major_locator(MaxNLocator(5, integer=not priced))
    ax.xaxis.set_major_formatter("{x:,.10g}")
    ax.yaxis.set_major_formatter("{x:,.0f}")
    legend_above(ax, 2)
    return ax

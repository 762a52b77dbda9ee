"""Plots of a search's result. Each takes and returns matplotlib axes."""

from itertools import cycle

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import LinearSegmentedColormap

from rackzone.advice.result import Result
from rackzone.errors import InputError, expect
from rackzone.model.evaluation import evaluate
from rackzone.report.axes import legend_above, prepare, whole_percents, whole_ticks
from rackzone.report.palette import GREY, INK, LIGHT
from rackzone.report.sensitivity import first_zone_map, open_tote_curves
from rackzone.report.tables import label
from rackzone.values.upkeep import USUAL_REVIEW_DAYS

_ZONINGS = {
    "unzoned": "None",
    "horizontal": "Horizontal",
    "vertical": "Vertical",
    "today": "Today",
    "2D": "2D",
}
_GREYS = LinearSegmentedColormap.from_list("greys", ["white", "#8C8C8C"])  # colours mean zones
_BARS = (LIGHT, GREY, INK)  # for the lift policies searched
_LINES = ((LIGHT, "-o"), (INK, "-s"), (GREY, "--^"), (INK, ":D"))
_NEAR = 0.01
_SHADED = 0.15  # the share below the best that the colour scale spans


def plot_zonings(result: Result, *, ax: Axes | None = None) -> Axes:
    """Draw the totes/h of the best layout of each kind, under each lift policy, against the lifts' ceiling.

    Args:
        result: What `optimize` returned.
        ax: The matplotlib axes to draw on. By default, those of a new figure.

    Returns:
        The axes.

    Example:
        >>> result = rz.optimize(rz.load_scenario("aisle.toml"), zones=range(1, 3), simulate=False)
        >>> rz.plot_zonings(result).figure.savefig("zonings.png")
    """
    expect("result", result, Result)
    ax = prepare(ax, "Zoning", "Totes/h")
    quotes = {p: {**found.comparisons, "2D": found.quote} for p, found in result.recommendations.items()}
    kinds = [kind for kind in _ZONINGS if all(kind in each for each in quotes.values())]
    width = 0.8 / len(quotes)
    for number, (policy, each) in enumerate(quotes.items()):
        x = np.arange(len(kinds)) + (number + 0.5) * width - 0.4
        heights = [each[kind].throughput(policy) for kind in kinds]
        bars = ax.bar(x, heights, width, color=_BARS[number % len(_BARS)], label=policy.capitalize())
        ink = "white" if number % len(_BARS) else "black"
        ax.bar_label(bars, fmt="{:,.0f}", label_type="center", rotation=90, fontsize=9, color=ink)
        ceilings = [evaluate(result.aisle, each[kind].layout).lift_ceiling for kind in kinds]
        named = "Lift's ceiling" if number == len(quotes) - 1 else ""
        ax.hlines(ceilings, x - width / 2, x + width / 2, color=INK, lw=2, label=named)
    ax.set_xticks(range(len(kinds)), [_ZONINGS[kind] for kind in kinds])
    legend_above(ax, 3)
    return ax


def plot_zone_counts(result: Result, *, ax: Axes | None = None) -> Axes:
    """Draw the totes/h of the best layout for each zone count, and mark the recommended one.

    Args:
        result: What `optimize` returned.
        ax: The matplotlib axes to draw on. By default, those of a new figure.

    Returns:
        The axes.

    Example:
        >>> result = rz.optimize(rz.load_scenario("aisle.toml"), zones=range(1, 3), simulate=False)
        >>> rz.plot_zone_counts(result).figure.savefig("counts.png")
    """
    expect("result", result, Result)
    ax = prepare(ax, "Zones", "Totes/h")
    rows = result.by_zone_count
    ax.plot([row.zones for row in rows], [row.throughput for row in rows], "-o", color=INK, label="Best layout")
    chosen = next((row.zones for row in rows if row.layout == result.layout), result.layout.zones)
    ax.plot(chosen, result.throughput, "o", color=INK, markersize=11, fillstyle="none", label="Recommended")
    ax.margins(0.08)
    whole_ticks(ax.xaxis)
    legend_above(ax, 2)
    return ax


def plot_ageing(result: Result, *, ax: Axes | None = None) -> Axes:
    """Draw the expected gain against the days between two refreshes of the SKU list.

    Args:
        result: What `optimize` returned.
        ax: The matplotlib axes to draw on. By default, those of a new figure.

    Returns:
        The axes.

    Raises:
        InputError: The orders have no dates, or cover less than two review periods.

    Example:
        >>> aisle = rz.load_scenario("aisle.toml", orders="synthetic_orders.csv")
        >>> rz.plot_ageing(rz.optimize(aisle, zones=2, simulate=False)).figure.savefig("ageing.png")
    """
    expect("result", result, Result)
    if not (result.ageing and result.expected):
        raise InputError("result: it does not show how zones age. Give dated orders of two review periods or more.")
    ax, expected = prepare(ax, "Days between refreshes of the SKU list", "Gain over no zoning"), result.expected
    days, gains = [row.review_days for row in result.ageing], [row.gain for row in result.ageing]
    ax.plot(days, gains, "-o", color=INK, markersize=4, label="Expected")
    own = result.aisle.upkeep.review_days if result.aisle.upkeep else USUAL_REVIEW_DAYS
    ax.plot([own, own], [expected.low, expected.high], "-_", color=GREY, lw=2, markersize=9, label="Likely range")
    ax.set_xticks(days[-4:])
    ax.set(xlim=(0, None), ylim=(min(0, expected.low, *gains), 1.1 * max(0.01, expected.high, *gains)))
    whole_percents(ax.yaxis)
    legend_above(ax, 2)
    return ax


def plot_open_totes(result: Result, *, ax: Axes | None = None) -> Axes:
    """Draw the totes/h against the controller's limit of open totes, for each layout that the result compares.

    It runs a short simulation for each point.

    Args:
        result: What `optimize` returned.
        ax: The matplotlib axes to draw on. By default, those of a new figure.

    Returns:
        The axes.

    Example:
        >>> result = rz.optimize(rz.load_scenario("aisle.toml"), zones=range(1, 3), simulate=False)
        >>> rz.plot_open_totes(result).figure.savefig("open-totes.png")
    """
    expect("result", result, Result)
    return draw_open_totes(result, open_tote_curves(result), ax=ax)


def draw_open_totes(result: Result, simulated: tuple[list[int], dict[str, list[float]]], *, ax: Axes | None) -> Axes:
    """The same, with its simulations done."""
    ax, scenario = prepare(ax, "Open totes in one aisle", "Totes/h"), result.aisle
    counts, curves = simulated
    for (name, figures), (colour, line) in zip(curves.items(), cycle(_LINES)):
        ax.plot(counts, figures, line, color=colour, markersize=4, label=label(name))
    if scenario.open_totes:
        ax.axvline(scenario.open_totes, color=GREY, lw=0.8, linestyle="--", label="Your limit")
    ax.set_xlim(left=0)
    whole_ticks(ax.xaxis)
    legend_above(ax, 2)
    return ax


def plot_first_zone(result: Result, *, ax: Axes | None = None) -> Axes:
    """Draw a map of the totes/h over the first zone's length and height, and outline what is within 1% of the best.

    The outer zones stay as they are, and grow where the first reaches beyond them. Where the result's figures are
    simulated, the map shows the estimate and not a simulation.

    Args:
        result: What `optimize` returned.
        ax: The matplotlib axes to draw on. By default, those of a new figure.

    Returns:
        The axes.

    Example:
        >>> result = rz.optimize(rz.load_scenario("aisle.toml"), zones=range(1, 3), simulate=False)
        >>> rz.plot_first_zone(result).figure.savefig("first-zone.png")
    """
    expect("result", result, Result)
    ax = prepare(ax, "First zone's length, in columns", "Height, in tiers")
    found, rack = first_zone_map(result), result.aisle.rack
    best = float(found.throughputs.max())
    x, y = (np.concatenate([[0.5], (n[1:] + n[:-1]) / 2, [n[-1] + 0.5]]) for n in (found.lengths, found.heights))
    least = min(max(float(found.throughputs.min()), best * (1 - _SHADED)), best * (1 - _NEAR))
    mesh = ax.pcolorfast(x, y, found.throughputs, cmap=_GREYS, vmin=least, vmax=best)
    ax.figure.colorbar(mesh, ax=ax, label="Totes/h", extend="min")

    # The outline follows the cells' edges, so that it is exact for whole columns and tiers.
    near = np.pad(found.throughputs >= best * (1 - _NEAR), 1)
    rows, columns = np.nonzero(np.diff(near[1:-1], axis=1))
    ax.vlines(x[columns], y[rows], y[rows + 1], color=INK, lw=1.5, capstyle="projecting")
    rows, columns = np.nonzero(np.diff(near[:, 1:-1], axis=0))
    ax.hlines(y[rows], x[columns], x[columns + 1], color=INK, lw=1.5, label="Within 1% of the best")
    if found.recommended:
        ax.plot(*found.recommended, "o", color="white", markeredgecolor=INK, label="Recommended", clip_on=False)
    ax.set(xlim=(0.5, rack.columns + 0.5), ylim=(0.5, rack.tiers + 0.5))
    whole_ticks(ax.xaxis, ax.yaxis)
    legend_above(ax, 2)
    return ax

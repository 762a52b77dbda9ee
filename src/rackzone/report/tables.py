"""A result's tables as text, for the terminal and the page alike."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

from rackzone.advice.aisle_wording import searched_on
from rackzone.advice.zone_extents import extents
from rackzone.advice.zone_extents import span as span
from rackzone.values.layout import Layout
from rackzone.values.scenario import Scenario

if TYPE_CHECKING:
    from rackzone.advice.result import Result
    from rackzone.model.evaluation import Zone

LABELS = {
    "unzoned": "Unzoned",
    "horizontal": "Best horizontal",
    "vertical": "Best vertical",
    "today": "Today",
}


class Table(NamedTuple):
    """The first `labels` columns hold words, and the others numbers."""

    title: str
    headings: list[str]
    rows: list[list[str]]
    labels: int = 1


def zone_table(scenario: Scenario, layout: Layout, zones: Sequence["Zone"], delivered: bool = False) -> Table:
    """Each zone covers these columns on these tiers, less the zones before it."""
    rack = scenario.rack
    rows = [
        [
            zone.name,
            extent.columns,
            extent.tiers,
            extent.metres,
            f"{zone.slots:,}",
            f"{zone.slots / rack.slots:.1%}",
            f"{zone.order_share:.1%}",
            *([f"{zone.delivered_share:.1%}"] if delivered else []),
        ]
        for zone, extent in zip(zones, extents(scenario, layout), strict=True)
    ]
    headings = ["Zone", "Columns", "Tiers", "Reach × height", "Slots", "Of slots", "Of orders"]
    title = "Zones, each without the zones inside it" if layout.zones > 1 else "Zones"
    title += f" (slots of all {rack.aisles:,} aisles)" if rack.aisles > 1 else ""
    return Table(title, headings + (["Delivered"] if delivered else []), rows)


def zone_count_table(result: "Result") -> Table:
    """For the chosen lift policy."""
    rows = [
        [
            f"{row.zones}",
            f"{row.layout}",
            f"{row.throughput:,.1f}",
            f"{row.throughput / result.unzoned_throughput - 1:+z.1%}",
            "yes" if row.proven_optimal else "no",
        ]
        for row in result.by_zone_count
    ]
    headings = ["Zones", "Columns×tiers", "Totes/h", "Gain", "Proven"]
    return Table(
        f"Best layout for each zone count ({result.lift_policy}{searched_on(result.scenario)})", headings, rows, 2
    )


def explanation_table(result: "Result") -> Table | None:
    """The gain under each explanation of the measurement. None where nothing needed explaining."""
    if not (result.calibration and result.is_explained):
        return None
    title, headings, rows = result.calibration.table()
    return Table(title + searched_on(result.scenario), headings, rows)


def ageing_table(result: "Result") -> Table | None:
    """None where the history does not show how zones age."""
    rows = [[f"{row.review_days:,} days", f"{row.gain:+z.1%}"] for row in result.ageing]
    return Table("Expected gain by the time between reviews", ["Every", "Gain"], rows) if rows else None


def label(name: str) -> str:
    """Of a comparison, or of the layout that is best for the lift policy of this name."""
    return LABELS.get(name, f"Best for {name}")


def comparison_table(result: "Result") -> Table:
    """The recommendations, beside the alternatives for the chosen lift policy."""
    quotes = {**result.recommendation.comparisons, **{p: found.quote for p, found in result.recommendations.items()}}
    policies = [policy for policy in result.recommendations if policy in quotes["unzoned"].simulated]
    rows = [
        [label(name), f"{quote.layout}", f"{quote.model_throughput:,.1f}", *(f"{quote.simulated[p]}" for p in policies)]
        for name, quote in quotes.items()
    ]
    title = "Totes/h by the formula" + ", and simulated (95% intervals)" * bool(policies) + searched_on(result.scenario)
    return Table(title, ["Zoning", "Columns×tiers", "Formula", *map(str.capitalize, policies)], rows, 2)


def controller_table(result: "Result") -> Table | None:
    """Each recommendation under every controller. None if that is stated, or nothing was simulated."""
    if result.aisle.controller or not result.by_open_totes:
        return None
    quotes = {**result.recommendation.comparisons, **{p: found.quote for p, found in result.recommendations.items()}}
    counts, rows = result.by_open_totes, []
    for name in counts[0].simulated:
        figures = [*quotes[name].simulated.values(), *(count.simulated[name] for count in counts)]
        rows.append([label(name), f"{quotes[name].layout}", *(f"{figure.throughput:,.0f}" for figure in figures)])
    limits = [f"{count.open_totes:,} open" for count in counts]
    limits[0] = f"{counts[0].lift_policy.capitalize()}: {limits[0]}"
    headings = ["Zoning", "Columns×tiers", *map(str.capitalize, quotes["unzoned"].simulated), *limits]
    return Table(
        f"Your controller decides which zones to draw (totes/h, simulated{searched_on(result.scenario)})",
        headings,
        rows,
        2,
    )

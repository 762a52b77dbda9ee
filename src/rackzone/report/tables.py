"""A result's tables as text, for the terminal and the page alike."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from rackzone.advice.aisle_wording import searched_on
from rackzone.values.layout import Layout, zone_widths
from rackzone.values.rack import Rack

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


class Reach(NamedTuple):
    """The last column and the tiers, from the floor, that a zone touches or that its rectangle encloses."""

    column: int
    lowest: int
    highest: int

    @property
    def tiers(self) -> str:
        return span(self.lowest, self.highest)

    def metres(self, rack: Rack) -> str:
        """Such as "57.5 × 5.6 m"."""
        return f"{self.column * rack.column_pitch:.5g} × {(self.highest - self.lowest + 1) * rack.tier_pitch:.5g} m"


def span(first: int, last: int) -> str:
    """Such as "1-14"."""
    return f"{first}" if first == last else f"{first}-{last}"


def reaches(rack: Rack, layout: Layout) -> list[Reach]:
    """Of each zone."""
    ends = rack.zone_ends(layout)
    present = (zone_widths(ends) if layout.rectangles is None else ends) > 0
    tiers = [np.flatnonzero(on) for on in present.T]
    return [Reach(int(ends[on, zone].max()), int(on[0]) + 1, int(on[-1]) + 1) for zone, on in enumerate(tiers)]


def zone_table(rack: Rack, layout: Layout, zones: Sequence["Zone"], delivered: bool = False) -> Table:
    """Each zone reaches from the lift to this column, on these tiers, less the zones before it."""
    rows = [
        [
            zone.name,
            f"{reach.column:,}",
            reach.tiers,
            reach.metres(rack),
            f"{zone.slots:,}",
            f"{zone.slots / rack.slots:.1%}",
            f"{zone.order_share:.1%}",
            *([f"{zone.delivered_share:.1%}"] if delivered else []),
        ]
        for zone, reach in zip(zones, reaches(rack, layout), strict=True)
    ]
    headings = ["Zone", "To column", "Tiers", "Reach", "Slots", "Of slots", "Of orders"]
    title = "Zones" + (f" (slots of all {rack.aisles:,} aisles)" if rack.aisles > 1 else "")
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
    policies = list(quotes["unzoned"].simulated)
    rows = [
        [label(name), f"{quote.layout}", f"{quote.model_throughput:,.1f}", *(f"{quote.simulated[p]}" for p in policies)]
        for name, quote in quotes.items()
    ]
    title = "Totes/h by the formula" + ", and simulated (95% intervals)" * bool(policies) + searched_on(result.scenario)
    return Table(title, ["Zoning", "Columns×tiers", "Formula", *map(str.capitalize, policies)], rows, 2)


def controller_table(result: "Result") -> Table | None:
    """Each recommendation under every controller. None if that is stated, or nothing was simulated."""
    if result.scenario.controller or not result.by_open_totes:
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

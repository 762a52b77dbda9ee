"""A result's tables as text, for the terminal and the page alike."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from rackzone.values.hardware import Rack
from rackzone.values.layout import Layout, zone_widths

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


def reaches(rack: Rack, layout: Layout) -> list[tuple[int, int]]:
    """The last column and the top tier that each zone touches, or that its rectangle encloses."""
    if layout.rectangles is not None:
        return [*((length, height) for length, height in layout.rectangles), (rack.columns, rack.tiers)]
    ends = rack.zone_ends(layout)
    present = zone_widths(ends) > 0
    return [(int(ends[on, zone].max()), int(np.flatnonzero(on)[-1]) + 1) for zone, on in enumerate(present.T)]


def metres(rack: Rack, length: int, height: int) -> str:
    """Such as "57.5 × 5.6 m"."""
    return f"{length * rack.column_pitch:.5g} × {height * rack.tier_pitch:.5g} m"


def zone_table(rack: Rack, layout: Layout, zones: Sequence["Zone"], delivered: bool = False) -> Table:
    """Each zone reaches from the lift's foot to this column and tier, less the zones before it."""
    rows = [
        [
            zone.name,
            f"{length:,}",
            f"{height:,}",
            metres(rack, length, height),
            f"{zone.slots:,}",
            f"{zone.slots / rack.slots:.1%}",
            f"{zone.order_share:.1%}",
            *([f"{zone.delivered_share:.1%}"] if delivered else []),
        ]
        for zone, (length, height) in zip(zones, reaches(rack, layout), strict=True)
    ]
    headings = ["Zone", "To column", "To tier", "Reach", "Slots", "Of slots", "Of orders"]
    return Table("Zones", headings + (["Delivered"] if delivered else []), rows)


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
    return Table(f"Best layout for each zone count ({result.lift_policy})", headings, rows, 2)


def backtest_table(result: "Result") -> Table | None:
    """None without dates."""
    if (backtest := result.backtest) is None:
        return None
    rows = [
        [f"{row.zones}", f"{row.layout}"]
        + [f"{x:,.1f} ({x / result.unzoned_throughput - 1:+z.1%})" for x in (row.promised, row.achieved)]
        for row in backtest.rows
    ]
    title = (
        f"Backtest: zones drawn from the earlier {backtest.earlier_share:.0%} of lines, scored on the rest. "
        f"The top fifth goes from {backtest.top20_promised:.1%} to {backtest.top20_achieved:.1%} of lines"
    )
    return Table(title, ["Zones", "Columns×tiers", "Promised, totes/h", "Achieved, totes/h"], rows, 2)


def comparison_table(result: "Result") -> Table:
    """Both recommendations, beside the alternatives for the chosen lift policy."""
    quotes = {LABELS[name]: quote for name, quote in result.recommendation.comparisons.items()}
    quotes |= {f"Best for {policy}": found.quote for policy, found in result.recommendations.items()}
    rows = [
        [label, f"{quote.layout}", f"{quote.model_throughput:,.1f}", *map(str, quote.simulated.values())]
        for label, quote in quotes.items()
    ]
    simulated = [policy.capitalize() for policy in result.recommendation.quote.simulated]
    title = "Totes/h by the formula" + (", and simulated for each lift policy (95% intervals)" if simulated else "")
    return Table(title, ["Zoning", "Columns×tiers", "Formula", *simulated], rows, 2)

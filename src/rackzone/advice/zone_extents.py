"""Where each zone lies in the real rack, in columns from the front and tiers from the floor."""

from typing import NamedTuple

import numpy as np

from rackzone.values.layout import Layout, zone_widths
from rackzone.values.scenario import Scenario


class Extent(NamedTuple):
    """The columns and tiers that a zone's rectangle encloses, or that a free shape touches. Inner zones lie within."""

    runs: tuple[tuple[int, int], ...]  # the first and last of each stretch of columns
    lowest: int
    highest: int
    reach: float  # m from the lift to the furthest column
    height: float  # m
    words: str  # such as "columns 44 to 157, tiers 1 to 14"

    @property
    def columns(self) -> str:
        """Such as "1-25, 176-200"."""
        return ", ".join(span(*run) for run in self.runs)

    @property
    def tiers(self) -> str:
        return span(self.lowest, self.highest)

    @property
    def metres(self) -> str:
        """Such as "57.5 × 5.6 m"."""
        return f"{self.reach:.5g} × {self.height:.5g} m"


def span(first: int, last: int) -> str:
    """Such as "1-14"."""
    return f"{first}" if first == last else f"{first}-{last}"


def extents(scenario: Scenario, layout: Layout) -> list[Extent]:
    """The extent of each zone, the one nearest the lift first."""
    rack, stations = scenario.rack, scenario.stations
    ends, found = rack.zone_ends(layout), []
    present = (zone_widths(ends) if layout.rectangles is None else ends) > 0
    for zone in range(layout.zones):
        tiers = np.flatnonzero(present[:, zone])
        length, lowest, highest = int(ends[tiers, zone].max()), int(tiers[0]) + 1, int(tiers[-1]) + 1
        reach = float(stations.distance[stations.by_rank[length - 1]] * rack.column_pitch)
        on_tiers = f"tier {lowest}" if lowest == highest else f"tiers {lowest} to {highest}"
        words = f"{stations.columns_in_words(length)}, {on_tiers}"
        height = (highest - lowest + 1) * rack.tier_pitch
        found.append(Extent(stations.runs(length), lowest, highest, reach, height, words))
    return found


def layout_in_words(scenario: Scenario, layout: Layout) -> str:
    """Such as "2 zones (columns 44 to 157, tiers 1 to 14; and the rest)"."""
    if layout.zones == 1 or layout.rectangles is None:
        return layout.in_words()
    inner = "; ".join(extent.words for extent in extents(scenario, layout)[:-1])
    return f"{layout.zones} zones ({inner}; and the rest)"


def busiest_tier(scenario: Scenario, layout: Layout, order_shares: list[float]) -> tuple[int, float]:
    """The tier, counted from 1, that gets the largest share of the lines, and that share."""
    widths = zone_widths(scenario.rack.zone_ends(layout))
    shares = (widths / widths.sum(axis=0)) @ np.array(order_shares)
    return int(shares.argmax()) + 1, float(shares.max())

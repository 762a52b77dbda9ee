"""A layout on its rack, as a simulation needs it."""

from typing import NamedTuple

import numpy as np

from rackzone.model.demand_curve import zone_fills, zone_order_shares
from rackzone.values.arrays import Floats, Ints
from rackzone.values.layout import Layout
from rackzone.values.scenario import Scenario


class Zones(NamedTuple):
    """Columns count from 1, so a zone's first on a tier is the one after its start."""

    starts: Ints  # tiers × zones
    widths: Ints  # tiers × zones, in columns
    order_shares: Floats
    fills: Floats  # the share of each zone's slots that hold a tote

    @property
    def odds(self) -> Floats:
        """Tiers × zones: the share of all orders, if each zone's totes are spread evenly."""
        return np.asarray(self.widths * (self.order_shares / self.widths.sum(axis=0)))

    def mean_rides(self, rides: Floats) -> Floats:
        """Roughly each tier's mean ride to a column, given the rides over 0, 1, … columns."""
        odds, middles = self.odds, self.starts + (self.widths + 1) // 2
        return np.asarray((odds * rides[middles]).sum(axis=1) / np.maximum(odds.sum(axis=1), 1e-300))


def lay_out(
    scenario: Scenario, layout: Layout, order_shares: Floats | None = None, fills: Floats | None = None
) -> Zones:
    """The zones' order shares and fills follow from the demand unless they are given."""
    ends = scenario.rack.zone_ends(layout)
    starts = np.zeros_like(ends)
    starts[:, 1:] = ends[:, :-1]
    sizes = (ends - starts).sum(axis=0)
    shares = zone_order_shares(scenario, sizes) if order_shares is None else order_shares
    fills = zone_fills(scenario, sizes) if fills is None else fills
    return Zones(starts, ends - starts, shares, np.minimum(fills, scenario.rack.fullest))

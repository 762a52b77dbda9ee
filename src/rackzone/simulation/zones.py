"""A layout on its real rack, as a simulation needs it: where each zone's columns lie at each dock."""

import functools
from typing import NamedTuple

import numpy as np

from rackzone.model.demand_curve import zone_fills, zone_order_shares
from rackzone.runtime.jit import inline_kernel
from rackzone.simulation.records import Record
from rackzone.values.arrays import Floats, Ints
from rackzone.values.layout import Layout
from rackzone.values.scenario import Scenario
from rackzone.values.stations import Stations

# The fields that say where a stretch lies. It is one run of columns in front of its station and one behind it, and
# either may be empty. Between them is a gap, which holds the station and the hotter zones.
SHAPE = {"first_place": int, "width": int, "front_width": int, "gap": int}


class Zones(NamedTuple):
    """The zones of one layout."""

    bounds: Ints  # tiers × (zones + 1): the rank at which each zone begins, and last the number of columns
    shape: dict[str, Ints]  # docks × zones, for each field of SHAPE
    order_shares: Floats
    fills: Floats  # the share of each zone's slots that hold a tote

    @property
    def widths(self) -> Ints:
        """Docks × zones: the columns of each stretch."""
        return self.shape["width"]

    @property
    def stations(self) -> int:
        """The number of stations."""
        return len(self.widths) // len(self.bounds)

    @property
    def odds(self) -> Floats:
        """Docks × zones: each stretch's share of all orders, if each zone's totes are spread evenly."""
        return np.asarray(self.widths * (self.order_shares / self.widths.sum(axis=0)))

    def mean_rides(self, rides: Floats) -> Floats:
        """Roughly the mean ride from each dock to one of its columns, given the rides over 0, 1, … places."""
        odds, sides = self.odds, 1 + (self.shape["front_width"] % np.maximum(self.widths, 1) > 0)
        middles = (self.shape["gap"] - 1) // sides + (self.widths // sides + 1) // 2
        return np.asarray((odds * rides[middles]).sum(axis=1) / np.maximum(odds.sum(axis=1), 1e-300))


def lay_out(
    scenario: Scenario, layout: Layout, order_shares: Floats | None = None, fills: Floats | None = None
) -> Zones:
    """Put a layout on the scenario's rack. The zones' order shares and fills follow from the demand unless given."""
    ends, stations = scenario.rack.zone_ends(layout), scenario.stations
    bounds = np.zeros((len(ends), layout.zones + 1), dtype=np.int64)
    bounds[:, 1:] = ends
    front, back = (counts[bounds].transpose(0, 2, 1).reshape(-1, layout.zones + 1) for counts in _sides(stations))
    both = front + back
    shape = {
        "first_place": np.tile(stations.station_place, len(ends))[:, None] - front[:, 1:],
        "width": both[:, 1:] - both[:, :-1],
        "front_width": front[:, 1:] - front[:, :-1],
        "gap": both[:, :-1] + 1,
    }
    sizes = shape["width"].sum(axis=0)
    shares = zone_order_shares(scenario, sizes) if order_shares is None else order_shares
    fills = zone_fills(scenario, sizes) if fills is None else fills
    return Zones(bounds, shape, shares, np.minimum(fills, scenario.rack.fullest))


@functools.lru_cache(8)
def _sides(stations: Stations) -> Ints:
    """2 × (columns + 1) × stations: how many of the first 0, 1, … ranks lie in front of each station, and behind it."""
    station = stations.station[stations.by_rank]
    behind = stations.place[stations.by_rank] > stations.station_place[station]
    counts = np.zeros((2, stations.columns + 1, stations.count), dtype=np.int64)
    counts[behind.astype(np.int64), np.arange(1, stations.columns + 1), station] = 1
    return np.asarray(counts.cumsum(axis=1))


@inline_kernel
def place_of(stretch: Record, column: int) -> int:
    """Where one of a stretch's columns is on the rail. They count from 0, from the front of the aisle."""
    return int(stretch.first_place + column + stretch.gap * (column >= stretch.front_width))

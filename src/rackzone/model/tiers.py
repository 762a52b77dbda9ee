"""The figures of each tier, for a layout of any shape. rectangles.py is the quicker way for nested rectangles."""

from typing import NamedTuple

import numpy as np

from rackzone.model.demand_curve import zone_order_shares
from rackzone.model.rectangles import BUFFER, SCV, SERVICE, SHARE, SINGLES, SPARE, TIERS, Flow, flow_of, lift_work
from rackzone.model.service import add_layer, density_steps, no_layers, service_moments, single_trips
from rackzone.model.tables import Aisle, build_aisle
from rackzone.runtime.jit import inline_kernel, kernel
from rackzone.values.arrays import Floats, Ints
from rackzone.values.layout import Layout, zone_sizes
from rackzone.values.scenario import Scenario


class TierTable(NamedTuple):
    """A layout's figures. Tiers are counted from the floor."""

    ends: Ints  # tiers × zones: the rank at which each zone ends
    sizes: Ints  # each zone's positions
    order_shares: Floats  # each zone's
    rows: Floats  # a row for each tier, with the columns of Scratch.areas
    flow: Flow
    station_work: Floats  # the seconds that a lift at each station works for each tote of the aisle

    def area_starts(self) -> Ints:
        """The first tier of each run of tiers that have the same boundaries and the same buffer."""
        starts = np.ones(len(self.rows), dtype=bool)
        starts[1:] = (self.ends[1:] != self.ends[:-1]).any(axis=1) | (self.rows[1:, BUFFER] != self.rows[:-1, BUFFER])
        return np.flatnonzero(starts)

    def areas(self) -> Floats:
        """A row for each such run, with the columns of Scratch.areas."""
        starts = self.area_starts()
        areas = self.rows[starts]
        areas[:, TIERS] = np.add.reduceat(self.rows[:, TIERS], starts)
        return areas


def tier_table(scenario: Scenario, layout: Layout, order_shares: Floats | None = None) -> TierTable:
    """Work out every tier. The zones' order shares follow from the demand unless they are given."""
    aisle, ends, order = build_aisle(scenario), scenario.rack.zone_ends(layout), scenario.rack.tier_order
    sizes = zone_sizes(ends)
    shares = zone_order_shares(scenario, sizes) if order_shares is None else order_shares
    rows, work = np.zeros((aisle.tiers, SPARE[-1] + 1)), np.zeros(len(aisle.station_columns))
    flow = describe_tiers(aisle, ends[order], density_steps(shares, sizes), rows, np.zeros(aisle.tiers), work)
    rows[order] = rows.copy()
    return TierTable(ends, sizes, shares, rows, flow, work)


@kernel
def describe_tiers(aisle: Aisle, ends: Ints, steps: Floats, rows: Floats, costs: Floats, station_work: Floats) -> Flow:
    """Write a row for each tier, in the order of `Aisle`, and return the lifts' flow.

    `costs` gets the seconds that each tier adds to the flow's cycle, per share of the orders that it gains.
    `station_work` gets the seconds that a lift at each station works for each tote of the aisle.
    """
    for tier in range(aisle.tiers):
        describe_tier(aisle, ends, steps, tier, rows[tier])
    mean_ride = mean_hop = 0.0
    for tier in range(aisle.tiers):
        ride = aisle.lift_rides[tier + 1] - aisle.lift_rides[tier]
        hop = _mean_hop_from(aisle, rows, tier) if aisle.hops_per_tote else 0.0
        costs[tier] = lift_work(aisle, 0.0, ride, 2 * hop) / aisle.sets  # a tier is at either end of a hop
        mean_ride, mean_hop = mean_ride + rows[tier, SHARE] * ride, mean_hop + rows[tier, SHARE] * hop
    busiest = 0.0
    for station in range(len(station_work)):
        own_share = own_ride = 0.0
        for tier in range(aisle.tiers):
            for zone in range(len(steps)):
                share = steps[zone] * aisle.station_columns[station, ends[tier, zone]]
                own_share += share
                own_ride += share * (aisle.lift_rides[tier + 1] - aisle.lift_rides[tier])
        station_work[station] = lift_work(aisle, own_share, own_ride, own_share * mean_hop)
        busiest = max(busiest, station_work[station])
    return flow_of(aisle, mean_ride, mean_hop, busiest)


@inline_kernel
def describe_tier(aisle: Aisle, ends: Ints, steps: Floats, tier: int, row: Floats) -> None:
    """Write one tier's row."""
    layers, rides = no_layers(), aisle.rides
    for zone in range(len(steps) - 1, -1, -1):
        if ends[tier, zone] > 0:
            layers = add_layer(layers, rides, rides.shape, ends[tier], steps, zone, len(steps))
    row[SHARE], row[SERVICE], row[SCV] = service_moments(layers, rides)
    row[TIERS], row[BUFFER], row[SINGLES] = 1, aisle.buffers[tier], single_trips(layers, rides)


@inline_kernel
def _from_floor(aisle: Aisle, tier: int) -> int:
    """A tier's number from the floor. As a rectangle grows, each new tier is either its lowest or its highest."""
    lowest = int(aisle.lowest[tier + 1])
    return lowest if lowest < aisle.lowest[tier] else lowest + tier


@inline_kernel
def _mean_hop_from(aisle: Aisle, rows: Floats, tier: int) -> float:
    """The lift's mean ride from this tier to one that is drawn by its share of the orders."""
    pairs, start, hop = aisle.lift_pairs, _from_floor(aisle, tier), 0.0
    for other in range(aisle.tiers):
        apart = abs(_from_floor(aisle, other) - start)
        if apart > 0:  # `pairs` is the ride time accumulated twice
            hop += rows[other, SHARE] * (pairs[apart + 1] - 2 * pairs[apart] + pairs[apart - 1])
    return hop

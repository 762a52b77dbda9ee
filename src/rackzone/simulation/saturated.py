"""The paper's flow of totes: there is always one to take in, and each brings a retrieval to its tier.

With several stations, each takes in the share of all totes that its columns get of the orders. Otherwise its part of
the rack would fill up or run empty. So the lifts of a station pause while it is too far ahead of the others.
"""

import math
from typing import NamedTuple

import numpy as np

from rackzone.runtime.jit import inline_kernel
from rackzone.simulation.lifts import dock_at
from rackzone.simulation.loop import Loop, ToteFlow
from rackzone.simulation.machines import NO_TIER, Hardware, Index, Machines
from rackzone.simulation.queues import is_empty, peek, pop, push
from rackzone.simulation.records import Record, Records, record, table, uniform
from rackzone.simulation.setup import Setup
from rackzone.simulation.shuttles import Trip, change_station, reach_deep, set_out
from rackzone.simulation.zones import SHAPE, Zones, place_of
from rackzone.values.arrays import Floats, Ints
from rackzone.values.scenario import Scenario

LEAD = 50  # how far a station may be ahead of the slowest, in totes of the whole aisle

_STRETCH = record(
    below=float,  # the share of the dock's orders that go to the zones before it
    scale=float,  # columns per unit of that share
    **SHAPE,
)


class Odds(NamedTuple):
    """Where orders go."""

    spacings: Floats  # per station: the totes of the whole aisle for each one of its own
    tiers: Floats  # stations × tiers: the cumulative shares of each station's orders
    guide: Ints  # stations × slices: the first tier that each equal slice of [0, 1) can draw
    docks: Floats  # the share of its tier's orders that go to the docks before each one
    stretches: Records  # docks × zones


def saturated_setup(scenario: Scenario, zones: Zones, loop: Loop, trips: float = 1.0) -> Setup:
    """A saturated aisle that is ready to run. Its warm-up turns every buffer place over many times."""
    hardware, odds = Hardware(scenario, zones, None), zones.odds
    within = np.cumsum(odds, axis=1)
    totals = np.maximum(within[:, -1:], 1e-300)
    stretches = table(_STRETCH, odds.shape, scale=zones.widths / np.maximum(odds / totals, 1e-300), **zones.shape)
    stretches["below"][:, 1:] = within[:, :-1] / totals

    by_dock = within[:, -1].reshape(-1, zones.stations)
    on_tier, at_station = np.cumsum(by_dock, axis=1), np.cumsum(by_dock.T.copy(), axis=1)
    docks = np.zeros(by_dock.shape)
    docks[:, 1:] = on_tier[:, :-1] / np.maximum(on_tier[:, -1:], 1e-300)
    station_shares = np.maximum(at_station[:, -1], 1e-300)
    tiers = at_station / station_shares[:, None]
    slices = 8 << len(by_dock).bit_length()  # a power of two, so that u·slices is exact
    guide = np.array([np.searchsorted(row, np.arange(slices) / slices, side="right") for row in tiers], dtype=np.int64)

    warm_up = min(100 + 25 * (int(hardware.docks["buffer_places"].sum()) + len(by_dock)), 500_000)
    return Setup(hardware, loop, Odds(1 / station_shares, tiers, guide, docks.ravel(), stretches), warm_up, trips)


@inline_kernel
def in_turn(machines: Machines, odds: Odds, lift: Record) -> float:
    """When a lift can load its next tote: now, unless its station is too far ahead."""
    taken, spacings = machines.taken_in, odds.spacings
    if len(taken) > 1:
        own = (taken[lift.station] + 1) * spacings[lift.station]
        for station in range(len(taken)):
            if own > (taken[station] + 1) * spacings[station] + LEAD:
                return math.inf
    return float(machines.totals.now)


@inline_kernel
def by_order_share(machines: Machines, odds: Odds, lift: Record) -> int:
    """A tier for the lift's next tote, whether it has room or not."""
    machines.taken_in[lift.station] += 1
    u = uniform(lift)
    tier: int = odds.guide[lift.station, Index(int(u * odds.guide.shape[1]))]
    while odds.tiers[lift.station, Index(tier)] <= u:
        tier += 1
    return tier


@inline_kernel
def _draw_dock(odds: Odds, tier: Record, number: int) -> int:
    """One of a tier's docks, by order share."""
    stations = len(odds.spacings)
    first = dock = number * stations
    if stations > 1:
        u = uniform(tier)
        for later in range(first + 1, first + stations):
            dock += odds.docks[Index(later)] <= u
    return dock


@inline_kernel
def _draw_column(stretches: Records, tier: Record, dock: int) -> tuple[int, int]:
    """The place and the zone of one of a dock's columns, by order share."""
    u, zone = uniform(tier), 0
    for later in range(1, stretches.shape[1]):
        zone += stretches[Index(dock), Index(later)].below <= u
    stretch = stretches[Index(dock), Index(zone)]
    return place_of(stretch, min(int((u - stretch.below) * stretch.scale), stretch.width - 1)), zone


@inline_kernel
def _dispatch(machines: Machines, odds: Odds, number: int) -> bool:
    """The shuttle stores its tier's oldest tote, and retrieves one."""
    tier, docks, inbound = machines.tiers[Index(number)], machines.docks, machines.inbound[Index(number)]
    start = docks[tier.dock]
    if is_empty(inbound):
        if start.buffer_places == 0:  # the idle shuttle is the room
            start.room_since = machines.totals.now
        return False
    source = peek(inbound, machines.cells)
    if len(odds.spacings) > 1 and Index(source) != tier.dock:
        change_station(machines, number, source)
        return True
    pop(inbound, machines.cells)
    start.room_since = machines.totals.now if start.waiting == start.buffer_places else start.room_since
    start.waiting -= 1
    store, stored_in = _draw_column(odds.stretches, tier, int(np.int64(tier.dock)))
    end = _draw_dock(odds, tier, number)
    fetch, zone = _draw_column(odds.stretches, tier, end)
    handling = 2 * machines.shuttles.transfer_time + reach_deep(machines.depth_times, tier, stored_in, False)
    handling += reach_deep(machines.depth_times, tier, zone, True)
    machines.retrievals[Index(zone)] += 1
    tier.dock = end
    set_out(machines, number, Trip(start.place, store, fetch, docks[Index(end)].place), handling)
    return True


@inline_kernel
def _never(machines: Machines, odds: Odds) -> float:
    return math.inf


@inline_kernel
def _no_line(machines: Machines, odds: Odds) -> int:
    return NO_TIER


@inline_kernel
def _receive(machines: Machines, odds: Odds, lift: Record, tier: int) -> None:
    dock = dock_at(machines, lift, tier)
    machines.docks[dock].waiting += 1
    push(machines.inbound[Index(tier)], machines.cells, int(dock))


@inline_kernel
def _with_tote(machines: Machines, odds: Odds, tier: int) -> bool:
    return True


@inline_kernel
def _leave_aisle(machines: Machines, odds: Odds, lift: Record, tier: int) -> None:
    pass


SATURATED = ToteFlow(_never, _no_line, _receive, _dispatch, _with_tote, _leave_aisle)

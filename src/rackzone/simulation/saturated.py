"""The paper's flow of totes: the input lift always has one, and each brings a retrieval to its tier."""

import math
from typing import NamedTuple

import numpy as np

from rackzone.runtime.jit import inline_kernel
from rackzone.simulation.loop import Loop, ToteFlow
from rackzone.simulation.machines import NO_TIER, Hardware, Machines
from rackzone.simulation.records import Record, Records, record, table, uniform
from rackzone.simulation.setup import Setup
from rackzone.simulation.shuttles import reach_deep, set_out, tour
from rackzone.simulation.zones import Zones
from rackzone.values.arrays import Floats, Ints
from rackzone.values.scenario import Scenario

_STRETCH = record(  # one zone's columns on one tier
    below=float,  # the share of the tier's orders that go to the zones before it
    scale=float,  # columns per unit of that share
    first=int,
    last=int,
)


class Odds(NamedTuple):
    """Where orders go."""

    tiers: Floats  # cumulative order shares
    guide: Ints  # the first tier that each equal slice of [0, 1) can draw
    stretches: Records  # tiers × zones


def saturated_setup(scenario: Scenario, zones: Zones, loop: Loop, trips: float = 1.0) -> Setup:
    """The warm-up turns every buffer place over many times."""
    places, odds = sum(scenario.rack.buffers) + scenario.rack.tiers, zones.odds
    within = np.cumsum(odds, axis=1)
    tiers, totals = np.cumsum(within[:, -1]), np.maximum(within[:, -1:], 1e-300)
    tiers /= tiers[-1]
    slices = 8 << len(tiers).bit_length()  # a power of two, so that u·slices is exact
    guide = np.searchsorted(tiers, np.arange(slices) / slices, side="right").astype(np.int64)
    scale = zones.widths / np.maximum(odds / totals, 1e-300)
    stretches = table(_STRETCH, odds.shape, scale=scale, first=zones.starts + 1, last=zones.starts + zones.widths)
    stretches["below"][:, 1:] = within[:, :-1] / totals
    warm_up = min(100 + 25 * places, 500_000)
    return Setup(Hardware(scenario, zones, places), loop, Odds(tiers, guide, stretches), warm_up, trips)


@inline_kernel
def by_order_share(machines: Machines, odds: Odds) -> int:
    """A tier for the next tote, whether it has room or not."""
    u = uniform(machines.input_lift)
    tier: int = odds.guide[int(u * len(odds.guide))]
    while odds.tiers[tier] <= u:
        tier += 1
    return tier


@inline_kernel
def _draw_column(stretches: Records, tier: Record, number: int) -> tuple[int, int]:
    u, zone = uniform(tier), 0
    for later in range(1, stretches.shape[1]):
        zone += stretches[number, later].below <= u
    stretch = stretches[number, zone]
    return min(stretch.first + int((u - stretch.below) * stretch.scale), stretch.last), zone


@inline_kernel
def _dispatch(machines: Machines, odds: Odds, number: int) -> None:
    tier, rides, shuttles = machines.tiers[number], machines.shuttle_rides, machines.shuttles
    tier.room_since = machines.totals.now if tier.waiting == tier.buffers else tier.room_since
    if tier.waiting == 0:
        return
    tier.waiting -= 1
    store, stored_in = _draw_column(odds.stretches, tier, number)
    fetch, zone = _draw_column(odds.stretches, tier, number)
    seconds = tour(rides, store, fetch) if shuttles.dual else tour(rides, store, 0) + tour(rides, 0, fetch)
    seconds += reach_deep(machines.depth_times, tier, stored_in, False)
    seconds += reach_deep(machines.depth_times, tier, zone, True)
    machines.retrievals[zone] += 1
    set_out(machines, number, seconds + 2 * shuttles.transfer_time, store, fetch)


@inline_kernel
def never(machines: Machines, odds: Odds) -> float:
    """The time of what does not happen."""
    return math.inf


@inline_kernel
def _no_line(machines: Machines, odds: Odds) -> int:
    return NO_TIER


@inline_kernel
def _receive(machines: Machines, odds: Odds, tier: int) -> None:
    machines.tiers[tier].waiting += 1


@inline_kernel
def _with_tote(machines: Machines, odds: Odds, tier: int) -> bool:
    return True


@inline_kernel
def _leave_aisle(machines: Machines, odds: Odds, tier: int) -> None:
    pass


SATURATED = ToteFlow(never, _no_line, _receive, _dispatch, _with_tote, _leave_aisle)

"""Set a layout up for the event loop, and run it once."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from rackzone.model.demand_curve import zone_order_shares
from rackzone.model.depth import handling
from rackzone.model.motion import lift_hops, lift_rides, shuttle_rides
from rackzone.model.tables import Floats, Ints
from rackzone.simulation.machines import SLICES, TOTALS, Plant, State
from rackzone.values.layout import Layout, zone_sizes, zone_widths
from rackzone.values.scenario import Scenario


class Rig(NamedTuple):
    """A plant with the event loop of a lift policy."""

    plant: Plant
    loop: Callable[[Plant, State, int, int], None]  # runs until the warm-up's totes, and then the cycles', are out
    warm_up: int  # cycles
    most_calls: int  # that can wait for the output lift
    trips: float = 1.0  # of the input lift for each tote delivered, roughly


class Zones(NamedTuple):
    """A layout on its rack."""

    ends: Ints  # tiers × zones: the last column
    order_shares: Floats


def lay_out(scenario: Scenario, layout: Layout, order_shares: Floats | None = None) -> Zones:
    """The zones' order shares follow from the demand curve unless they are given."""
    ends = scenario.rack.zone_ends(layout)
    return Zones(ends, zone_order_shares(scenario, zone_sizes(ends)) if order_shares is None else order_shares)


def build_plant(scenario: Scenario, zones: Zones) -> Plant:
    """The machines of one aisle."""
    rack, (ends, shares) = scenario.rack, zones
    widths = zone_widths(ends)
    sizes = widths.sum(axis=0)
    zone_odds = np.pad(np.cumsum(widths * (shares / sizes), axis=1), ((0, 0), (1, 0)))
    tier_odds = np.cumsum(zone_odds[:, -1])
    tier_odds /= tier_odds[-1]
    zone_odds /= np.maximum(zone_odds[:, -1:], 1e-300)
    slices = 8 << rack.tiers.bit_length()  # a power of two, so that u·slices is exact
    storing, fetching = (extra.slices(SLICES) if rack.depth > 1 else np.zeros(1) for extra in handling(scenario)[:2])
    return Plant(
        tier_odds=tier_odds,
        tier_guide=np.searchsorted(tier_odds, np.arange(slices) / slices, side="right").astype(np.int64),
        zone_odds=zone_odds,
        zone_scale=widths / np.maximum(np.diff(zone_odds, axis=1), 1e-300),
        zone_ends=np.pad(ends, ((0, 0), (1, 0))),
        lift_legs=lift_rides(scenario) + scenario.lift.transfer_time / 2,
        lift_hops=lift_hops(scenario) + scenario.lift.transfer_time / 2,
        lift_handling=scenario.lift.transfer_time / 2,
        lift_totes=scenario.lift.totes,
        shuttle_rides=shuttle_rides(scenario),
        shuttle_transfer=float(scenario.shuttle.transfer_time),
        deep=rack.depth > 1,
        storing=storing,
        fetching=fetching,
        dual=scenario.shuttle.cycle == "dual",
        buffers=np.array(rack.buffers, dtype=np.int64),
        halt=np.zeros(1, dtype=np.int64),
    )


def replicate(rig: Rig, cycles: int, seed: tuple[int, ...], samples: int = 0) -> State:
    """One run from an empty aisle. The same seed gives every layout the same random numbers."""
    tiers, zones = rig.plant.zone_scale.shape
    seeds = np.random.SeedSequence(seed).generate_state(tiers + 2, np.uint64).astype(np.uint64)
    state = State(
        streams=np.insert(seeds[:-1], tiers, seeds[-1]),
        tiers=np.zeros((tiers, 3), dtype=np.int64),
        heap_times=np.full(tiers + 2, np.inf),
        heap_tiers=np.zeros(tiers + 2, dtype=np.int64),
        calls=np.empty(rig.most_calls, dtype=np.int16),
        tally=np.zeros((tiers, 6)),
        totals=np.zeros(len(TOTALS)),
        delivered=np.zeros(zones),
        arrival_samples=np.zeros((samples, 2)),
        ride_samples=np.zeros((samples, 3), dtype=np.int64),
    )
    with np.errstate(over="ignore"):  # with the JIT off, NumPy warns of the generator's wrap-around
        rig.loop(rig.plant, state, rig.warm_up, cycles)
    return state

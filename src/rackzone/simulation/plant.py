"""Set a layout up for the event loop, and run it once."""

import numpy as np

from rackzone.model.motion import lift_rides, shuttle_rides
from rackzone.model.tables import Floats
from rackzone.simulation.engine import Plant, State, run
from rackzone.values.demand import zone_order_shares
from rackzone.values.layout import Layout, zone_widths
from rackzone.values.scenario import LiftPolicy, Scenario


def build_plant(scenario: Scenario, layout: Layout, policy: LiftPolicy, order_shares: Floats | None = None) -> Plant:
    """The zones' order shares follow from the demand curve unless they are given."""
    rack = scenario.rack
    ends = layout.ends(rack.tiers, rack.columns)
    widths = zone_widths(ends)
    sizes = widths.sum(axis=0)
    shares = zone_order_shares(scenario.demand, sizes) if order_shares is None else order_shares
    zone_odds = np.pad(np.cumsum(widths * (shares / sizes), axis=1), ((0, 0), (1, 0)))
    tier_odds = np.cumsum(zone_odds[:, -1])
    tier_odds /= tier_odds[-1]
    zone_odds /= np.maximum(zone_odds[:, -1:], 1e-300)
    slices = 8 << rack.tiers.bit_length()  # a power of two, so that u·slices is exact
    return Plant(
        tier_odds=tier_odds,
        tier_guide=np.searchsorted(tier_odds, np.arange(slices) / slices, side="right").astype(np.int64),
        zone_odds=zone_odds,
        zone_scale=widths / np.maximum(np.diff(zone_odds, axis=1), 1e-300),
        zone_ends=np.pad(ends, ((0, 0), (1, 0))),
        lift_legs=lift_rides(scenario) + scenario.lift.transfer_time / 2,
        unloading_time=scenario.lift.transfer_time / 2 if policy == "wait" else 0.0,
        shuttle_rides=shuttle_rides(scenario),
        shuttle_transfer=float(scenario.shuttle.transfer_time),
        dual=scenario.shuttle.cycle == "dual",
        buffers=np.array(rack.buffers, dtype=np.int64),
        waits=policy == "wait",
        halt=np.zeros(1, dtype=np.int64),
    )


def warm_up_cycles(plant: Plant) -> int:
    """Enough to turn every buffer place over many times."""
    return min(100 + 25 * int((plant.buffers + 1).sum()), 500_000)


def replicate(plant: Plant, cycles: int, seed: tuple[int, ...], samples: int = 0) -> State:
    """One run from an empty aisle. The same seed gives every layout the same random numbers."""
    tiers, zones = plant.zone_scale.shape
    state = State(
        streams=np.random.SeedSequence(seed).generate_state(tiers + 1, np.uint64).astype(np.uint64),
        tiers=np.zeros((tiers, 3), dtype=np.int64),
        heap_times=np.full(tiers + 2, np.inf),
        heap_tiers=np.zeros(tiers + 2, dtype=np.int64),
        calls=np.empty(int(plant.buffers.sum()) + tiers, dtype=np.int16),
        tally=np.zeros((tiers, 6)),
        totals=np.zeros(5),
        delivered=np.zeros(zones),
        arrival_samples=np.zeros((samples, 2)),
        ride_samples=np.zeros((samples, 3), dtype=np.int64),
    )
    with np.errstate(over="ignore"):  # with the JIT off, NumPy warns of the generator's wrap-around
        run(plant, state, warm_up_cycles(plant), cycles)
    return state


def trips_per_cycle(plant: Plant) -> float:
    """Roughly how often the input lift rides for each tote that is delivered."""
    if plant.waits:
        return 1.0
    shares, odds = np.diff(plant.tier_odds, prepend=0.0), np.diff(plant.zone_odds, axis=1)
    middles = (plant.zone_ends[:, :-1] + plant.zone_ends[:, 1:] + 1) // 2
    service = 3 * (odds * plant.shuttle_rides[middles]).sum(axis=1) + 2 * plant.shuttle_transfer
    cycle = 2 * float(shares @ plant.lift_legs)
    return 1 / float(np.minimum(shares, cycle / np.maximum(service, 1e-300)).sum())

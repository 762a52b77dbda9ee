"""Compiled moves for free shapes: one tier takes columns of a zone from another, so sizes never change."""

import math
from typing import NamedTuple

from rackzone.model.rectangles import BUFFER, HOUR, SCV, SERVICE, SHARE, SINGLES, TIERS, Flow, Scratch, flow_of
from rackzone.model.service import service_moments, single_trips, tier_layers
from rackzone.model.tables import Aisle
from rackzone.policies.policy import Margins
from rackzone.runtime.jit import inline_kernel, kernel
from rackzone.runtime.pointers import KernelPointer, call
from rackzone.values.arrays import Floats, Ints


class AisleState(NamedTuple):
    """The aisle as a whole, which a single swap hardly changes."""

    throughput: float
    flow: Flow
    price: float  # what a second of lift cycle costs, in the unit of a tier's worth
    tier_worth: KernelPointer


@inline_kernel
def _describe(aisle: Aisle, ends: Ints, steps: Floats, tier: int, area: Floats) -> None:
    """Fill the tier's row."""
    layers = tier_layers(aisle.rides, ends[tier], steps)
    area[SHARE], area[SERVICE], area[SCV] = service_moments(layers, aisle.rides)
    area[TIERS], area[BUFFER], area[SINGLES] = 1, aisle.buffers[tier], single_trips(layers, aisle.rides)


@inline_kernel
def _from_floor(aisle: Aisle, tier: int) -> int:
    """A rectangle that grows over a tier gets a new lowest one, or else a new highest."""
    lowest = int(aisle.lowest[tier + 1])
    return lowest if lowest < aisle.lowest[tier] else lowest + tier


@inline_kernel
def _mean_hop(aisle: Aisle, areas: Floats, tier: int) -> float:
    """The lift's ride from this tier to one drawn by order share."""
    pairs, start, hop = aisle.lift_pairs, _from_floor(aisle, tier), 0.0
    for other in range(aisle.tiers):
        apart = abs(_from_floor(aisle, other) - start)
        if apart > 0:
            hop += areas[other, SHARE] * (pairs[apart + 1] - 2 * pairs[apart] + pairs[apart - 1])
    return hop


@kernel
def assess(
    aisle: Aisle, ends: Ints, steps: Floats, scratch: Scratch, screen: KernelPointer, margins: Margins, costs: Floats
) -> AisleState:
    """From all tiers. `costs` gets the seconds that a tier adds to the lift's cycle, per share of the orders."""
    areas, mean_ride, mean_hop = scratch.areas, 0.0, 0.0
    for tier in range(aisle.tiers):
        _describe(aisle, ends, steps, tier, areas[tier])
    for tier in range(aisle.tiers):
        ride = aisle.lift_rides[tier + 1] - aisle.lift_rides[tier]
        hop = _mean_hop(aisle, areas, tier) if aisle.two_totes else ride
        costs[tier] = ride + hop
        mean_ride, mean_hop = mean_ride + areas[tier, SHARE] * ride, mean_hop + areas[tier, SHARE] * hop
    flow = flow_of(aisle, mean_ride, mean_hop)
    throughput = call(screen, (areas, aisle.tiers, flow, scratch.queue))
    flow = Flow(flow.cycle, flow.lone_cycle, flow.open_totes, throughput / HOUR)
    price = call(margins.lift_price, (areas, aisle.tiers, flow, scratch.queue))
    return AisleState(throughput, flow, price, margins.tier_worth)


@kernel
def _worth(
    aisle: Aisle, ends: Ints, steps: Floats, tier: int, scratch: Scratch, now: AisleState, costs: Floats
) -> float:
    """What a tier contributes, less its cost in lift time."""
    _describe(aisle, ends, steps, tier, scratch.areas[tier])
    cost = now.price * costs[tier] * scratch.areas[tier, SHARE]
    return call(now.tier_worth, (scratch.areas, tier, now.flow, scratch.queue)) - cost


@kernel
def swap(
    aisle: Aisle,
    ends: Ints,
    steps: Floats,
    scratch: Scratch,
    now: AisleState,
    costs: Floats,
    gains: Floats,
    plan: tuple[int, int, int, int],
) -> int:
    """Make the best swaps of `width` columns at one zone's boundary, up to `most`, and count them.

    `gains` holds what each tier gains by giving and by taking. A swap re-evaluates its two tiers only.
    """
    zone, width, bay, most = plan
    giver = taker = -1
    for done in range(most):
        for tier in range(aisle.tiers):
            if done == 0 or tier in (giver, taker):
                end, worth = ends[tier, zone], _worth(aisle, ends, steps, tier, scratch, now, costs)
                for side in range(2):
                    ends[tier, zone] = end + (2 * side - 1) * width
                    fits = (ends[tier, zone - 1] if zone else 0) <= ends[tier, zone] <= ends[tier, zone + 1]
                    fits = fits and end % bay == 0  # or it ends with the rack's short last bay
                    gains[side, tier] = (
                        _worth(aisle, ends, steps, tier, scratch, now, costs) - worth if fits else -math.inf
                    )
                ends[tier, zone] = end
        best, giver, taker = 1e-11 * now.flow.rate, -1, -1
        best_giver = best_taker = 0  # among the tiers below
        for tier in range(1, aisle.tiers):
            for gives, takes in ((best_giver, tier), (tier, best_taker)):
                if gains[0, gives] + gains[1, takes] > best:
                    best, giver, taker = gains[0, gives] + gains[1, takes], gives, takes
            best_giver = tier if gains[0, tier] > gains[0, best_giver] else best_giver
            best_taker = tier if gains[1, tier] > gains[1, best_taker] else best_taker
        if giver < 0:
            return done
        ends[giver, zone] -= width
        ends[taker, zone] += width
    return most

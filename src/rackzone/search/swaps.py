"""Compiled moves for free shapes: one tier takes columns of a zone from another, so sizes never change."""

import math
from typing import NamedTuple

from rackzone.model.rectangles import BUFFER, HOUR, SCV, SERVICE, SHARE, TIERS, Flow, Scratch
from rackzone.model.service import tier_service
from rackzone.model.tables import Aisle, Floats, Ints
from rackzone.policies.policy import Margins
from rackzone.runtime.jit import inline_kernel, kernel
from rackzone.runtime.plugs import Plug, call


class Standing(NamedTuple):
    """The aisle as a whole, which a single swap hardly changes."""

    throughput: float
    flow: Flow
    price: float  # what a second of lift cycle costs, in the unit of a tier's worth
    tier_worth: Plug


@inline_kernel
def _describe(aisle: Aisle, ends: Ints, steps: Floats, tier: int, area: Floats) -> float:
    """Fill the tier's row, and return the seconds that it adds to the lift's cycle."""
    area[SHARE], area[SERVICE], area[SCV] = tier_service(aisle.rides, ends[tier], steps)
    area[TIERS], area[BUFFER] = 1, aisle.buffers[tier]
    seconds: float = 2 * area[SHARE] * (aisle.lift_rides[tier + 1] - aisle.lift_rides[tier])
    return seconds


@kernel
def assess(aisle: Aisle, ends: Ints, steps: Floats, scratch: Scratch, screen: Plug, margins: Margins) -> Standing:
    """From all tiers."""
    areas, cycle = scratch.areas, aisle.lift_transfer_time
    for tier in range(aisle.tiers):
        cycle += _describe(aisle, ends, steps, tier, areas[tier])
    throughput = call(screen, (areas, aisle.tiers, Flow(cycle, 0.0), scratch.queue))
    flow = Flow(cycle, throughput / HOUR)
    return Standing(
        throughput, flow, call(margins.lift_price, (areas, aisle.tiers, flow, scratch.queue)), margins.tier_worth
    )


@kernel
def _worth(aisle: Aisle, ends: Ints, steps: Floats, tier: int, scratch: Scratch, now: Standing) -> float:
    """What a tier contributes, less its cost in lift time."""
    cost = now.price * _describe(aisle, ends, steps, tier, scratch.areas[tier])
    return call(now.tier_worth, (scratch.areas, tier, now.flow, scratch.queue)) - cost


@kernel
def swap(
    aisle: Aisle,
    ends: Ints,
    steps: Floats,
    scratch: Scratch,
    now: Standing,
    gains: Floats,
    plan: tuple[int, int, int],
) -> int:
    """Make the best swaps of `width` columns at one zone's boundary, up to `most`, and count them.

    `gains` holds what each tier gains by giving and by taking. A swap re-evaluates its two tiers only.
    """
    zone, width, most = plan
    giver = taker = -1
    for done in range(most):
        for tier in range(aisle.tiers):
            if done == 0 or tier in (giver, taker):
                end, worth = ends[tier, zone], _worth(aisle, ends, steps, tier, scratch, now)
                for side in range(2):
                    ends[tier, zone] = end + (2 * side - 1) * width
                    fits = (ends[tier, zone - 1] if zone else 0) <= ends[tier, zone] <= ends[tier, zone + 1]
                    gains[side, tier] = _worth(aisle, ends, steps, tier, scratch, now) - worth if fits else -math.inf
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

"""Compiled moves for free shapes: one tier takes columns of a zone from another, so sizes never change."""

import math
from typing import NamedTuple

import numpy as np

from rackzone.model.rectangles import HOUR, SHARE, Flow, Scratch
from rackzone.model.scoring import run_on_areas
from rackzone.model.tables import Aisle
from rackzone.model.tiers import describe_tier, describe_tiers
from rackzone.policies.policy import Policy
from rackzone.runtime.jit import kernel
from rackzone.runtime.pointers import KernelPointer, call
from rackzone.search.space import Space
from rackzone.values.arrays import Floats, Ints


class AisleState(NamedTuple):
    """The aisle as a whole, which a single swap hardly changes."""

    throughput: float
    flow: Flow
    price: float  # what a second of lift cycle costs, in the unit of a tier's worth
    costs: Floats  # the seconds that each tier adds to the lift's cycle, per share of the orders
    tier_worth: KernelPointer


def assess(aisle: Aisle, ends: Ints, steps: Floats, scratch: Scratch, policy: Policy) -> AisleState:
    """Work out all tiers, and from them the aisle."""
    rows, costs = scratch.areas[: aisle.tiers], np.zeros(aisle.tiers)
    flow = describe_tiers(aisle, ends, steps, rows, costs, np.zeros(len(aisle.station_columns)))
    throughput = run_on_areas(policy.estimate_pointer(), rows, flow, scratch.queue)
    flow = flow._replace(rate=throughput / HOUR)
    tier_worth, lift_price = policy.margin_pointers()
    return AisleState(throughput, flow, run_on_areas(lift_price, rows, flow, scratch.queue), costs, tier_worth)


@kernel
def _worth(aisle: Aisle, ends: Ints, steps: Floats, tier: int, scratch: Scratch, now: AisleState) -> float:
    """What a tier contributes, less its cost in lift time."""
    describe_tier(aisle, ends, steps, tier, scratch.areas[tier])
    cost = now.price * now.costs[tier] * scratch.areas[tier, SHARE]
    return call(now.tier_worth, (scratch.areas, tier, now.flow, scratch.queue)) - cost


@kernel
def swap(
    aisle: Aisle,
    space: Space,
    ends: Ints,
    steps: Floats,
    scratch: Scratch,
    now: AisleState,
    gains: Floats,
    plan: tuple[int, int, int],
) -> int:
    """Make the best swaps of `width` columns at one zone's boundary, up to `most`, and count them.

    `plan` is (zone, width, most). `gains` holds what each tier gains by giving and by taking.
    A swap re-evaluates its two tiers only.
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
                    fits = fits and space.lengths[space.steps[ends[tier, zone]]] == ends[tier, zone]  # whole bays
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

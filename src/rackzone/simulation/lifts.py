"""The lifts' cycles. The input lift goes where the policy sends it; the output lift serves its calls in turn."""

import math

from rackzone.runtime.jit import inline_kernel
from rackzone.simulation.machines import HOLDING, IDLE, NO_TIER, Machines
from rackzone.simulation.records import Record
from rackzone.values.arrays import Floats


@inline_kernel
def load_input(machines: Machines, target: int) -> bool:
    """Take a tote for this tier aboard, or find none with NO_TIER. True if there is room for one more."""
    lift = machines.input_lift
    if lift.target != NO_TIER:
        lift.second_target = target
        return False
    if target == NO_TIER:
        lift.next_at = math.inf
        return False
    lift.target, lift.home_at = target, lift.next_at
    lift.next_at = lift.due_at = lift.next_at + machines.tiers[target].lift_leg + lift.handling
    return bool(lift.capacity == 2)


@inline_kernel
def unload_input(machines: Machines, refused: bool) -> None:
    """The first tote is off the lift, which goes on to the second's tier or rides back."""
    lift, totals = machines.input_lift, machines.totals
    tier, now = machines.tiers[lift.target], totals.now
    _note_arrival(machines.arrival_samples, totals, tier, lift.target, lift.due_at)
    tier.refusals += refused | (now > lift.due_at)
    totals.blocked += now - max(lift.due_at, totals.started)
    if lift.second_target == NO_TIER:
        lift.next_at = lift.home_at = now + tier.lift_leg - lift.handling
    else:
        lift.next_at = lift.due_at = now + machines.lift_hops[abs(lift.second_target - lift.target)]
    lift.target, lift.second_target = lift.second_target, NO_TIER


@inline_kernel
def _note_arrival(samples: Floats, totals: Record, tier: Record, number: int, time: float) -> None:
    taken = totals.arrival_samples
    if taken < len(samples) and tier.last_arrival > 0:
        samples[taken, 0], samples[taken, 1] = number + 1, time - tier.last_arrival
        totals.arrival_samples += 1
    tier.arrivals += 1
    tier.last_arrival = time


@inline_kernel
def call_output(machines: Machines, number: int) -> None:
    """A shuttle hands its tote over. Without a buffer, it holds the tote until the lift comes."""
    lift, tier, calls = machines.output_lift, machines.tiers[number], machines.calls
    tier.finished += 1
    tier.shuttle = IDLE if tier.buffers > 0 else HOLDING
    place = lift.first_call + lift.calls
    calls[place if place < len(calls) else place - len(calls)] = number
    lift.next_at = lift.next_at if lift.calls else max(machines.totals.now, lift.home_at) + tier.lift_leg
    lift.calls += 1


@inline_kernel
def load_output(machines: Machines) -> tuple[int, bool]:
    """The lift has its first call's tote. Gives the tier, and whether its shuttle can now hand over."""
    lift, calls, now = machines.output_lift, machines.calls, machines.totals.now
    number = int(calls[lift.first_call])
    tier = machines.tiers[number]
    lift.first_call = lift.first_call + 1 if lift.first_call + 1 < len(calls) else 0
    lift.calls -= 1
    following = calls[lift.first_call] if lift.calls else number
    next_leg, goes_on = machines.tiers[following].lift_leg, lift.capacity == 2 and lift.calls > 0 and not lift.half_full
    if goes_on:
        lift.next_at = now + machines.lift_hops[abs(following - number)]
        lift.home_at = lift.next_at + next_leg
    else:
        lift.home_at = now + tier.lift_leg
        lift.next_at = lift.home_at + next_leg if lift.calls else math.inf
    machines.totals.output_busy += 0.0 if lift.half_full else tier.lift_leg + lift.home_at - now
    lift.half_full = goes_on
    tier.finished -= 1
    if tier.buffers == 0:
        tier.shuttle = IDLE
    return number, tier.shuttle == HOLDING

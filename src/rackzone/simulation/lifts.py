"""The lifts' cycles. All lifts are alike, and differ only in whether they carry totes in, out or both ways.

A full cycle loads totes at the I/O point, unloads them at their tiers, collects the oldest calls of the lift's station
and rides down. An input lift leaves out the collecting, and an output lift the loading.
"""

import math

from rackzone.runtime.jit import inline_kernel
from rackzone.simulation.machines import (
    BRINGING,
    COLLECTING,
    HOLDING,
    IDLE,
    NO_TIER,
    PARKED,
    RETURNING,
    Index,
    Machines,
)
from rackzone.simulation.queues import is_empty, pop, push
from rackzone.simulation.records import Record
from rackzone.values.arrays import Floats


@inline_kernel
def dock_at(machines: Machines, lift: Record, tier: int) -> Index:
    """The number of the dock at which a lift meets a tier."""
    return Index(Index(tier) * Index(len(machines.calls)) + lift.station)


@inline_kernel
def _leave_home(machines: Machines, lift: Record) -> float:
    """When the lift sets out from the I/O point: now, or as soon as it is there."""
    start: float = max(machines.totals.now, lift.home_at)
    lift.stood += start - max(lift.home_at, machines.totals.started)
    lift.home_at = start
    return start


@inline_kernel
def load(machines: Machines, lift: Record, tier: int) -> bool:
    """Take a tote for this tier aboard at the I/O point. Returns whether there is room for another."""
    if lift.task == BRINGING:
        lift.second_target = tier
        return False
    lift.task, lift.target = BRINGING, tier
    lift.next_at = lift.due_at = _leave_home(machines, lift) + machines.tiers[Index(tier)].lift_leg + lift.handling
    return bool(lift.capacity == 2)


@inline_kernel
def unload(machines: Machines, lift: Record, turned_away: bool) -> None:
    """A tote is off the lift. The lift goes on to its second tote's tier, or to a call, or else rides down."""
    totals = machines.totals
    tier, now = machines.tiers[Index(lift.target)], totals.now
    _note_arrival(machines.arrival_samples, totals, tier, lift.target, lift.due_at)
    tier.refusals += turned_away | (now > lift.due_at)
    held_up = now - max(lift.due_at, totals.started)
    lift.stood += held_up
    lift.blocked += held_up
    lift.carried += not turned_away
    if lift.second_target != NO_TIER:
        lift.next_at = lift.due_at = now + machines.lift_hops[abs(lift.second_target - lift.target)]
        lift.task, lift.target, lift.second_target = BRINGING, lift.second_target, NO_TIER
    elif has_call(machines, lift):
        _go_on_to_call(machines, lift)
    else:
        lift.task = RETURNING
        lift.next_at = lift.home_at = now + tier.lift_leg - lift.handling


@inline_kernel
def _note_arrival(samples: Floats, totals: Record, tier: Record, number: int, time: float) -> None:
    taken = totals.arrival_samples
    if taken < len(samples) and tier.last_arrival > 0:
        samples[taken, 0], samples[taken, 1] = number + 1, time - tier.last_arrival
        totals.arrival_samples += 1
    tier.arrivals += 1
    tier.last_arrival = time


@inline_kernel
def has_call(machines: Machines, lift: Record) -> bool:
    """Whether a tote waits on some tier for this lift to collect it."""
    return bool(lift.carries_out and not is_empty(machines.calls[lift.station]))


@inline_kernel
def set_out_to_call(machines: Machines, lift: Record) -> None:
    """Send an empty lift from the I/O point to its station's oldest call."""
    lift.task, lift.target = COLLECTING, pop(machines.calls[lift.station], machines.cells)
    lift.next_at = _leave_home(machines, lift) + machines.tiers[Index(lift.target)].lift_leg


@inline_kernel
def _go_on_to_call(machines: Machines, lift: Record) -> None:
    """The same from the tier at which the lift stands."""
    tier = pop(machines.calls[lift.station], machines.cells)
    lift.next_at = machines.totals.now + machines.lift_hops[abs(tier - lift.target)]
    lift.task, lift.target = COLLECTING, tier


@inline_kernel
def park(lift: Record) -> None:
    """The lift has nothing to do at the I/O point."""
    lift.task, lift.next_at = PARKED, math.inf


@inline_kernel
def call_lift(machines: Machines, number: int) -> None:
    """A tier's shuttle hands its tote over. Without a buffer, it holds the tote until a lift comes.

    If lifts are parked at that station, the one that has waited longest sets out.
    """
    tier, lifts = machines.tiers[Index(number)], machines.lifts
    dock = machines.docks[tier.dock]
    dock.finished += 1
    tier.shuttle = IDLE if dock.buffer_places > 0 else HOLDING
    push(machines.calls[dock.station], machines.cells, number)
    chosen, since = 0, math.inf
    for each in range(len(lifts)):
        lift = lifts[each]
        is_free = (lift.task == PARKED) & lift.carries_out & (lift.station == dock.station)  # & spares branches
        parked_at = lift.home_at if is_free else math.inf
        chosen, since = each if parked_at < since else chosen, min(parked_at, since)
    if since < math.inf:
        set_out_to_call(machines, lifts[Index(chosen)])


@inline_kernel
def collect(machines: Machines, lift: Record) -> bool:
    """The lift has loaded a tote at its tier, and `lift.home_at` becomes the time of that tote's delivery.

    Returns whether the tier's shuttle can now hand over a tote that it holds.
    """
    tier, number = machines.tiers[Index(lift.target)], dock_at(machines, lift, lift.target)
    lift.collected += 1
    lift.carried += 1
    if lift.collected < lift.capacity and has_call(machines, lift):
        _go_on_to_call(machines, lift)
        lift.home_at = lift.next_at + machines.tiers[Index(lift.target)].lift_leg
    else:
        lift.task, lift.collected = RETURNING, 0
        lift.next_at = lift.home_at = machines.totals.now + tier.lift_leg
    dock = machines.docks[number]
    dock.finished -= 1
    if dock.buffer_places == 0:
        tier.shuttle = IDLE
    return bool((tier.shuttle == HOLDING) & (tier.dock == number))

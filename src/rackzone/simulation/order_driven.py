"""The flow of totes in an aisle that releases lines against a limit: each open tote is followed out and in again."""

import math
from typing import NamedTuple

import numpy as np

from rackzone.runtime.jit import inline_kernel, kernel
from rackzone.simulation.lanes import Lanes, close, put, reserve_place, reserve_place_again, reserve_tote, take
from rackzone.simulation.lines import Lines, close_line, take_line
from rackzone.simulation.loop import ToteFlow
from rackzone.simulation.machines import Machines
from rackzone.simulation.occupancy import Occupancy, add, draw_tier, offer
from rackzone.simulation.queues import NONE, QUEUE, Member, join, leave
from rackzone.simulation.records import Record, Records, record, table, uniform
from rackzone.simulation.shuttles import has_room, reach_deep, set_out, tour
from rackzone.values.arrays import Floats

CLOSED, RETURNING, ABOARD = range(3)  # the aisle's queues: not open, waiting for the input lift, and on it
ORDERED, INBOUND, STORING, FETCHING, OUTBOUND = TIER_QUEUES = range(5)  # a tier's; the shuttle's jobs hold one tote

_TOTE = record(
    time=float,  # of its line's release; from the output lift on, of its delivery
    tier=int,  # to which it is sent back
    lane=int,  # these three: see lanes.py
    place=int,
    lane_mate=Member,
    zone=int,
    line=Member,
    behind=Member,
)


class Dispatcher(NamedTuple):
    """What the controller of an order-driven aisle knows. It has a record for each tote that may be open."""

    lines: Lines
    rack: Occupancy
    totes: Records
    queues: Records
    tier_queues: Records  # tiers × TIER_QUEUES


def idle_dispatcher(lines: Lines, rack: Occupancy, open_totes: int) -> Dispatcher:
    """No tote is open."""
    totes, queues = table(_TOTE, open_totes + 1), table(QUEUE, 3)
    totes["behind"][1:-1], queues[CLOSED] = np.arange(2, open_totes + 1), (1, open_totes)
    return Dispatcher(lines, rack, totes, queues, table(QUEUE, (len(rack.stretches), len(TIER_QUEUES))))


@inline_kernel
def _release_at(machines: Machines, control: Dispatcher) -> float:
    """A line for a zone whose totes are all open holds back those behind it."""
    if control.queues[CLOSED].first == NONE:
        return math.inf
    line = control.lines.lines[control.lines.source.first]
    return max(line.arrives_at, machines.totals.now) if control.rack.stored[line.zone, 1] > 0 else math.inf


@inline_kernel
def _release(machines: Machines, control: Dispatcher) -> int:
    """The line reserves a random stored tote of its zone."""
    line, zone = take_line(control.lines)
    tier = draw_tier(control.rack.stored, zone, uniform(control.lines.source))
    if line != NONE:
        add(control.rack.stored, zone, tier, -1)
        number = leave(control.queues[CLOSED], control.totes)
        tote = control.totes[number]
        tote.line, tote.zone, tote.time = line, zone, machines.totals.now
        _order(control.rack.lanes, control.rack.stretches[tier, zone], control.totes, number, machines.tiers[tier])
        join(control.tier_queues[tier, ORDERED], control.totes, number)
    return tier


@inline_kernel
def _order(lanes: Lanes | None, stretch: Record, totes: Records, number: int, tier: Record) -> None:
    if lanes is not None:
        reserve_tote(lanes, stretch, totes, number, tier)


@inline_kernel
def _keep_place(lanes: Lanes | None, stretch: Record, tote: Record, tier: Record) -> None:
    stretch.room -= 1
    if lanes is not None:
        reserve_place(lanes, stretch, tote, tier)
    else:
        stretch.with_room = min(stretch.room, stretch.lanes)


@inline_kernel
def _visit(
    lanes: Lanes | None, depth_times: Floats, stretch: Record, tier: Record, totes: Records, number: int, fetches: bool
) -> tuple[int, float]:
    """Take an open tote out of its stretch, or put it there. Gives the column, and the extra seconds."""
    stretch.room += fetches
    if lanes is not None:
        return take(lanes, stretch, totes, number, tier) if fetches else put(lanes, stretch, totes, number)
    stretch.with_room = min(stretch.room, stretch.lanes)
    column = stretch.start + 1 + int(uniform(tier) * stretch.width)
    return column, reach_deep(depth_times, tier, totes[number].zone, fetches)


@inline_kernel
def send_to(machines: Machines, control: Dispatcher, number: int) -> None:
    """Put the first tote at the I/O point on the input lift, and reserve a lane and a buffer place on this tier."""
    first, tier, rack = leave(control.queues[RETURNING], control.totes), machines.tiers[number], control.rack
    tote, totals = control.totes[first], machines.totals
    home_since = max(machines.input_lift.home_at, totals.started)
    totals.starved += max(tote.time - home_since, 0.0)
    totals.blocked += totals.now - max(tote.time, home_since)
    stretch = rack.stretches[number, tote.zone]
    tote.tier = number
    _keep_place(rack.lanes, stretch, tote, tier)
    stretch.arrivals += 1
    tier.waiting += 1
    offer(rack.offered, rack.stretches, number, has_room(tier))
    join(control.queues[ABOARD], control.totes, first)


@inline_kernel
def _receive(machines: Machines, control: Dispatcher, tier: int) -> None:
    join(control.tier_queues[tier, INBOUND], control.totes, leave(control.queues[ABOARD], control.totes))


@inline_kernel
def _dispatch(machines: Machines, control: Dispatcher, number: int) -> None:
    """The oldest tote to store and the oldest to fetch. Without a buffer, a shuttle waits for a tote on its way."""
    tier, queues, totes, rack = machines.tiers[number], control.tier_queues, control.totes, control.rack
    if ((queues[number, ORDERED].first | queues[number, INBOUND].first) == NONE) & (tier.buffers > 0):
        return
    stored, fetched = leave(queues[number, INBOUND], totes), NONE
    if machines.shuttles.dual if stored != NONE else tier.buffers > 0 or tier.waiting == 0:
        fetched = leave(queues[number, ORDERED], totes)
    store, fetch, seconds, depth_times = 0, 0, 0.0, machines.depth_times
    if stored != NONE:
        tier.waiting -= 1
        stretch = rack.stretches[number, totes[stored].zone]
        store, seconds = _visit(rack.lanes, depth_times, stretch, tier, totes, stored, False)
    if fetched != NONE:
        stretch = rack.stretches[number, totes[fetched].zone]
        fetch, extra = _visit(rack.lanes, depth_times, stretch, tier, totes, fetched, True)
        seconds += extra
    jobs = (stored != NONE) + (fetched != NONE)
    if jobs > 0:
        queues[number, STORING].first, queues[number, FETCHING].first = stored, fetched
        seconds += tour(machines.shuttle_rides, store, fetch) + jobs * machines.shuttles.transfer_time
        set_out(machines, number, seconds, store, fetch)
    offer(rack.offered, rack.stretches, number, has_room(tier))


@inline_kernel
def _come_back(machines: Machines, control: Dispatcher, tier: int) -> bool:
    queues, totes = control.tier_queues, control.totes
    stored, fetched = queues[tier, STORING].first, queues[tier, FETCHING].first
    if stored != NONE:
        queues[tier, STORING].first = NONE
        add(control.rack.stored, totes[stored].zone, tier, 1)
        close(control.rack.lanes, control.rack.stretches[tier, totes[stored].zone], totes, stored)
        close_line(control.lines, totes[stored].line)
        join(control.queues[CLOSED], totes, stored)
    if fetched != NONE:
        join(queues[tier, OUTBOUND], totes, fetched)
    return bool(fetched != NONE)


@inline_kernel
def _deliver(machines: Machines, control: Dispatcher, tier: int) -> None:
    number, delivered_at = leave(control.tier_queues[tier, OUTBOUND], control.totes), machines.output_lift.home_at
    tote = control.totes[number]
    machines.retrievals[tote.zone] += 1
    machines.totals.lead_times += delivered_at - tote.time
    tote.time = control.lines.lines[tote.line].delivered_at = delivered_at
    join(control.queues[RETURNING], control.totes, number)


@kernel
def reserve_again(control: Dispatcher, lanes: Lanes, random: Record) -> None:
    """Once the lanes are laid out anew, the totes on their way in get places, and then the open ones in them."""
    totes, stretches, tiers = control.totes, control.rack.stretches, len(control.tier_queues)
    for tier in range(tiers + 1):
        number = (control.tier_queues[tier, INBOUND] if tier < tiers else control.queues[ABOARD]).first
        while number != NONE:
            reserve_place_again(lanes, stretches[totes[number].tier, totes[number].zone], totes[number], random)
            number = totes[number].behind
    for tier in range(tiers):
        for queue in (ORDERED, STORING):
            number = control.tier_queues[tier, queue].first
            while number != NONE:
                reserve_tote(lanes, stretches[tier, totes[number].zone], totes, number, random)
                number = totes[number].behind if queue == ORDERED else NONE


ORDER_DRIVEN = ToteFlow(_release_at, _release, _receive, _dispatch, _come_back, _deliver)

"""The flow of totes in an aisle that releases lines against a limit: each open tote is followed out and in again."""

import math
from typing import NamedTuple

import numpy as np

from rackzone.runtime.jit import inline_kernel, kernel
from rackzone.simulation.lanes import Lanes, close, put, reserve_place, reserve_place_again, reserve_tote, take
from rackzone.simulation.lifts import dock_at
from rackzone.simulation.lines import Lines, close_line, take_line
from rackzone.simulation.loop import ToteFlow
from rackzone.simulation.machines import Index, Machines
from rackzone.simulation.occupancy import Occupancy, offer
from rackzone.simulation.queues import NONE, QUEUE, Member, join, join_by_time, leave
from rackzone.simulation.records import Record, Records, record, table, uniform
from rackzone.simulation.shuttles import Trip, change_station, reach_deep, set_out
from rackzone.simulation.trees import add, draw, total
from rackzone.simulation.zones import place_of
from rackzone.values.arrays import Floats

# The aisle's queues: the totes that are not open, those that wait to be taken in again, and those aboard each lift.
CLOSED, AT_IO_POINT, ABOARD = range(3)
# A tier's queues: the totes on order, those in its input buffers, the two jobs of its shuttle, which hold one tote
# each, and those that wait for a lift at each station.
ORDERED, INBOUND, STORING, FETCHING, OUTBOUND = range(5)

_TOTE = record(
    time=float,  # of its line's release; once a lift has collected it, of its delivery
    dock=int,  # which serves the lane that it is in, or is sent to
    zone=int,
    lane=int,  # these three: see lanes.py
    level=int,
    lane_mate=Member,
    line=Member,
    behind=Member,  # these two: see queues.py
    ahead=Member,
)


class Dispatcher(NamedTuple):
    """What the controller of an order-driven aisle knows. It has a record for each tote that may be open."""

    lines: Lines
    rack: Occupancy
    totes: Records
    queues: Records
    tier_queues: Records  # tiers × queues


def idle_dispatcher(machines: Machines, lines: Lines, rack: Occupancy, open_totes: int) -> Dispatcher:
    """The controller at the start of a run, when no tote is open."""
    totes, queues = table(_TOTE, open_totes + 1), table(QUEUE, ABOARD + len(machines.lifts))
    totes["behind"][1:-1], queues[CLOSED] = np.arange(2, open_totes + 1), (1, open_totes)
    return Dispatcher(lines, rack, totes, queues, table(QUEUE, (len(machines.tiers), OUTBOUND + len(machines.calls))))


@inline_kernel
def _release_at(machines: Machines, control: Dispatcher) -> float:
    """A line for a zone whose totes are all open holds back those behind it."""
    if control.queues[CLOSED].first == NONE:
        return math.inf
    line = control.lines.lines[control.lines.source.first]
    return max(line.arrives_at, machines.totals.now) if total(control.rack.stored, line.zone) > 0 else math.inf


@inline_kernel
def _release(machines: Machines, control: Dispatcher) -> int:
    """The line reserves a random stored tote of its zone."""
    line, zone = take_line(control.lines)
    dock = draw(control.rack.stored, zone, uniform(control.lines.source))
    tier = machines.docks[Index(dock)].tier
    if line != NONE:
        add(control.rack.stored, zone, dock, -1)
        number = leave(control.queues[CLOSED], control.totes)
        tote = control.totes[number]
        tote.line, tote.dock, tote.zone, tote.time = line, dock, zone, machines.totals.now
        _order(control.rack.lanes, control.rack.stretches[dock, zone], control.totes, number, machines.tiers[tier])
        join(control.tier_queues[tier, ORDERED], control.totes, number)
    return int(np.int64(tier))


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
    lanes: Lanes | None, control: Dispatcher, depth_times: Floats, tier: Record, number: int, fetches: bool
) -> tuple[int, float]:
    """Take an open tote out of its stretch, or put it there. Returns its place on the rail, and the extra seconds."""
    totes, rack = control.totes, control.rack
    stretch = rack.stretches[Index(totes[number].dock), Index(totes[number].zone)]
    stretch.room += fetches
    if lanes is not None:
        return take(lanes, rack.stretches, rack.stored, totes, number, tier) if fetches else put(lanes, totes, number)
    stretch.with_room = min(stretch.room, stretch.lanes)
    place = place_of(stretch, int(uniform(tier) * stretch.width))
    return place, reach_deep(depth_times, tier, totes[number].zone, fetches)


@inline_kernel
def send_to(machines: Machines, control: Dispatcher, lift: Record, tier: int) -> None:
    """Put the first tote at the I/O point on a lift, and reserve a lane and a buffer place for it on this tier."""
    first, totals, rack = leave(control.queues[AT_IO_POINT], control.totes), machines.totals, control.rack
    tote, dock = control.totes[first], dock_at(machines, lift, tier)
    lift.blocked += totals.now - max(tote.time, lift.home_at, totals.started)
    stretch = rack.stretches[dock, Index(tote.zone)]
    tote.dock = dock
    _keep_place(rack.lanes, stretch, tote, machines.tiers[Index(tier)])
    stretch.arrivals += 1
    machines.docks[dock].waiting += 1
    offer(machines, rack, tote.dock)
    join(control.queues[Index(ABOARD) + lift.number], control.totes, first)


@inline_kernel
def _receive(machines: Machines, control: Dispatcher, lift: Record, tier: int) -> None:
    number = leave(control.queues[Index(ABOARD) + lift.number], control.totes)
    join(control.tier_queues[Index(tier), INBOUND], control.totes, number)


@inline_kernel
def _dispatch(machines: Machines, control: Dispatcher, number: int) -> bool:
    """The shuttle takes its tier's oldest tote to store and its oldest to fetch.

    It first rides empty to the station where the tote to store waits. It ends the trip at the station of the tote that
    it fetches, or else where it began. Without a buffer, it waits for a tote that is on its way.
    """
    tier, docks, totes, rack = machines.tiers[Index(number)], machines.docks, control.totes, control.rack
    queues, start = control.tier_queues[Index(number)], docks[tier.dock]
    if ((queues[ORDERED].first | queues[INBOUND].first) == NONE) & (start.buffer_places > 0):
        return False
    if queues[INBOUND].first != NONE and Index(totes[queues[INBOUND].first].dock) != tier.dock:
        change_station(machines, number, totes[queues[INBOUND].first].dock)
        return True
    stored, fetched = leave(queues[INBOUND], totes), NONE
    if machines.shuttles.dual if stored != NONE else start.buffer_places > 0 or start.waiting == 0:
        fetched = leave(queues[ORDERED], totes)

    store = fetch = start.place
    handling = 0.0
    if stored != NONE:
        start.waiting -= 1
        store, handling = _visit(rack.lanes, control, machines.depth_times, tier, stored, False)
    if fetched != NONE:
        tier.dock = totes[fetched].dock
        fetch, extra = _visit(rack.lanes, control, machines.depth_times, tier, fetched, True)
        handling += extra
    jobs = (stored != NONE) + (fetched != NONE)
    if jobs > 0:
        queues[STORING].first, queues[FETCHING].first = stored, fetched
        trip = Trip(start.place, store, fetch, docks[tier.dock].place)
        set_out(machines, number, trip, handling + jobs * machines.shuttles.transfer_time)
    stations = len(machines.calls)
    for dock in range(number * stations, (number + 1) * stations):
        offer(machines, rack, dock)
    return bool(jobs > 0)


@inline_kernel
def _come_back(machines: Machines, control: Dispatcher, tier: int) -> bool:
    queues, totes = control.tier_queues[Index(tier)], control.totes
    stored, fetched = queues[STORING].first, queues[FETCHING].first
    if stored != NONE:
        queues[STORING].first = NONE
        add(control.rack.stored, totes[stored].zone, totes[stored].dock, 1)
        close(control.rack.lanes, totes, stored)
        close_line(control.lines, totes[stored].line)
        join(control.queues[CLOSED], totes, stored)
    if fetched != NONE:
        join(queues[Index(OUTBOUND) + machines.docks[Index(totes[fetched].dock)].station], totes, fetched)
    return bool(fetched != NONE)


@inline_kernel
def _deliver(machines: Machines, control: Dispatcher, lift: Record, tier: int) -> None:
    """The tote joins the queue at the I/O point now, with the time at which it will be there."""
    number = leave(control.tier_queues[Index(tier), Index(OUTBOUND) + lift.station], control.totes)
    tote = control.totes[number]
    machines.retrievals[Index(tote.zone)] += 1
    machines.totals.lead_times += lift.home_at - tote.time
    tote.time = control.lines.lines[tote.line].delivered_at = lift.home_at
    join_by_time(control.queues[AT_IO_POINT], control.totes, number)


@kernel
def reserve_again(control: Dispatcher, lanes: Lanes, random: Record) -> None:
    """Once the lanes are laid out anew, the totes on their way in get places, and then the open ones in them."""
    totes, stretches, tiers = control.totes, control.rack.stretches, len(control.tier_queues)
    for each in range(tiers + len(control.queues) - ABOARD):
        number = (control.tier_queues[each, INBOUND] if each < tiers else control.queues[ABOARD + each - tiers]).first
        while number != NONE:
            reserve_place_again(lanes, stretches[totes[number].dock, totes[number].zone], totes[number], random)
            number = totes[number].behind
    for tier in range(tiers):
        for queue in (ORDERED, STORING):
            number = control.tier_queues[tier, queue].first
            while number != NONE:
                reserve_tote(lanes, stretches[totes[number].dock, totes[number].zone], totes, number, random)
                number = totes[number].behind if queue == ORDERED else NONE


ORDER_DRIVEN = ToteFlow(_release_at, _release, _receive, _dispatch, _come_back, _deliver)

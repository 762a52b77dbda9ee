"""A controller that releases lines against a limit of open totes, and sends each tote to a tier with room.

The aisle is then a closed network. The estimate is a mean value analysis of it: by Little's law, the throughput is the
one at which the totes held by the shuttles and by the lifts add up to the open ones.
"""

import math
from typing import NamedTuple

import numpy as np

from rackzone.model.ceiling import throughput_ceiling
from rackzone.model.demand_curve import demand_curve
from rackzone.model.depth import packed_fill
from rackzone.model.motion import column_rides, lift_rides
from rackzone.model.rectangles import HOUR, SCV, SERVICE, SHARE, SINGLES, TIERS, Flow
from rackzone.policies.policy import Margins, Policy
from rackzone.runtime.jit import inline_kernel, kernel
from rackzone.simulation.loop import LiftRules, event_loop
from rackzone.simulation.machines import Machines
from rackzone.simulation.occupancy import offer_row
from rackzone.simulation.order_driven import AT_IO_POINT, ORDER_DRIVEN, Dispatcher, send_to
from rackzone.simulation.order_setup import OrderSetup, order_setup
from rackzone.simulation.queues import NONE
from rackzone.simulation.records import Record, uniform
from rackzone.simulation.trees import draw, total
from rackzone.simulation.zones import Zones
from rackzone.values.arrays import Floats
from rackzone.values.scenario import Scenario


class Terms(NamedTuple):
    """The estimate's constants, which all concern the queues at the lifts."""

    lift_queues: float  # their size for one input and one output lift
    stations: float  # they grow as the number of stations to this power
    shared: float  # the factor on them where a lift serves both directions


TERMS = Terms(lift_queues=0.28, stations=0.92, shared=0.49)  # fitted to the simulator by studies/fit_estimates.py

_NEARLY = 1 - 1e-9
_HALVINGS = 26  # of the interval that holds the throughput, which leaves 1.5e-8 of it


@inline_kernel
def _busy(load: float, lone_load: float) -> float:
    """The share of time that a machine works, if jobs that meet share a trip: `load` if all do, `lone_load` if none."""
    return 1 - (1 - load) / (1 + lone_load - load)


@inline_kernel
def _at_tier(area: Floats, rate: float, others: float) -> float:
    """The open totes that one tier holds. A tote that arrives meets only the `others`, a share of all."""
    load, lone_load = rate * area[SHARE] * area[SERVICE], rate * area[SHARE] * area[SINGLES]
    busy, dual = _busy(load, lone_load), lone_load > load * (1 + 1e-9)
    paired = lone_load / (1 + lone_load - load) if dual else 0.0
    riding = 2 * paired * load + (1 - paired) * lone_load
    # Pollaczek and Khinchine's wait. In dual cycles, a storage rides along and adds next to none.
    rest_of_trip = busy * busy / (2 - paired) * (1 + area[SCV]) / 2
    return riding + (1 if dual else 2) * others * rest_of_trip / (1 - load * others)


@inline_kernel
def _relief(flow: Flow) -> float:
    """The share of its even load that the busiest set of lifts keeps.

    A tote goes to whichever lift is idle, so stock drifts to the less busy stations, and their picks follow. That ends
    when all sets are equally busy, or when those stations are full.
    """
    if flow.stations == 1:
        return 1.0
    others = flow.sets * flow.evenness - 1  # the load of all other sets, in units of the busiest one's
    return max(flow.evenness, flow.fill, 1 + others - others / flow.fill)


@inline_kernel
def _queue_factor(terms: Terms, flow: Flow) -> float:
    """The part of the lifts' queues that does not depend on their load."""
    hardware = flow.stations**terms.stations * (terms.shared if flow.shared else 1.0)
    return float(terms.lift_queues * hardware * (flow.open_totes - 1) / math.sqrt(flow.open_totes))


@inline_kernel
def _at_lifts(rate: float, cycle: float, flow: Flow, queue_factor: float) -> float:
    """The open totes at all lifts. Their cycles hardly vary, so the queues stay short until very near the ceiling."""
    relief = _relief(flow)
    load, lone_load = min(rate * cycle * relief, _NEARLY), rate * flow.lone_cycle * relief
    round_trips = rate * flow.lone_cycle * flow.sets * flow.evenness / (1 + flow.shared)
    # A tote is aboard for half a round trip on its way in, and waits for a whole one on its way out.
    return 1.5 * round_trips - queue_factor * _busy(load, lone_load) * math.log(1 - load)


@inline_kernel
def estimate_with(terms: Terms, areas: Floats, count: int, flow: Flow, work: Floats) -> float:
    """Totes an hour, by bisection below the ceilings of the lifts and of every shuttle. It always converges."""
    low, high, others = 0.0, 1 / (flow.cycle * _relief(flow)), 1 - 1 / flow.open_totes
    for i in range(count):
        high = min(high, 1 / (areas[i, SHARE] * areas[i, SERVICE] + 1e-300))
    queue_factor = _queue_factor(terms, flow)
    for _ in range(_HALVINGS):
        rate = (low + high) / 2
        held = _at_lifts(rate, flow.cycle, flow, queue_factor)
        for i in range(count):
            held += areas[i, TIERS] * _at_tier(areas[i], rate, others)
        low, high = (rate, high) if held < flow.open_totes else (low, rate)
    return HOUR * (low + high) / 2


@kernel
def _estimate(areas: Floats, count: int, flow: Flow, work: Floats) -> float:
    return estimate_with(TERMS, areas, count, flow, work)


@kernel
def _totes_spared(areas: Floats, tier: int, flow: Flow, work: Floats) -> float:
    """What a tier is worth: minus the open totes that it holds."""
    if flow.rate * areas[tier, SHARE] * areas[tier, SERVICE] > 1:
        return -math.inf
    return -_at_tier(areas[tier], flow.rate, 1 - 1 / flow.open_totes)


@kernel
def _lift_price(areas: Floats, count: int, flow: Flow, work: Floats) -> float:
    """The open totes that the lifts hold more for each second more of lift cycle."""
    quicker, factor = flow.cycle * (1 - 1e-4), _queue_factor(TERMS, flow)
    queueing = _at_lifts(flow.rate, flow.cycle, flow, factor) - _at_lifts(flow.rate, quicker, flow, factor)
    return 1.5 * flow.rate * flow.sets * flow.evenness / (1 + flow.shared) + queueing / (flow.cycle - quicker)


@inline_kernel
def _once_it_has_a_lane(machines: Machines, control: Dispatcher, lift: Record) -> float:
    """When the first tote of the queue is at the I/O point, if this lift's station has room for it."""
    first = control.queues[AT_IO_POINT].first
    tote = control.totes[first]
    if first == NONE or total(control.rack.offered, offer_row(control.rack, lift.station, tote.zone)) == 0:
        return math.inf
    return float(max(machines.totals.now, tote.time))


@inline_kernel
def _to_a_tier_with_room(machines: Machines, control: Dispatcher, lift: Record) -> int:
    """The station's lanes with room in the tote's zone are equally likely, on tiers with a free buffer place."""
    zone = control.totes[control.queues[AT_IO_POINT].first].zone
    tier = draw(control.rack.offered, offer_row(control.rack, lift.station, zone), uniform(lift))
    send_to(machines, control, lift, tier)
    return tier


@inline_kernel
def _at_once(machines: Machines, control: Dispatcher, lift: Record) -> float:
    """The tote's place is reserved."""
    return float(machines.totals.now)


_loop = event_loop(ORDER_DRIVEN, LiftRules(_once_it_has_a_lane, _to_a_tier_with_room, _at_once))


@kernel
def _simulate(machines: Machines, control: Dispatcher, cycles: int) -> None:
    _loop(machines, control, cycles)


def _prepare(scenario: Scenario, zones: Zones) -> OrderSetup:
    assert scenario.controller and scenario.controller.open_totes
    return order_setup(scenario, zones, _simulate, scenario.controller.open_totes)


def _ceiling(scenario: Scenario) -> float:
    """The machines' ceiling, or Little's: the open totes over the least time that one is open, on average."""
    crowding = 1 / packed_fill(scenario)  # a zone's totes can gather on its best tiers, until those are full

    def least_mean(rides: Floats) -> float:
        within = demand_curve(scenario).order_share(np.minimum(crowding * np.linspace(0, 1, len(rides) + 1), 1))
        return float(np.diff(within) @ np.sort(rides))

    trip = 2 * least_mean(column_rides(scenario)) + scenario.shuttle.transfer_time
    ride = least_mean(lift_rides(scenario)) + scenario.lift.transfer_time
    littles = HOUR * (scenario.open_totes or math.inf) / (2 * (trip + ride))  # out, and in again
    return min(throughput_ceiling(scenario, crowding=crowding), littles)


POLICY = Policy(
    name="reroute",
    lift_that="a controller that reroutes",
    does="sends each tote to a tier with room",
    when_full="The controller sends the tote to another tier with room, and limits the totes that are open at once.",
    simulated=True,
    serves_all=True,
    estimate_kernel=_estimate,
    margins=Margins(_totes_spared, _lift_price),
    prepare=_prepare,
    run_length=0.35,  # a closed loop varies less
    resolution=0.0005,
    ceiling=_ceiling,
)

"""The paper's lift: it makes the trip, and a tote that finds no place is not counted.

With one set of lifts, the paper's formula gives the throughput. With several, the same formula serves as an estimate,
in which a tier's buffers count as one.
"""

from typing import NamedTuple

import numpy as np

from rackzone.model.ceiling import throughput_ceiling
from rackzone.model.depth import handling
from rackzone.model.evaluation import formula_is_exact
from rackzone.model.motion import lift_cycle_time, shuttle_rides
from rackzone.model.queue import tier_throughput
from rackzone.model.rectangles import HOUR, SCV, SERVICE, SHARE, TIERS, Flow
from rackzone.policies.buffers import pooled_places
from rackzone.policies.policy import Margins, Policy
from rackzone.runtime.jit import inline_kernel, kernel
from rackzone.simulation.lifts import dock_at
from rackzone.simulation.loop import TURNED_AWAY, LiftRules, event_loop
from rackzone.simulation.machines import Index, Machines
from rackzone.simulation.records import Record
from rackzone.simulation.saturated import SATURATED, Odds, by_order_share, in_turn, saturated_setup
from rackzone.simulation.setup import Setup
from rackzone.simulation.shuttles import has_room
from rackzone.simulation.zones import Zones
from rackzone.values.arrays import Floats
from rackzone.values.scenario import Scenario


class Terms(NamedTuple):
    """The estimate's constants. They concern several sets of lifts only; for one set, the formula needs none."""

    split: float  # the share of a tier's buffer places that is lost, because they lie at different stations
    held: float  # the places that totes hold while the shuttle rides empty to their station


TERMS = Terms(split=0.65, held=0.44)  # fitted to the simulator by studies/fit_estimates.py


@inline_kernel
def _delivered_by(terms: Terms, area: Floats, cycle: float, flow: Flow) -> float:
    """The totes a second that one tier of an area delivers (Eqs. 12, 17 and 45)."""
    places = pooled_places(area, flow, terms.split, terms.held)
    return tier_throughput(area[SHARE] / cycle, area[SERVICE], area[SCV], places + 1)


@inline_kernel
def estimate_with(terms: Terms, areas: Floats, count: int, flow: Flow, work: Floats) -> float:
    """Totes an hour. With one set of lifts, this is the paper's formula."""
    total = 0.0
    for i in range(count):
        total += areas[i, TIERS] * _delivered_by(terms, areas[i], flow.cycle, flow)
    return HOUR * total


@kernel
def _estimate(areas: Floats, count: int, flow: Flow, work: Floats) -> float:
    return estimate_with(TERMS, areas, count, flow, work)


@kernel
def _delivered(areas: Floats, tier: int, flow: Flow, work: Floats) -> float:
    """What a tier is worth: the totes that it delivers in a second."""
    return _delivered_by(TERMS, areas[tier], flow.cycle, flow)


@kernel
def _lift_price(areas: Floats, count: int, flow: Flow, work: Floats) -> float:
    """The totes a second that are lost for each second more of lift cycle."""
    slower = 0.0
    for i in range(count):
        slower += areas[i, TIERS] * _delivered_by(TERMS, areas[i], flow.cycle * (1 + 1e-6), flow)
    return (flow.rate - slower) / (flow.cycle * 1e-6)


@inline_kernel
def _now_or_not_at_all(machines: Machines, odds: Odds, lift: Record) -> float:
    tier, dock = machines.tiers[Index(lift.target)], machines.docks[dock_at(machines, lift, lift.target)]
    return float(machines.totals.now) if has_room(tier, dock) else TURNED_AWAY


_loop = event_loop(SATURATED, LiftRules(in_turn, by_order_share, _now_or_not_at_all))


@kernel
def _simulate(machines: Machines, odds: Odds, cycles: int) -> None:
    _loop(machines, odds, cycles)


def _prepare(scenario: Scenario, zones: Zones) -> Setup:
    """Where the shuttles are slow, the lift rides many times for each tote that is delivered."""
    shares, extra = zones.odds.reshape(scenario.rack.tiers, -1).sum(axis=1), handling(scenario)
    rides = zones.mean_rides(shuttle_rides(scenario)).reshape(len(shares), -1).sum(axis=1)
    service = 3 * rides + 2 * scenario.shuttle.transfer_time + extra.storing.mean + extra.fetching.mean
    cycle = lift_cycle_time(scenario, shares) / scenario.stations.total_sets
    served = np.minimum(shares, cycle / np.maximum(service, 1e-300))
    return saturated_setup(scenario, zones, _simulate, trips=1 / float(served.sum()))


def _ceiling(scenario: Scenario) -> float:
    """Where the formula counts, it is at its highest for a service time that never varies."""
    if not formula_is_exact(scenario):
        return throughput_ceiling(scenario)

    def served(rates: Floats, service: Floats) -> Floats:
        out = np.empty_like(rates)
        _steady_throughputs(rates, service, max(scenario.rack.buffers) + 1, out)
        return out

    return throughput_ceiling(scenario, served)


@kernel
def _steady_throughputs(rates: Floats, service: Floats, capacity: int, out: Floats) -> None:
    for i in range(len(rates)):
        out[i] = tier_throughput(rates[i], service[i], 0.0, capacity)


POLICY = Policy(
    name="turn-away",
    lift_that="a lift that turns totes away",
    does="turns a tote away at a full buffer",
    when_full="The lift makes the trip all the same, and the tote is turned away.",
    simulated=False,
    serves_all=False,
    estimate_kernel=_estimate,
    margins=Margins(_delivered, _lift_price),
    prepare=_prepare,
    ceiling=_ceiling,
    run_length=0.35,  # a lift that never stops varies little
)

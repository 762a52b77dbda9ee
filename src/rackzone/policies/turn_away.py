"""The paper's lift: it makes the trip, and a tote that finds no place is not counted."""

import numpy as np

from rackzone.model.ceiling import throughput_ceiling
from rackzone.model.depth import handling
from rackzone.model.motion import lift_cycle_time, shuttle_rides
from rackzone.model.queue import tier_throughput
from rackzone.model.rectangles import BUFFER, HOUR, SCV, SERVICE, SHARE, Flow, turn_away_throughput
from rackzone.model.screen import formula
from rackzone.policies.policy import Margins, Policy
from rackzone.runtime.jit import inline_kernel, kernel
from rackzone.simulation.lifts import dock_at
from rackzone.simulation.loop import TURNED_AWAY, LiftRules, event_loop
from rackzone.simulation.machines import Machines
from rackzone.simulation.records import Record
from rackzone.simulation.saturated import SATURATED, Odds, by_order_share, in_turn, saturated_setup
from rackzone.simulation.setup import Setup
from rackzone.simulation.shuttles import has_room
from rackzone.simulation.zones import Zones
from rackzone.values.arrays import Floats
from rackzone.values.scenario import Scenario


@kernel
def _delivered(areas: Floats, tier: int, flow: Flow, work: Floats) -> float:
    """Totes a second."""
    area = areas[tier]
    return tier_throughput(area[SHARE] / flow.cycle, area[SERVICE], area[SCV], int(area[BUFFER]) + 1)


@kernel
def _lift_price(areas: Floats, count: int, flow: Flow, work: Floats) -> float:
    slower = turn_away_throughput(areas, count, flow.cycle * (1 + 1e-6))
    return (flow.rate - slower / HOUR) / (flow.cycle * 1e-6)


@inline_kernel
def _now_or_not_at_all(machines: Machines, odds: Odds, lift: Record) -> float:
    dock = machines.docks[dock_at(machines, lift, lift.target)]
    return float(machines.totals.now) if has_room(machines, dock) else TURNED_AWAY


_loop = event_loop(SATURATED, LiftRules(in_turn, by_order_share, _now_or_not_at_all))


@kernel
def _simulate(machines: Machines, odds: Odds, cycles: int) -> None:
    _loop(machines, odds, cycles)


def _prepare(scenario: Scenario, zones: Zones) -> Setup:
    """Where the shuttles are slow, the lift rides many times for each tote that is delivered."""
    shares, extra = zones.odds.reshape(scenario.rack.tiers, -1).sum(axis=1), handling(scenario)
    rides = zones.mean_rides(shuttle_rides(scenario)).reshape(len(shares), -1).sum(axis=1)
    service = 3 * rides + 2 * scenario.shuttle.transfer_time + extra.storing.mean + extra.fetching.mean
    served = np.minimum(shares, lift_cycle_time(scenario, shares) / np.maximum(service, 1e-300))
    return saturated_setup(scenario, zones, _simulate, trips=1 / float(served.sum()))


def _ceiling(scenario: Scenario) -> float:
    """For the formula, which is at its highest for a service time that never varies."""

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
    screen=formula,
    margins=Margins(_delivered, _lift_price),
    prepare=_prepare,
    ceiling=_ceiling,
)

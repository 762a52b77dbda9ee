"""The paper's lift: it makes the trip, and a tote that finds no place is not counted."""

import numpy as np

from rackzone.model.ceiling import throughput_ceiling
from rackzone.model.motion import lift_cycle_time
from rackzone.model.queue import tier_throughput
from rackzone.model.rectangles import BUFFER, HOUR, SCV, SERVICE, SHARE, Flow, turn_away_throughput
from rackzone.model.screen import formula
from rackzone.model.tables import Floats
from rackzone.policies.policy import Margins, Policy
from rackzone.runtime.jit import kernel
from rackzone.simulation.plant import Rig, Zones, build_plant
from rackzone.simulation.saturated import saturated_rig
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


def _rig(scenario: Scenario, zones: Zones) -> Rig:
    """Where the shuttles are slow, the lift rides many times for each tote that is delivered."""
    plant = build_plant(scenario, zones)
    shares, odds = np.diff(plant.tier_odds, prepend=0.0), np.diff(plant.zone_odds, axis=1)
    middles = (plant.zone_ends[:, :-1] + plant.zone_ends[:, 1:] + 1) // 2
    service = 3 * (odds * plant.shuttle_rides[middles]).sum(axis=1) + 2 * plant.shuttle_transfer
    service += plant.storing.mean() + plant.fetching.mean()
    cycle = lift_cycle_time(scenario, shares)
    trips = 1 / float(np.minimum(shares, cycle / np.maximum(service, 1e-300)).sum())
    return saturated_rig(plant, stands=False, trips=trips)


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
    when_full="The lift makes the trip all the same, and the tote is turned away, as in the paper's model.",
    simulated=False,
    serves_all=False,
    screen=formula,
    margins=Margins(_delivered, _lift_price),
    rig=_rig,
    ceiling=_ceiling,
)

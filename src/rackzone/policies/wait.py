"""A lift that stands at a full buffer until a place is free: strict first come, first served.

In the estimate, each tier is an M|G|1|K+1 queue whose extra place is the waiting lift. The lift either cycles or stands
at one tier, so X·t_lift + Σ P(tier full) = 1, which is solved for the throughput X. Arrivals are not quite Poisson:
the lift's cycle spaces them, and its stops bunch them. With several lifts, a full tier stops only some of them.
The constants in `TERMS` allow for these effects.
"""

import math
from typing import NamedTuple

from rackzone.errors import InputError, refusal
from rackzone.messages import key
from rackzone.model.ceiling import throughput_ceiling
from rackzone.model.rectangles import HOUR, SCV, SERVICE, SHARE, SPARE, TIERS, Flow
from rackzone.policies.buffers import pooled_places
from rackzone.policies.policy import Margins, Policy
from rackzone.runtime.jit import inline_kernel, kernel
from rackzone.simulation.lifts import dock_at
from rackzone.simulation.loop import LiftRules, event_loop
from rackzone.simulation.machines import Index, Machines
from rackzone.simulation.records import Record
from rackzone.simulation.saturated import SATURATED, Odds, by_order_share, in_turn, saturated_setup
from rackzone.simulation.shuttles import has_room
from rackzone.values.arrays import Floats
from rackzone.values.scenario import Scenario


class Terms(NamedTuple):
    """The estimate's constants. The first two change the variance of the arrivals during a shuttle's cycle."""

    spacing: float  # × the tier's order share, for each lift
    bunching: float  # × (the share of time that a lift stands) ** 1.5
    split: float  # see `pooled_places`
    aboard: float  # the places that each further lift of a station adds, as it can wait at the same tier
    going_on: float  # these two are the exponents of `_delay`
    gathering: float


# Fitted to the simulator by studies/fit_estimates.py.
TERMS = Terms(spacing=0.27, bunching=1.54, split=0.86, aboard=0.81, going_on=0.64, gathering=0.48)

LOAD, STEP, STEP_BY_RATE = SPARE
_EXACT_PLACES = 8  # beyond these, the queue's length is continued geometrically
_NUDGE = 1e-5  # for derivatives
_NEWTON_ROUNDS = 40
_HALVINGS = 40  # of an interval that is known to hold the answer, which leaves 1e-12 of it


@kernel
def _shuttle_busy(terms: Terms, area: Floats, flow: Flow, load: float, standing: float, work: Floats) -> float:
    """The share of time that a shuttle works, when its tier is offered `load` while it is not full.

    It lies between load / (1 + load) and load. `standing` is the share of time that a lift stands at any tier.
    """
    # The arrivals during one service have the mean ρ and the variance ρ·spread. They are taken to be negative binomial,
    # or binomial for a spread below 1.
    bunching = terms.bunching * standing * math.sqrt(standing)
    spread = 1 - terms.spacing * area[SHARE] / flow.sets + load * (area[SCV] + bunching)
    excess = spread - 1
    none = math.exp(-load * (math.log(spread) / excess if abs(excess) > 1e-6 else 1 - excess / 2))
    if none < 1e-30:
        return 1.0
    aboard = max(terms.aboard, 0.0) * (flow.sets / flow.stations - 1)
    capacity = pooled_places(area, flow, terms.split, 0.0) + aboard + 2
    places = int(min(capacity, _EXACT_PLACES))
    more, left = work[:_EXACT_PLACES], work[_EXACT_PLACES:]  # P(arrivals > k); P(k left behind) / P(0)
    term, tail, total = none, 1 - none, 1.0
    left[0] = 1.0
    for k in range(1, places):
        more[k - 1] = max(tail, 0.0)
        term *= max(load + (k - 1) * excess, 0.0) / (k * spread)
        tail -= term
        rising = more[k - 1]
        for i in range(1, k):
            rising += left[i] * more[k - i]
        left[k] = rising / none
        total += left[k]
    beyond = capacity - places
    if beyond > 0 and left[places - 1] > 1e-12:
        ratio = left[places - 1] / left[places - 2]
        growth = math.expm1(min(beyond * math.log(ratio), 100.0))
        total += left[places - 1] * (ratio * growth / (ratio - 1) if ratio != 1 else beyond)
    return min(load / (1 / total + load), 1.0)


@inline_kernel
def _delay(terms: Terms, flow: Flow) -> float:
    """The seconds that the busiest lift loses for each second that a tier is full. It is 1 for a single lift.

    The lifts of other stations go on meanwhile, while those of the same station gather at the full tier.
    """
    if flow.sets == 1:
        return 1.0
    return float(flow.stations**-terms.going_on * (flow.sets / flow.stations) ** terms.gathering / flow.evenness)


@inline_kernel
def _ceiling_rate(areas: Floats, count: int, flow: Flow) -> float:
    """The totes a second at which the busiest lift or shuttle never rests."""
    slowest = flow.cycle
    for i in range(count):
        slowest = max(slowest, areas[i, SHARE] * areas[i, SERVICE])
    return 1 / slowest


@kernel
def by_newton(terms: Terms, areas: Floats, count: int, flow: Flow, work: Floats) -> tuple[float, bool]:
    """Totes a second by Newton's method on X and all loads at once, and whether that has converged.

    A tier is full for the share 1 − busy / load of the time.
    """
    cycle, delay, ceiling = flow.cycle, _delay(terms, flow), _ceiling_rate(areas, count, flow)
    rate = 0.7 * ceiling
    for i in range(count):
        areas[i, LOAD] = rate * areas[i, SHARE] * areas[i, SERVICE]
    for _ in range(_NEWTON_ROUNDS):
        standing = max(1 - rate * cycle, 0.0)
        spare, by_rate = 1 - rate * cycle, cycle  # the lift's time not accounted for, and what X adds to it
        for i in range(count):
            area = areas[i]
            if area[SHARE] > 0:
                load, demand, weight = area[LOAD], area[SHARE] * area[SERVICE], delay * area[TIERS]
                busy = _shuttle_busy(terms, area, flow, load, standing, work)
                rise = _shuttle_busy(terms, area, flow, load * (1 + _NUDGE), standing, work) - busy
                slope = max(rise / (load * _NUDGE), 1e-9)
                calming = (busy - _shuttle_busy(terms, area, flow, load, standing + _NUDGE, work)) / _NUDGE * cycle
                area[STEP] = (rate * demand - busy) / slope
                area[STEP_BY_RATE] = max(demand - calming, 0.2 * demand) / slope
                spare -= weight * (1 - (rate * demand - busy * area[STEP] / load) / load)
                by_rate += weight * max(busy * area[STEP_BY_RATE] / load - demand, 0.0) / load
        change = min(max(spare / by_rate, -0.5 * rate), ceiling - rate)
        rate += change
        converged = abs(change) < 1e-6 * rate
        for i in range(count):
            area = areas[i]
            if area[SHARE] > 0:
                step = area[STEP] + area[STEP_BY_RATE] * change
                converged = converged and abs(step) < 1e-4 * area[LOAD]
                area[LOAD] = min(max(area[LOAD] + step, 0.7 * area[LOAD]), 2 * area[LOAD])
        if converged:
            return rate, True
    return rate, False


@kernel
def _time_full(terms: Terms, area: Floats, flow: Flow, rate: float, work: Floats) -> float:
    """The share of time that one tier is full, where the aisle passes `rate`. Its shuttle must be able to keep up.

    The load that keeps the shuttle busy enough lies in a known interval, which the secant method narrows. If that is
    slow, every third step halves the interval instead, so it cannot fail to converge.
    """
    needed, standing = rate * area[SHARE] * area[SERVICE], max(1 - rate * flow.cycle, 0.0)
    if needed == 0:
        return 0.0
    low, high = 0.0, needed  # of the share of time that it is full, 1 − needed / load
    earlier, missed = low, _shuttle_busy(terms, area, flow, needed, standing, work) - needed
    full, steps = min(-missed / needed, high), 0
    while high - low > 1e-12:
        miss = _shuttle_busy(terms, area, flow, needed / (1 - full), standing, work) - needed
        if abs(miss) < 1e-12 * needed:
            break
        low, high = (full, high) if miss < 0 else (low, full)
        secant, steps = full - miss * (full - earlier) / (miss - missed), steps + 1
        earlier, missed = full, miss
        full = secant if low < secant < high and (steps < 8 or steps % 3) else (low + high) / 2
    return full


@kernel
def by_bisection(terms: Terms, areas: Floats, count: int, flow: Flow, work: Floats) -> float:
    """Totes a second. This is many times slower than `by_newton`, but it always converges."""
    low, high, delay = 0.0, _ceiling_rate(areas, count, flow), _delay(terms, flow)
    for _ in range(_HALVINGS):
        rate = (low + high) / 2
        spare = 1 - rate * flow.cycle
        for i in range(count):
            spare -= delay * areas[i, TIERS] * _time_full(terms, areas[i], flow, rate, work)
        low, high = (rate, high) if spare > 0 else (low, rate)
    return (low + high) / 2


@inline_kernel
def estimate_with(terms: Terms, areas: Floats, count: int, flow: Flow, work: Floats) -> float:
    """Totes an hour. A result of Newton's method is used only if that has converged."""
    rate, converged = by_newton(terms, areas, count, flow, work)
    return HOUR * (rate if converged else by_bisection(terms, areas, count, flow, work))


@kernel
def _estimate(areas: Floats, count: int, flow: Flow, work: Floats) -> float:
    return estimate_with(TERMS, areas, count, flow, work)


@kernel
def _time_not_stopped(areas: Floats, tier: int, flow: Flow, work: Floats) -> float:
    """What a tier is worth: minus the share of time that a lift stands there."""
    if flow.rate * areas[tier, SHARE] * areas[tier, SERVICE] >= 1:
        return -math.inf
    return -_delay(TERMS, flow) * _time_full(TERMS, areas[tier], flow, flow.rate, work)


@kernel
def _lift_price(areas: Floats, count: int, flow: Flow, work: Floats) -> float:
    """The share of a lift's time that each second more of lift cycle takes."""
    return flow.rate


@inline_kernel
def _once_there_is_room(machines: Machines, odds: Odds, lift: Record) -> float:
    """The lift starts to unload when a place is free."""
    tier, dock = machines.tiers[Index(lift.target)], machines.docks[dock_at(machines, lift, lift.target)]
    return max(machines.totals.now, dock.room_since + lift.handling) if has_room(tier, dock) else math.inf


_loop = event_loop(SATURATED, LiftRules(in_turn, by_order_share, _once_there_is_room))


@kernel
def _simulate(machines: Machines, odds: Odds, cycles: int) -> None:
    _loop(machines, odds, cycles)


def _objection(scenario: Scenario) -> InputError | None:
    if not scenario.lift.shared:
        return None
    return refusal(
        "lift.shared",
        "a shared lift cannot wait at a full buffer. The shuttle there may be waiting for that same lift to empty its "
        "output buffer, and then neither ever moves again.",
        ("Ask your controls supplier what the lift does instead, and set ", key("controller.lift_policy"), " to that."),
    )


POLICY = Policy(
    name="wait",
    lift_that="a lift that waits",
    does="waits at a full buffer",
    when_full="The lift stands at that tier until a place is free, and every tote behind it waits.",
    simulated=True,
    serves_all=True,
    estimate_kernel=_estimate,
    margins=Margins(_time_not_stopped, _lift_price),
    prepare=lambda scenario, zones: saturated_setup(scenario, zones, _simulate),
    ceiling=throughput_ceiling,
    objection=_objection,
)

"""A lift that stands at a full buffer until a place is free: strict first come, first served.

In the screen, each tier is an M|G|1|K+1 queue whose extra place is the waiting lift. The lift either cycles or stands
at one tier, so X·t_lift + Σ P(tier full) = 1, which is solved for the throughput X. Arrivals are not quite Poisson:
the lift's cycle spaces them, and its stops bunch them. Two terms, fitted to our simulator, allow for that.
"""

import math

from rackzone.errors import InputError, refusal
from rackzone.messages import key
from rackzone.model.ceiling import throughput_ceiling
from rackzone.model.rectangles import BUFFER, HOUR, SCV, SERVICE, SHARE, SPARE, TIERS, Flow
from rackzone.policies.policy import Margins, Policy
from rackzone.runtime.jit import inline_kernel, kernel
from rackzone.simulation.lifts import dock_at
from rackzone.simulation.loop import LiftRules, event_loop
from rackzone.simulation.machines import Machines
from rackzone.simulation.records import Record
from rackzone.simulation.saturated import SATURATED, Odds, by_order_share, in_turn, saturated_setup
from rackzone.simulation.shuttles import has_room
from rackzone.values.arrays import Floats
from rackzone.values.scenario import Scenario

LOAD, STEP, STEP_BY_RATE = SPARE
SPACING = 0.5  # × the tier's order share
BUNCHING = 2.0  # × (the share of time that the lift stands) ** 1.5
_EXACT_PLACES = 8  # beyond these, the queue's length is continued geometrically
_NUDGE = 1e-5  # for derivatives


@kernel
def shuttle_busy(area: Floats, load: float, standing: float, work: Floats) -> float:
    """The share of time that a shuttle works, when its tier is offered `load` while it is not full."""
    # Arrivals during one service: mean ρ, variance ρ·spread; negative binomial, or binomial below spread 1.
    spread = 1 - SPACING * area[SHARE] + load * (area[SCV] + BUNCHING * standing * math.sqrt(standing))
    excess = spread - 1
    none = math.exp(-load * (math.log(spread) / excess if abs(excess) > 1e-6 else 1 - excess / 2))
    if none < 1e-30:
        return 1.0
    places = int(min(area[BUFFER] + 2, _EXACT_PLACES))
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
    beyond = area[BUFFER] + 2 - places
    if beyond > 0 and left[places - 1] > 1e-12:
        ratio = left[places - 1] / left[places - 2]
        growth = math.expm1(min(beyond * math.log(ratio), 100.0))
        total += left[places - 1] * (ratio * growth / (ratio - 1) if ratio != 1 else beyond)
    return min(load / (1 / total + load), 1.0)


@inline_kernel
def _busy_and_slope(area: Floats, load: float, standing: float, work: Floats) -> tuple[float, float]:
    busy = shuttle_busy(area, load, standing, work)
    rise = shuttle_busy(area, load * (1 + _NUDGE), standing, work) - busy
    return busy, max(rise / (load * _NUDGE), 1e-9)


@inline_kernel
def _damped(load: float, step: float) -> float:
    return min(max(load + step, 0.7 * load), 2 * load)


@kernel
def _screen(areas: Floats, count: int, flow: Flow, work: Floats) -> float:
    """Totes an hour, by Newton's method on X and all loads at once. A tier is full for 1 − busy/load."""
    cycle = flow.cycle
    ceiling = 1 / cycle
    for i in range(count):
        ceiling = min(ceiling, 1 / (areas[i, SHARE] * areas[i, SERVICE] + 1e-300))
    rate = 0.7 * ceiling
    for i in range(count):
        areas[i, LOAD] = rate * areas[i, SHARE] * areas[i, SERVICE]
    for _ in range(40):
        standing = max(1 - rate * cycle, 0.0)
        spare, by_rate = 1 - rate * cycle, cycle  # the lift's time not accounted for, and what X adds to it
        for i in range(count):
            area = areas[i]
            if area[SHARE] > 0:
                load, demand = area[LOAD], area[SHARE] * area[SERVICE]
                busy, slope = _busy_and_slope(area, load, standing, work)
                calming = (busy - shuttle_busy(area, load, standing + _NUDGE, work)) / _NUDGE * cycle
                area[STEP] = (rate * demand - busy) / slope
                area[STEP_BY_RATE] = max(demand - calming, 0.2 * demand) / slope
                spare -= area[TIERS] * (1 - (rate * demand - busy * area[STEP] / load) / load)
                by_rate += area[TIERS] * max(busy * area[STEP_BY_RATE] / load - demand, 0.0) / load
        change = min(max(spare / by_rate, -0.5 * rate), ceiling - rate)
        rate += change
        settled = abs(change) < 1e-6 * rate
        for i in range(count):
            area = areas[i]
            if area[SHARE] > 0:
                step = area[STEP] + area[STEP_BY_RATE] * change
                settled = settled and abs(step) < 1e-4 * area[LOAD]
                area[LOAD] = _damped(area[LOAD], step)
        if settled:
            break
    return HOUR * rate


@kernel
def _time_not_full(areas: Floats, tier: int, flow: Flow, work: Floats) -> float:
    """Minus the share of time that the lift stands at one tier."""
    area, rate, cycle = areas[tier], flow.rate, flow.cycle
    needed = rate * area[SHARE] * area[SERVICE]
    if not 0 < needed < 1:
        return 0.0 if needed == 0 else -math.inf
    load = needed
    for _ in range(40):
        busy, slope = _busy_and_slope(area, load, max(1 - rate * cycle, 0.0), work)
        step = (needed - busy) / slope
        load = _damped(load, step)
        if abs(step) < 1e-7 * load:
            break
    return needed / load - 1


@kernel
def _lift_price(areas: Floats, count: int, flow: Flow, work: Floats) -> float:
    return flow.rate


@inline_kernel
def _once_there_is_room(machines: Machines, odds: Odds, lift: Record) -> float:
    """The lift starts to unload when a place is free."""
    dock = machines.docks[dock_at(machines, lift, lift.target)]
    return max(machines.totals.now, dock.room_since + lift.handling) if has_room(machines, dock) else math.inf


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
    screen=_screen,
    margins=Margins(_time_not_full, _lift_price),
    prepare=lambda scenario, zones: saturated_setup(scenario, zones, _simulate),
    ceiling=throughput_ceiling,
    objection=_objection,
)

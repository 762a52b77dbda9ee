"""The event loop of an aisle whose input lift always has a tote, for a tier drawn by order share."""

import functools
import math

from rackzone.runtime.jit import inline_kernel, kernel
from rackzone.simulation.machines import (
    BLOCKED,
    ELAPSED,
    IDLE,
    REFUSALS,
    RIDING,
    SHUTTLE,
    WAITING,
    Plant,
    State,
    Streams,
    call_lift,
    come_back,
    forget_warm_up,
    idle_output_lift,
    load_lift,
    note_arrival,
    note_trip,
    pop_first,
    reach_deep,
    sift_up,
    uniform,
)
from rackzone.simulation.plant import Rig


def saturated_rig(plant: Plant, stands: bool, trips: float = 1.0) -> Rig:
    """At a full buffer the lift `stands` until a place is free, or else goes on and the tote is not counted."""
    places = int((plant.buffers + 1).sum())
    warm_up = min(100 + 25 * places, 500_000)  # enough to turn every buffer place over many times
    return Rig(plant, functools.partial(_run, stands), warm_up, places, trips)


@inline_kernel
def _draw_tier(plant: Plant, streams: Streams) -> int:
    u = uniform(streams, len(streams) - 1)
    tier: int = plant.tier_guide[int(u * len(plant.tier_guide))]
    while plant.tier_odds[tier] <= u:
        tier += 1
    return tier


@inline_kernel
def _draw_column(plant: Plant, streams: Streams, tier: int) -> tuple[int, int]:
    u = uniform(streams, tier)
    zone = 0
    for boundary in range(1, plant.zone_scale.shape[1]):
        zone += plant.zone_odds[tier, boundary] <= u
    offset = int((u - plant.zone_odds[tier, zone]) * plant.zone_scale[tier, zone])
    return min(plant.zone_ends[tier, zone] + 1 + offset, plant.zone_ends[tier, zone + 1]), zone


@inline_kernel
def _serve(plant: Plant, state: State, tier: int) -> float:
    """Draw one cycle of a shuttle, and give its time."""
    store, _ = _draw_column(plant, state.streams, tier)
    fetch, zone = _draw_column(plant, state.streams, tier)
    rides = plant.shuttle_rides
    outer = rides[store] + rides[fetch]
    time: float = outer + (rides[abs(store - fetch)] if plant.dual else outer) + 2 * plant.shuttle_transfer
    storing, fetching = reach_deep(plant, state.streams, tier)
    time += storing + fetching
    note_trip(state, tier, time, store, fetch)
    state.delivered[zone] += 1
    return time


@kernel
def _run(stands: bool, plant: Plant, state: State, warm_up: int, cycles: int) -> None:
    tiers, totals, legs = state.tiers, state.totals, plant.lift_legs
    # A lift that stands looks for a place before it unloads; one that goes on, at the hand-over.
    unloading_time = plant.lift_handling if stands else 0.0
    target = _draw_tier(plant, state.streams)
    input_at = legs[target]  # when the input lift reaches its tier; infinite while it stands blocked
    unloaded_tier, unloaded_at = -1, 0.0  # the newest tote can be taken once it is unloaded
    was_blocked = False
    aboard = plant.lift_totes
    output = idle_output_lift()
    started = blocked_since = 0.0
    riding = done = 0

    while done < warm_up + cycles and not plant.halt[0]:
        back_at = state.heap_times[1]
        if input_at <= back_at and input_at <= output.loaded_at:
            now, tier = input_at, target
            room = tiers[tier, WAITING] < plant.buffers[tier] or tiers[tier, SHUTTLE] == IDLE
            if not was_blocked:
                note_arrival(state, tier, now)
                state.tally[tier, REFUSALS] += not room
            if not room and stands:
                input_at, blocked_since = math.inf, now
                continue
            tiers[tier, WAITING] += room
            unloaded_tier, unloaded_at = tier if room else -1, now + unloading_time
            target, was_blocked = _draw_tier(plant, state.streams), False
            if aboard == 2:
                input_at, aboard = now + plant.lift_hops[abs(target - tier)], 1
            else:
                input_at, aboard = now + legs[tier] + legs[target], plant.lift_totes
            hands_over = False
        elif back_at < output.loaded_at:
            now, tier = back_at, state.heap_tiers[1]
            pop_first(state, riding)
            riding -= 1
            hands_over = come_back(plant, state, tier)
        else:
            now = output.loaded_at
            output, tier, hands_over = load_lift(plant, state, output)
            done += 1
            if done == warm_up:
                forget_warm_up(state)
                started = now
            totals[ELAPSED] = now - started

        if hands_over:
            output = call_lift(plant, state, output, tier, now)
        if tiers[tier, SHUTTLE] == IDLE:
            if tiers[tier, WAITING] > 0:
                tiers[tier, WAITING] -= 1
                tiers[tier, SHUTTLE] = RIDING
                riding += 1
                newest = tier == unloaded_tier and tiers[tier, WAITING] == 0
                start = max(now, unloaded_at) if newest else now
                sift_up(state, riding, start + _serve(plant, state, tier), tier)
            if input_at == math.inf and tier == target:
                input_at, was_blocked = now, True
                totals[BLOCKED] += now - max(blocked_since, started)

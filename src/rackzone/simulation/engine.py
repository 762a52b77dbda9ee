"""The compiled event loop: an input lift, a shuttle with two buffers on each tier, and an output lift."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from rackzone.model.tables import Floats, Ints
from rackzone.runtime.jit import inline_kernel, kernel

Streams = NDArray[np.uint64]

IDLE, RIDING, HOLDING = range(3)  # a shuttle; HOLDING has a tote for a full output buffer
SHUTTLE, WAITING, FINISHED = range(3)  # columns of State.tiers; totes WAITING in, FINISHED out
# Columns of State.tally, per tier:
ARRIVALS, REFUSALS, SERVICES, SERVICE_SUM, SERVICE_SQUARES, LAST_ARRIVAL = range(6)
# Entries of State.totals:
ELAPSED, OUTPUT_BUSY, BLOCKED, ARRIVAL_SAMPLES, RIDE_SAMPLES = range(5)


class Plant(NamedTuple):
    """An aisle and a layout as the event loop reads them. Times are in s."""

    tier_odds: Floats  # cumulative order share by tier
    tier_guide: Ints  # the first tier that each equal slice of [0, 1) can draw
    zone_odds: Floats  # tiers × (zones + 1): cumulative, within the tier
    zone_scale: Floats  # tiers × zones: columns per unit of odds
    zone_ends: Ints  # tiers × (zones + 1), from 0
    lift_legs: Floats  # per tier: half the transfer time and one ride
    unloading_time: float  # from finding a place until the tote is in it; turn-away decides at the hand-over
    shuttle_rides: Floats
    shuttle_transfer: float
    dual: bool
    buffers: Ints
    waits: bool
    halt: Ints  # another thread sets its one entry to end all runs


class State(NamedTuple):
    """One run's memory and results. Its size does not depend on the run's length."""

    streams: Streams  # one per shuttle, then the lift's: layouts meet common random numbers
    tiers: Ints
    heap_times: Floats  # when each riding shuttle is back
    heap_tiers: Ints
    calls: NDArray[np.int16]  # ring of tiers that wait for the output lift
    tally: Floats
    totals: Floats
    delivered: Floats  # retrievals per zone
    arrival_samples: Floats  # tier, interarrival time
    ride_samples: Ints  # tier, storage column, retrieval column


@inline_kernel
def _uniform(streams: Streams, stream: int) -> float:
    """SplitMix64. A NumPy generator per tier would cost more to seed than a short run takes."""
    streams[stream] += np.uint64(0x9E3779B97F4A7C15)
    bits = streams[stream]
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return float(np.int64((bits ^ (bits >> np.uint64(31))) >> np.uint64(11))) * 2.0**-53


@inline_kernel
def _draw_tier(plant: Plant, streams: Streams) -> int:
    u = _uniform(streams, len(streams) - 1)
    tier: int = plant.tier_guide[int(u * len(plant.tier_guide))]
    while plant.tier_odds[tier] <= u:
        tier += 1
    return tier


@inline_kernel
def _draw_column(plant: Plant, streams: Streams, tier: int) -> tuple[int, int]:
    u = _uniform(streams, tier)
    zone = 0
    for boundary in range(1, plant.zone_scale.shape[1]):
        zone += plant.zone_odds[tier, boundary] <= u
    offset = int((u - plant.zone_odds[tier, zone]) * plant.zone_scale[tier, zone])
    return min(plant.zone_ends[tier, zone] + 1 + offset, plant.zone_ends[tier, zone + 1]), zone


@inline_kernel
def _sift_up(state: State, hole: int, time: float, tier: int) -> None:
    times, tiers = state.heap_times, state.heap_tiers
    while hole > 1 and times[hole >> 1] > time:
        times[hole], tiers[hole] = times[hole >> 1], tiers[hole >> 1]
        hole >>= 1
    times[hole], tiers[hole] = time, tier


@inline_kernel
def _pop(state: State, size: int) -> None:
    """Drop the first of a 1-based heap. The hole sinks to a leaf first, which needs no branch to guess."""
    times, tiers = state.heap_times, state.heap_tiers
    time, tier = times[size], tiers[size]
    times[size] = math.inf
    hole = 1
    while 2 * hole < size:
        child = 2 * hole + (times[2 * hole + 1] < times[2 * hole])
        times[hole], tiers[hole] = times[child], tiers[child]
        hole = child
    if size > 1:
        _sift_up(state, hole, time, tier)


@inline_kernel
def _serve(plant: Plant, state: State, tier: int) -> float:
    """Draw one cycle of a shuttle, and tally its time."""
    store, _ = _draw_column(plant, state.streams, tier)
    fetch, zone = _draw_column(plant, state.streams, tier)
    rides = plant.shuttle_rides
    outer = rides[store] + rides[fetch]
    time: float = outer + (rides[abs(store - fetch)] if plant.dual else outer) + 2 * plant.shuttle_transfer
    state.tally[tier, SERVICES] += 1
    state.tally[tier, SERVICE_SUM] += time
    state.tally[tier, SERVICE_SQUARES] += time * time
    state.delivered[zone] += 1
    taken = int(state.totals[RIDE_SAMPLES])
    if taken < len(state.ride_samples):
        row = state.ride_samples[taken]
        row[0], row[1], row[2] = tier + 1, store, fetch
        state.totals[RIDE_SAMPLES] += 1
    return time


@inline_kernel
def _note_arrival(state: State, tier: int, now: float) -> None:
    taken = int(state.totals[ARRIVAL_SAMPLES])
    if taken < len(state.arrival_samples) and state.tally[tier, LAST_ARRIVAL] > 0:
        state.arrival_samples[taken, 0] = tier + 1
        state.arrival_samples[taken, 1] = now - state.tally[tier, LAST_ARRIVAL]
        state.totals[ARRIVAL_SAMPLES] += 1
    state.tally[tier, ARRIVALS] += 1
    state.tally[tier, LAST_ARRIVAL] = now


@inline_kernel
def _forget_warm_up(state: State) -> None:
    for tier in range(len(state.tally)):
        for column in range(LAST_ARRIVAL):
            state.tally[tier, column] = 0
    for zone in range(len(state.delivered)):
        state.delivered[zone] = 0
    for entry in range(len(state.totals)):
        state.totals[entry] = 0


@kernel
def run(plant: Plant, state: State, warm_up: int, cycles: int) -> None:
    """Simulate until `warm_up` and then `cycles` more totes have left their tiers."""
    tiers, totals, legs, calls = state.tiers, state.totals, plant.lift_legs, state.calls
    target = _draw_tier(plant, state.streams)
    input_at = legs[target]  # when the input lift reaches its tier; infinite while it stands blocked
    unloaded_tier, unloaded_at = -1, 0.0  # the newest tote can be taken once it is unloaded
    was_blocked = False
    output_at = math.inf  # when the output lift has loaded the first call's tote
    output_home = started = blocked_since = 0.0
    riding = first_call = open_calls = done = 0

    while done < warm_up + cycles and not plant.halt[0]:
        back_at = state.heap_times[1]
        if input_at <= back_at and input_at <= output_at:
            now, tier = input_at, target
            room = tiers[tier, WAITING] < plant.buffers[tier] or tiers[tier, SHUTTLE] == IDLE
            if not was_blocked:
                _note_arrival(state, tier, now)
                state.tally[tier, REFUSALS] += not room
            if not room and plant.waits:
                input_at, blocked_since = math.inf, now
                continue
            tiers[tier, WAITING] += room
            unloaded_tier, unloaded_at = tier if room else -1, now + plant.unloading_time
            target, was_blocked = _draw_tier(plant, state.streams), False
            input_at = now + legs[tier] + legs[target]
            hands_over = False
        elif back_at < output_at:
            now, tier = back_at, state.heap_tiers[1]
            _pop(state, riding)
            riding -= 1
            tiers[tier, SHUTTLE] = HOLDING
            hands_over = tiers[tier, FINISHED] < max(plant.buffers[tier], 1)
        else:
            now, tier = output_at, calls[first_call]
            first_call = first_call + 1 if first_call + 1 < len(calls) else 0
            open_calls -= 1
            output_home = now + legs[tier]
            output_at = output_home + legs[calls[first_call]] if open_calls else math.inf
            totals[OUTPUT_BUSY] += 2 * legs[tier]
            tiers[tier, FINISHED] -= 1
            hands_over = tiers[tier, SHUTTLE] == HOLDING and plant.buffers[tier] > 0
            if plant.buffers[tier] == 0:
                tiers[tier, SHUTTLE] = IDLE
            done += 1
            if done == warm_up:
                _forget_warm_up(state)
                started = now
            totals[ELAPSED] = now - started

        if hands_over:  # without a buffer, the shuttle calls the lift and holds the tote until it comes
            tiers[tier, FINISHED] += 1
            tiers[tier, SHUTTLE] = IDLE if plant.buffers[tier] > 0 else HOLDING
            place = first_call + open_calls
            calls[place if place < len(calls) else place - len(calls)] = tier
            if open_calls == 0:
                output_at = max(now, output_home) + legs[tier]
            open_calls += 1
        if tiers[tier, SHUTTLE] == IDLE:
            if tiers[tier, WAITING] > 0:
                tiers[tier, WAITING] -= 1
                tiers[tier, SHUTTLE] = RIDING
                riding += 1
                newest = tier == unloaded_tier and tiers[tier, WAITING] == 0
                start = max(now, unloaded_at) if newest else now
                _sift_up(state, riding, start + _serve(plant, state, tier), tier)
            if input_at == math.inf and tier == target:
                input_at, was_blocked = now, True
                totals[BLOCKED] += now - max(blocked_since, started)

"""What every event loop has: a shuttle with two buffers on each tier, an output lift, and their tallies."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from rackzone.model.tables import Floats, Ints
from rackzone.runtime.jit import inline_kernel

Streams = NDArray[np.uint64]

IDLE, RIDING, HOLDING = range(3)  # a shuttle; HOLDING has a tote for a full output buffer
SHUTTLE, WAITING, FINISHED = range(3)  # columns of State.tiers; totes WAITING in, FINISHED out
# Columns of State.tally, per tier:
ARRIVALS, REFUSALS, SERVICES, SERVICE_SUM, SERVICE_SQUARES, LAST_ARRIVAL = range(6)
# Entries of State.totals:
ELAPSED, OUTPUT_BUSY, BLOCKED, STARVED, LEAD_TIMES, ARRIVAL_SAMPLES, RIDE_SAMPLES = TOTALS = range(7)
SLICES = 256  # equally likely times that stand for a deep rack's extra handling


class Plant(NamedTuple):
    """An aisle and a layout as the event loop reads them. Times are in s."""

    tier_odds: Floats  # cumulative order share by tier
    tier_guide: Ints  # the first tier that each equal slice of [0, 1) can draw
    zone_odds: Floats  # tiers × (zones + 1): cumulative, within the tier
    zone_scale: Floats  # tiers × zones: columns per unit of odds
    zone_ends: Ints  # tiers × (zones + 1), from 0
    lift_legs: Floats  # per tier: half the transfer time and one ride
    lift_hops: Floats  # the same over 0, 1, … tiers
    lift_handling: float  # half the transfer time
    lift_totes: int
    shuttle_rides: Floats
    shuttle_transfer: float
    deep: bool
    storing: Floats  # SLICES extra times, in a deep rack
    fetching: Floats
    dual: bool
    buffers: Ints
    halt: Ints  # another thread sets its one entry to end all runs


class State(NamedTuple):
    """One run's memory and results. Its size does not depend on the run's length."""

    streams: Streams  # one per shuttle, the lines' and the lift's: layouts meet common random numbers
    tiers: Ints
    heap_times: Floats  # when each riding shuttle is back
    heap_tiers: Ints
    calls: NDArray[np.int16]  # ring of tiers that wait for the output lift
    tally: Floats
    totals: Floats
    delivered: Floats  # retrievals per zone
    arrival_samples: Floats  # tier, interarrival time
    ride_samples: Ints  # tier, storage column, retrieval column


class OutputLift(NamedTuple):
    """It serves the calls first come, first served."""

    loaded_at: float  # when it will have the first call's tote; infinite without a call
    home_at: float  # when it has unloaded at the I/O point
    first_call: int
    calls: int
    half_full: bool  # it has one tote, and is on its way to a second


@inline_kernel
def uniform(streams: Streams, stream: int) -> float:
    """SplitMix64. A NumPy generator per tier would cost more to seed than a short run takes."""
    streams[stream] += np.uint64(0x9E3779B97F4A7C15)
    bits = streams[stream]
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return float(np.int64((bits ^ (bits >> np.uint64(31))) >> np.uint64(11))) * 2.0**-53


@inline_kernel
def sift_up(state: State, hole: int, time: float, tier: int) -> None:
    times, tiers = state.heap_times, state.heap_tiers
    while hole > 1 and times[hole >> 1] > time:
        times[hole], tiers[hole] = times[hole >> 1], tiers[hole >> 1]
        hole >>= 1
    times[hole], tiers[hole] = time, tier


@inline_kernel
def pop_first(state: State, size: int) -> None:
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
        sift_up(state, hole, time, tier)


@inline_kernel
def reach_deep(plant: Plant, streams: Streams, tier: int) -> tuple[float, float]:
    """The seconds that a deep rack adds to a storage and to a retrieval."""
    if not plant.deep:
        return 0.0, 0.0
    drawn = int(uniform(streams, tier) * SLICES**2)
    return plant.storing[drawn % SLICES], plant.fetching[drawn // SLICES]


@inline_kernel
def note_trip(state: State, tier: int, time: float, store: int, fetch: int) -> None:
    """Tally a shuttle's trip to these columns; 0 where it has no such job."""
    state.tally[tier, SERVICES] += 1
    state.tally[tier, SERVICE_SUM] += time
    state.tally[tier, SERVICE_SQUARES] += time * time
    taken = int(state.totals[RIDE_SAMPLES])
    if taken < len(state.ride_samples):
        row = state.ride_samples[taken]
        row[0], row[1], row[2] = tier + 1, store, fetch
        state.totals[RIDE_SAMPLES] += 1


@inline_kernel
def note_arrival(state: State, tier: int, now: float) -> None:
    taken = int(state.totals[ARRIVAL_SAMPLES])
    if taken < len(state.arrival_samples) and state.tally[tier, LAST_ARRIVAL] > 0:
        state.arrival_samples[taken, 0] = tier + 1
        state.arrival_samples[taken, 1] = now - state.tally[tier, LAST_ARRIVAL]
        state.totals[ARRIVAL_SAMPLES] += 1
    state.tally[tier, ARRIVALS] += 1
    state.tally[tier, LAST_ARRIVAL] = now


@inline_kernel
def forget_warm_up(state: State) -> None:
    for tier in range(len(state.tally)):
        for column in range(LAST_ARRIVAL):
            state.tally[tier, column] = 0
    for zone in range(len(state.delivered)):
        state.delivered[zone] = 0
    for entry in range(len(state.totals)):
        state.totals[entry] = 0


@inline_kernel
def idle_output_lift() -> OutputLift:
    return OutputLift(math.inf, 0.0, 0, 0, False)


@inline_kernel
def call_lift(plant: Plant, state: State, lift: OutputLift, tier: int, now: float) -> OutputLift:
    """A shuttle hands its tote over. Without a buffer, it holds the tote until the lift comes."""
    state.tiers[tier, FINISHED] += 1
    state.tiers[tier, SHUTTLE] = IDLE if plant.buffers[tier] > 0 else HOLDING
    place = lift.first_call + lift.calls
    state.calls[place if place < len(state.calls) else place - len(state.calls)] = tier
    loaded_at = lift.loaded_at if lift.calls else max(now, lift.home_at) + plant.lift_legs[tier]
    return OutputLift(loaded_at, lift.home_at, lift.first_call, lift.calls + 1, lift.half_full)


@inline_kernel
def load_lift(plant: Plant, state: State, lift: OutputLift) -> tuple[OutputLift, int, bool]:
    """The lift has loaded its first call's tote. Also gives the tier, and whether its shuttle can now hand over."""
    legs, tiers, tier = plant.lift_legs, state.tiers, int(state.calls[lift.first_call])
    first_call = lift.first_call + 1 if lift.first_call + 1 < len(state.calls) else 0
    goes_on = plant.lift_totes == 2 and lift.calls > 1 and not lift.half_full
    if goes_on:
        loaded_at = lift.loaded_at + plant.lift_hops[abs(state.calls[first_call] - tier)]
        home_at = loaded_at + legs[state.calls[first_call]]
        state.totals[OUTPUT_BUSY] += legs[tier] + home_at - lift.loaded_at
    else:
        home_at = lift.loaded_at + legs[tier]
        loaded_at = home_at + legs[state.calls[first_call]] if lift.calls > 1 else math.inf
        state.totals[OUTPUT_BUSY] += 0.0 if lift.half_full else 2 * legs[tier]
    tiers[tier, FINISHED] -= 1
    hands_over = tiers[tier, SHUTTLE] == HOLDING and plant.buffers[tier] > 0
    if plant.buffers[tier] == 0:
        tiers[tier, SHUTTLE] = IDLE
    return OutputLift(loaded_at, home_at, first_call, lift.calls - 1, goes_on), tier, hands_over


@inline_kernel
def come_back(plant: Plant, state: State, tier: int) -> bool:
    """A shuttle is back with a tote. True if it can hand that over."""
    state.tiers[tier, SHUTTLE] = HOLDING
    return state.tiers[tier, FINISHED] < max(plant.buffers[tier], 1)

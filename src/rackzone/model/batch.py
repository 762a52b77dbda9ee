"""Evaluate many rectangular layouts in one call."""

import math

import numpy as np
from numpy.typing import ArrayLike

from rackzone.errors import InputError, expect, located
from rackzone.model import lanes
from rackzone.model.queue import end_probabilities, equivalent_places, mirrored
from rackzone.model.rectangles import (
    BUFFER,
    HOUR,
    SCV,
    SERVICE,
    SHARE,
    TIERS,
    Scratch,
    fill_areas,
    is_nested,
    lift_cycle,
    new_scratch,
)
from rackzone.model.tables import Aisle, Floats, Ints, build_aisle
from rackzone.runtime.jit import kernel
from rackzone.runtime.threads import job_count, thread_map
from rackzone.values.layout import MAX_ZONES, Layout
from rackzone.values.scenario import Scenario

_BLOCK = 100_000  # layouts per task: about 10 ms
_QUEUES = 256  # solved together; they stay in the first-level cache


def evaluate_batch(scenario: Scenario, rectangles: ArrayLike, *, jobs: int | None = None) -> Floats:
    """The model's throughput, in totes/h, of each layout in an integer array of layouts × (zones − 1) × 2.

    The last axis is (length, height). `jobs` is the number of threads; all cores by default.
    """
    expect("scenario", scenario, Scenario)
    try:
        given = np.asarray(rectangles)
    except ValueError:  # ragged
        given = np.zeros(1)
    if given.size == 0 and given.ndim < 3:
        given = np.zeros((len(given), 0, 2), dtype=np.int64)
    if given.ndim != 3 or given.shape[1] >= MAX_ZONES or given.shape[2] != 2 or given.dtype.kind not in "iu":
        raise InputError(
            "rectangles: give whole numbers in the shape layouts × (zones − 1) × 2, "
            f"with the same number of zones, up to {MAX_ZONES}, in every layout."
        )
    chains = np.require(given, np.int64, ["C", "W"])
    aisle, out = build_aisle(scenario), np.empty(len(chains))

    def work(start: int) -> None:
        block = slice(start, start + _BLOCK)
        queues = np.empty((8, _QUEUES + aisle.tiers))
        _throughputs(aisle, chains[block], new_scratch(aisle), queues, out[block])
        for invalid in start + np.flatnonzero(np.isnan(out[block])):
            with located(f"rectangles[{invalid}]"):
                scenario.layout_or_today(Layout(chains[invalid]))

    starts = range(0, len(chains), _BLOCK)
    list(thread_map(work, starts, max(1, min(job_count(jobs), len(starts)))))
    return out


@kernel
def _throughputs(aisle: Aisle, chains: Ints, scratch: Scratch, queues: Floats, out: Floats) -> None:
    """`chain_throughput`, with many areas' queues solved at once in SIMD lanes. NaN for an invalid chain."""
    owner, offered, load, scv = queues[0], queues[1], queues[2], queues[3]
    ratio, places, exponent, power = queues[4], queues[5], queues[6], queues[7]
    areas, count = scratch.areas, 0
    for n in range(len(chains)):
        out[n] = math.nan
        if is_nested(aisle, chains[n]):
            out[n], trips = 0.0, 1 / lift_cycle(aisle, chains[n], scratch)
            for i in range(fill_areas(aisle, chains[n], scratch)):
                rate = areas[i, SHARE] * trips  # Eq. 45
                owner[count], offered[count], load[count] = n, areas[i, TIERS] * rate, rate * areas[i, SERVICE]
                scv[count], places[count] = areas[i, SCV], areas[i, BUFFER] + 1
                count += 1
        if count < _QUEUES and n < len(chains) - 1:
            continue
        for i in range(count):
            ratio[i], places[i] = mirrored(load[i]), equivalent_places(load[i], scv[i], places[i])
        for i in range(count):
            exponent[i] = places[i] * lanes.log(ratio[i])
            power[i] = lanes.exp(exponent[i])
        for i in range(count):
            rare = end_probabilities(ratio[i], places[i], exponent[i], power[i])[1]
            out[int(owner[i])] += HOUR * offered[i] / max(load[i], 1.0) * (1 - rare)
        count = 0

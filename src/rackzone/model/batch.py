"""Evaluate many rectangular layouts in one call."""

import numpy as np
from numpy.typing import ArrayLike

from rackzone.errors import InputError, expect, located
from rackzone.model.blocks import throughputs
from rackzone.model.tables import build_aisle
from rackzone.runtime.threads import job_count, thread_map
from rackzone.values.arrays import Floats
from rackzone.values.layout import MAX_ZONES, Layout
from rackzone.values.scenario import Scenario

_TASK = 200_000  # layouts: about 10 ms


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
        task = slice(start, start + _TASK)
        if (invalid := throughputs(aisle, chains[task], out[task])) >= 0:
            with located(f"rectangles[{start + invalid}]"):
                scenario.layout_or_today(Layout(chains[start + invalid]))

    starts = range(0, len(chains), _TASK)
    list(thread_map(work, starts, max(1, min(job_count(jobs), len(starts)))))
    return out

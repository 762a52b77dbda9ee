"""A layout's totes/h from its areas: by the paper's formula, or by a controller's own estimate."""

import functools
import threading
from collections.abc import Callable

import numba
import numpy as np

from rackzone.model.rectangles import (
    HOUR,
    WORK_SIZE,
    Flow,
    Scratch,
    fill_areas,
    formula_throughput,
    lift_flow,
    new_scratch,
)
from rackzone.model.tables import Aisle, build_aisle
from rackzone.model.tiers import TierTable, tier_table
from rackzone.runtime.jit import kernel
from rackzone.runtime.pointers import KernelPointer, call, pointer_to
from rackzone.values.arrays import Floats, Ints
from rackzone.values.layout import Layout, Rows
from rackzone.values.scenario import Scenario

# A kernel over the rows of Scratch.areas: (areas, a count of rows or one row's number, flow, Scratch.queue).
AreaKernel = Callable[[Floats, int, Flow, Floats], float]
_AREA_TYPES = tuple(map(numba.typeof, (np.zeros((2, 2)), 0, Flow(*[0.0] * len(Flow._fields)), np.zeros(2))))
_kept = threading.local()  # each thread's scratch, as making one takes longer than scoring a layout


@functools.cache
def area_pointer(function: AreaKernel) -> KernelPointer:
    """For a kernel to call."""
    return pointer_to(function, _AREA_TYPES)


@kernel
def formula(areas: Floats, count: int, flow: Flow, work: Floats) -> float:
    """The paper's totes/h, for a lift that turns totes away."""
    return formula_throughput(areas, count, flow.cycle, flow.sets)


@kernel
def score(aisle: Aisle, corners: Ints, scratch: Scratch, estimate: KernelPointer, to_beat: float) -> float:
    """The totes/h of these corners by an estimate, or 0 if the lifts alone keep them below `to_beat`."""
    flow = lift_flow(aisle, corners, scratch)
    if to_beat * flow.cycle * flow.evenness > HOUR:  # at best, a controller evens out the stations' loads
        return 0.0
    return call(estimate, (scratch.areas, fill_areas(aisle, corners, scratch), flow, scratch.queue))


@kernel
def best_of(
    aisle: Aisle, layouts: Ints, scratch: Scratch, estimate: KernelPointer, to_beat: float
) -> tuple[int, float]:
    """The index and the score of the first best layout, or −1 and `to_beat` if none passes that.

    Python scores single layouts through this kernel too, so that `score` need not be compiled a second time.
    """
    found = -1
    for n in range(len(layouts)):
        value = score(aisle, layouts[n], scratch, estimate, to_beat)
        if value > to_beat:
            found, to_beat = n, value
    return found, to_beat


def score_rectangles(aisle: Aisle, rectangles: Rows, estimate: AreaKernel) -> float:
    """`score`, for rectangles that are known to fit."""
    corners = np.array(rectangles, dtype=np.int64).reshape(1, -1, 2)
    return best_of(aisle, corners, _scratch_for(aisle), area_pointer(estimate), 0.0)[1]


def score_layout(scenario: Scenario, layout: Layout, estimate: AreaKernel, order_shares: Floats | None = None) -> float:
    """The totes/h of any layout that fits. The zones' order shares follow from the demand unless they are given."""
    if layout.rectangles is not None and order_shares is None:
        return score_rectangles(build_aisle(scenario), layout.rectangles, estimate)
    return score_tiers(tier_table(scenario, layout, order_shares), estimate)


def score_tiers(tiers: TierTable, estimate: AreaKernel) -> float:
    """The totes/h of a layout whose tiers have been worked out."""
    return run_on_areas(area_pointer(estimate), tiers.areas(), tiers.flow, np.zeros(WORK_SIZE))


@kernel
def run_on_areas(function: KernelPointer, areas: Floats, flow: Flow, work: Floats) -> float:
    """Call an area kernel on all these rows. Going by its pointer spares compiling it a second time, for Python."""
    return call(function, (areas, len(areas), flow, work))


def _scratch_for(aisle: Aisle) -> Scratch:
    if getattr(_kept, "tiers", 0) < aisle.tiers:
        _kept.tiers, _kept.scratch = aisle.tiers, new_scratch(aisle)
    scratch: Scratch = _kept.scratch
    return scratch

"""A chain's throughput by a screen: the paper's formula, or a lift policy's own estimate from the same areas."""

import functools
from collections.abc import Callable

import numba
import numpy as np

from rackzone.model.rectangles import HOUR, Flow, Scratch, fill_areas, lift_flow, new_scratch, turn_away_throughput
from rackzone.model.tables import Aisle
from rackzone.runtime.jit import kernel
from rackzone.runtime.pointers import KernelPointer, call, pointer_to
from rackzone.values.arrays import Floats, Ints
from rackzone.values.layout import Rows

# A kernel over the rows of Scratch.areas: (areas, a count of rows or one row's number, flow, Scratch.queue).
AreaKernel = Callable[[Floats, int, Flow, Floats], float]
_AREA_TYPES = tuple(map(numba.typeof, (np.zeros((2, 2)), 0, Flow(*[0.0] * len(Flow._fields)), np.zeros(2))))


@functools.cache
def area_pointer(function: AreaKernel) -> KernelPointer:
    """For a kernel to call."""
    return pointer_to(function, _AREA_TYPES)


@kernel
def formula(areas: Floats, count: int, flow: Flow, work: Floats) -> float:
    return turn_away_throughput(areas, count, flow.cycle)


@kernel
def score(aisle: Aisle, chain: Ints, scratch: Scratch, screen: KernelPointer, to_beat: float) -> float:
    """A chain's totes/h by a screen, or 0 if the lift alone keeps it below `to_beat`."""
    flow = lift_flow(aisle, chain, scratch)
    if to_beat * flow.cycle > HOUR:
        return 0.0
    return call(screen, (scratch.areas, fill_areas(aisle, chain, scratch), flow, scratch.queue))


def score_rectangles(aisle: Aisle, rectangles: Rows, screen: AreaKernel) -> float:
    """`score`, for rectangles that are known to fit."""
    chain = np.array(rectangles, dtype=np.int64).reshape(-1, 2)
    return score(aisle, chain, new_scratch(aisle), area_pointer(screen), 0.0)

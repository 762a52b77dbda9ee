"""Two kinds of first-in, first-out queue that kernels can use without allocating memory.

A linked queue holds records. Each record is in one queue at most, so its field `behind` links them all. A ring holds
small numbers, in its own part of an array that several rings share.
"""

from typing import cast

import numpy as np
from numpy.typing import NDArray

from rackzone.runtime.jit import inline_kernel
from rackzone.simulation.records import Record, Records, record, table
from rackzone.values.arrays import Ints

Member = np.uint32  # unsigned, so that no look-up checks for a negative index
NONE = cast(int, Member(0))  # members count from 1
QUEUE = record(first=Member, last=Member)

Cells = NDArray[np.int16]
RING = record(start=np.uint64, end=np.uint64, oldest=np.uint64, free=np.uint64)


@inline_kernel
def join(queue: Record, members: Records, member: int) -> None:
    """Put a member at the back of a linked queue."""
    members[member].behind = NONE
    if queue.first == NONE:
        queue.first = member
    else:
        members[queue.last].behind = member
    queue.last = member


@inline_kernel
def join_by_time(queue: Record, members: Records, member: int) -> None:
    """Put a member behind all whose `time` is no later. The search follows the field `ahead` from the back."""
    ahead, behind = queue.last if queue.first != NONE else NONE, NONE
    while ahead != NONE and members[ahead].time > members[member].time:
        ahead, behind = members[ahead].ahead if ahead != queue.first else NONE, ahead
    members[member].ahead, members[member].behind = ahead, behind
    if ahead == NONE:
        queue.first = member
    else:
        members[ahead].behind = member
    if behind == NONE:
        queue.last = member
    else:
        members[behind].ahead = member


@inline_kernel
def leave(queue: Record, members: Records) -> int:
    """Take the first member out of a linked queue. An empty queue gives NONE."""
    member: int = queue.first
    queue.first = members[member].behind  # NONE is behind NONE
    return member


def rings(capacities: Ints) -> Records:
    """Empty rings that lie one after another. They need as many cells as the last one's `end`."""
    ends = np.cumsum(capacities + 1)  # one cell always stays free, so that a full ring does not look empty
    starts = ends - capacities - 1
    return table(RING, len(ends), start=starts, end=ends, oldest=starts, free=starts)


@inline_kernel
def is_empty(ring: Record) -> bool:
    """Whether a ring holds nothing."""
    return bool(ring.oldest == ring.free)


@inline_kernel
def push(ring: Record, cells: Cells, number: int) -> None:
    """Add a number to a ring that is not full."""
    cells[ring.free] = number
    ring.free = _next_cell(ring, ring.free)


@inline_kernel
def peek(ring: Record, cells: Cells) -> int:
    """The oldest number in a ring that is not empty."""
    return int(np.int64(cells[ring.oldest]))


@inline_kernel
def pop(ring: Record, cells: Cells) -> int:
    """Take the oldest number out of a ring that is not empty."""
    number = peek(ring, cells)
    ring.oldest = _next_cell(ring, ring.oldest)
    return number


@inline_kernel
def _next_cell(ring: Record, cell: np.uint64) -> np.uint64:
    following = cell + np.uint64(1)
    return following if following < ring.end else np.uint64(ring.start)

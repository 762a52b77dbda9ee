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
RING = record(start=np.uint64, mask=np.uint64, pushed=np.uint64, popped=np.uint64)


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
    """Empty rings that lie one after another. Each has a power of two of cells, so that no step needs a branch."""
    sizes = 1 << np.ceil(np.log2(capacities)).astype(np.int64)
    return table(RING, len(sizes), start=np.cumsum(sizes) - sizes, mask=sizes - 1)


def cells_for(all_rings: Records) -> Cells:
    """The array that these rings share."""
    return np.empty(int(all_rings["start"][-1] + all_rings["mask"][-1]) + 1, dtype=np.int16)


@inline_kernel
def is_empty(ring: Record) -> bool:
    """Whether a ring holds nothing."""
    return bool(ring.popped == ring.pushed)


@inline_kernel
def push(ring: Record, cells: Cells, number: int) -> None:
    """Add a number to a ring that is not full."""
    cells[ring.start + (ring.pushed & ring.mask)] = number
    ring.pushed += np.uint64(1)


@inline_kernel
def peek(ring: Record, cells: Cells) -> int:
    """The oldest number in a ring that is not empty."""
    return int(np.int64(cells[ring.start + (ring.popped & ring.mask)]))


@inline_kernel
def pop(ring: Record, cells: Cells) -> int:
    """Take the oldest number out of a ring that is not empty."""
    number = peek(ring, cells)
    ring.popped += np.uint64(1)
    return number

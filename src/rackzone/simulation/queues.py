"""First-in, first-out queues of records. Each record is in one at most, so its field `behind` links them all."""

from typing import cast

import numpy as np

from rackzone.runtime.jit import inline_kernel
from rackzone.simulation.records import Record, Records, record

Member = np.uint32  # unsigned, so that no look-up checks for a negative index
NONE = cast(int, Member(0))  # members count from 1
QUEUE = record(first=Member, last=Member)


@inline_kernel
def join(queue: Record, members: Records, member: int) -> None:
    """At the back."""
    members[member].behind = NONE
    if queue.first == NONE:
        queue.first = member
    else:
        members[queue.last].behind = member
    queue.last = member


@inline_kernel
def leave(queue: Record, members: Records) -> int:
    """The first member, or NONE."""
    member: int = queue.first
    queue.first = members[member].behind  # NONE is behind NONE
    return member

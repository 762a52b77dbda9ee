"""Which event comes next: the release of a line, a lift's next step, or a shuttle's return.

The shuttles' returns are the leaves of a knock-out tree, whose root is the earliest. A leaf's path to the root is
known beforehand, which makes the tree quicker than a heap. The lifts are few and busy, so they are simply compared.

Both compare times as integers, since positive floats sort as their bits do. The last ten bits, 2e-13 of a time, are
overwritten with the number of the machine. One minimum then gives both the time and the machine. A lift's bits also
hold its task, so a parked lift goes before one that comes home at the same time.
"""

import numpy as np

from rackzone.runtime.jit import inline_kernel
from rackzone.simulation.machines import RETURNING, Machines
from rackzone.values.arrays import Ints
from rackzone.values.machines import MAX_LIFT_SETS
from rackzone.values.rack import MAX_TIERS

# The kinds of event. Those of a lift go by what it was doing, which is a number up to RETURNING.
LINE, SHUTTLE = RETURNING + 1, RETURNING + 2

_NUMBER = (1 << MAX_TIERS.bit_length()) - 1
_LIFT_BITS = (2 * MAX_LIFT_SETS - 1).bit_length()


@inline_kernel
def _sort_key(time: float, number: int) -> np.int64:
    return np.float64(time).view(np.int64) & ~_NUMBER | number


@inline_kernel
def set_return(returns: Ints, tier: int, time: float) -> None:
    """Note when a tier's shuttle will be back. The time is infinite for one that is not riding."""
    node, key = (len(returns) >> 1) + tier, _sort_key(time, tier)
    while node > 1:
        returns[np.uint64(node)] = key
        key, node = min(key, returns[np.uint64(node ^ 1)]), node >> 1
    returns[1] = key


@inline_kernel
def next_event(machines: Machines, line_at: float) -> tuple[int, float, int]:
    """The next event's kind, its time, and the number of its lift or tier. The time is infinite if none is left."""
    if line_at <= machines.totals.now:
        return LINE, line_at, 0
    returns, lifts, first = machines.returns, machines.lifts, _sort_key(np.inf, _NUMBER)
    for number in range(len(lifts)):
        lift = lifts[number]
        first = min(first, _sort_key(lift.next_at, lift.task << _LIFT_BITS | number))
    if line_at < np.int64(min(first, returns[1]) & ~_NUMBER).view(np.float64):
        return LINE, line_at, 0
    if first <= returns[1] | _NUMBER:
        number = int(first & (1 << _LIFT_BITS) - 1)
        return int((first & _NUMBER) >> _LIFT_BITS), lifts[np.uint64(number)].next_at, number
    return SHUTTLE, float(np.int64(returns[1] & ~_NUMBER).view(np.float64)), int(returns[1] & _NUMBER)

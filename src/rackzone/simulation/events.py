"""The event queue. The shuttles' returns are the leaves of a knock-out tree, whose root is the earliest.

A leaf's path to the root is known beforehand, which makes the tree quicker than a heap. The lifts and the next line
have an event in every cycle, so they are compared with the root directly.
"""

import numpy as np

from rackzone.runtime.jit import inline_kernel
from rackzone.values.arrays import Ints
from rackzone.values.rack import MAX_TIERS

LINE, INPUT_LIFT, SHUTTLE, OUTPUT_LIFT = range(4)

# Positive floats sort as their bits do. The last ten, 2e-13 of a time, hold the tier.
_TIER = (1 << MAX_TIERS.bit_length()) - 1


@inline_kernel
def set_return(returns: Ints, tier: int, time: float) -> None:
    """Infinite for a shuttle that is not riding."""
    node, key = (len(returns) >> 1) + tier, np.float64(time).view(np.int64) & ~_TIER | tier
    while node > 1:
        returns[np.uint64(node)] = key
        key, node = min(key, returns[np.uint64(node ^ 1)]), node >> 1
    returns[1] = key


@inline_kernel
def next_event(returns: Ints, line_at: float, input_at: float, output_at: float) -> tuple[int, float, int]:
    """Its kind, its time, and the tier of the first shuttle to return."""
    back_at, tier = float(np.int64(returns[1] & ~_TIER).view(np.float64)), int(returns[1] & _TIER)
    if line_at < min(input_at, back_at, output_at):
        return LINE, line_at, tier
    if input_at <= min(back_at, output_at):
        return INPUT_LIFT, input_at, tier
    if back_at < output_at:
        return SHUTTLE, back_at, tier
    return OUTPUT_LIFT, output_at, tier

"""When each shuttle is back: a knock-out tree over the tiers, whose root is the earliest.

Its path is known beforehand, so it is quicker than the heap in machines.py. That one stays for the saturated aisle,
whose seeded figures depend on how it breaks ties.
"""

import math

import numpy as np

from rackzone.model.tables import Ints
from rackzone.runtime.jit import inline_kernel
from rackzone.values.hardware import MAX_TIERS

# Positive floats sort as their bits do. The last ten, 2e-13 of a time, hold the tier.
_TIER = (1 << MAX_TIERS.bit_length()) - 1


def no_returns(tiers: int) -> Ints:
    """Every shuttle is idle."""
    return np.full(2 << (tiers - 1).bit_length(), math.inf).view(np.int64)


@inline_kernel
def set_return(returns: Ints, tier: int, time: float) -> None:
    """Infinite for a shuttle that is not riding."""
    node, key = (len(returns) >> 1) + tier, np.float64(time).view(np.int64) & ~_TIER | tier
    while node > 1:
        returns[np.uint64(node)] = key
        key, node = min(key, returns[np.uint64(node ^ 1)]), node >> 1
    returns[1] = key


@inline_kernel
def next_return(returns: Ints) -> tuple[float, int]:
    """Its time and tier."""
    return float(np.int64(returns[1] & ~_TIER).view(np.float64)), int(returns[1] & _TIER)

"""A day with more lines or fewer, and the growth that an aisle has room for."""

from collections.abc import Callable

import numpy as np

from rackzone.values.arrays import Ints

LEAST_GROWTH, MOST_GROWTH = 0.01, 100.0
_FIRST_STEP, _CLOSE = 1.25, 1.04  # factors


def grown_count(lines: int, growth: float) -> int:
    return max(round(lines * growth), 1)


def grow(lines: int, growth: float, random: np.random.Generator) -> Ints:
    """The original of each line. Lines are copied or dropped at even steps, so every hour keeps its share and mix."""
    count = grown_count(lines, growth)
    return np.arange(random.integers(lines), count * lines, lines, dtype=np.int64) // count


def swap_copies(skus: Ints, originals: Ints, zones: Ints, random: np.random.Generator) -> None:
    """The copies of each zone trade SKUs, or else each would wait for the very tote of its original."""
    copies = np.flatnonzero(np.diff(originals) == 0) + 1
    in_time, shuffled = (copies[np.lexsort((key, zones[copies]))] for key in (copies, random.random(len(copies))))
    skus[in_time] = skus[shuffled]


def growth_at(wait: Callable[[float], float], allowed: float, most: float) -> float | None:
    """Where a wait that rises with growth reaches the allowed one. None if it does not, from LEAST_GROWTH to `most`."""
    low = high = 1.0
    step = _FIRST_STEP
    while not wait(low) <= allowed < wait(high):
        if wait(low) > allowed and low > LEAST_GROWTH:
            low, high = max(low / step, LEAST_GROWTH), low
        elif wait(low) <= allowed and high < most:
            low, high = high, min(high * step, most)
        else:
            return None
        step = min(step * step, 2.0)
    while True:
        share = (allowed - wait(low)) / (wait(high) - wait(low))
        if high / low < _CLOSE:
            return low + share * (high - low)
        between = low + min(max(share, 0.12), 0.88) * (high - low)
        low, high = (between, high) if wait(between) <= allowed else (low, between)

"""Compiled local search over a chain of rectangles."""

import numpy as np

from rackzone.model.rectangles import HOUR, Scratch, fill_areas, lift_cycle, turn_away_throughput
from rackzone.model.tables import Aisle, Ints
from rackzone.model.waiting import wait_throughput
from rackzone.runtime.jit import kernel
from rackzone.search.space import GROW, RAISE, RESHAPE, Space, copy_chain, move

BETTER = 1 + 1e-10  # a smaller gain is rounding


@kernel
def score(aisle: Aisle, chain: Ints, scratch: Scratch, waits: bool, to_beat: float) -> float:
    """The paper's throughput, or the estimate for a lift that waits; 0 if the lift cannot pass `to_beat`."""
    cycle = lift_cycle(aisle, chain, scratch)
    if to_beat * cycle > HOUR:
        return 0.0
    count = fill_areas(aisle, chain, scratch)
    if waits:
        return wait_throughput(scratch.areas, count, cycle, scratch.queue)
    return turn_away_throughput(scratch.areas, count, cycle)


@kernel
def _descend(
    aisle: Aisle, space: Space, chain: Ints, trial: Ints, scratch: Scratch, waits: bool, lengths_only: bool
) -> float:
    """Take every move that gains, in ever smaller steps, until none does."""
    best = score(aisle, chain, scratch, waits, 0.0)
    better = 1 + 1e-5 if waits else BETTER  # the estimate is solved less finely
    longest = len(space.needs) if space.given_classes else space.columns
    gained = True
    while gained:
        gained = False
        step = max(1, longest // 32 if lengths_only else max(longest, space.tiers) // 4)
        while step > 0:
            before = best
            for kind in range(GROW, (GROW if lengths_only else RAISE) + 1):
                if step > (longest if kind == GROW else space.tiers // 4 + 1):
                    continue
                for first in range(len(chain)):
                    for last in range(first, min(first + 2, len(chain)) if lengths_only else len(chain)):
                        for signed in range(-step, step + 1, 2 * step):
                            while move(space, chain, first, last, kind, signed, trial):
                                value = score(aisle, trial, scratch, waits, best)
                                if value <= best * better:
                                    break
                                best = value
                                copy_chain(trial, chain)
            if best == before:
                step //= 2
            else:
                gained = not lengths_only
    return best


@kernel
def polish(aisle: Aisle, space: Space, chain: Ints, spare: Ints, scratch: Scratch, waits: bool) -> float:
    """Improve `chain` in place, and return its score. `spare` has room for two more chains.

    One tier is a coarse step, which often pays only once the lengths have settled again.
    """
    trial, kicked = spare[0], spare[1]
    settle = not (waits or space.given_classes)
    # numba would compile a callee again for each literal argument, so these are plain values.
    lengths_only, reshape = np.bool_(False), np.int64(RESHAPE)
    while True:
        best = before = _descend(aisle, space, chain, trial, scratch, waits, bool(lengths_only))
        for first in range(len(chain) if settle else 0):
            for last in range(first, len(chain)):
                for signed in range(-1, 2, 2):
                    if move(space, chain, first, last, int(reshape), signed, kicked):
                        value = _descend(aisle, space, kicked, trial, scratch, waits, settle)
                        if value > best * BETTER:
                            best = value
                            copy_chain(kicked, chain)
        if best == before:
            return best

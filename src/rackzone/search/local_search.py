"""The local search: move a layout's rectangles for as long as that gains. It is compiled as a whole."""

from typing import NamedTuple

from rackzone.model.rectangles import Scratch
from rackzone.model.scoring import score
from rackzone.model.tables import Aisle
from rackzone.runtime.jit import kernel, variable
from rackzone.runtime.pointers import KernelPointer
from rackzone.search.space import GROW, RAISE, RESHAPE, Space, copy_corners, move
from rackzone.values.arrays import Ints

BETTER = 1 + 1e-10  # a smaller gain is rounding


class Scoring(NamedTuple):
    """How the local search scores a layout."""

    pointer: KernelPointer  # to the formula, or to a controller's estimate
    rough: bool  # whether it is an estimate, for which the last small gains are not worth the time
    halt: Ints  # another thread sets its one entry to end the search


@kernel
def _descend(
    aisle: Aisle, space: Space, corners: Ints, trial: Ints, scratch: Scratch, estimate: Scoring, lengths_only: bool
) -> float:
    """Take every move that gains, in ever smaller steps, until none does. `trial` is working memory."""
    best = score(aisle, corners, scratch, estimate.pointer, 0.0)
    better = 1 + 1e-5 if estimate.rough else BETTER
    longest = len(space.needs) if space.given_classes else len(space.lengths) - 1
    gained = True
    while gained:
        gained = False
        step = max(1, longest // 32 if lengths_only else max(longest, space.tiers) // 4)
        while step > 0:
            before = best
            for kind in range(GROW, (GROW if lengths_only else RAISE) + 1):
                if step > (longest if kind == GROW else space.tiers // 4 + 1):
                    continue
                for first in range(len(corners)):
                    for last in range(first, min(first + 2, len(corners)) if lengths_only else len(corners)):
                        for signed in range(-step, step + 1, 2 * step):
                            while not estimate.halt[0] and move(space, corners, first, last, kind, signed, trial):
                                value = score(aisle, trial, scratch, estimate.pointer, best)
                                if value <= best * better:
                                    break
                                best = value
                                copy_corners(trial, corners)
            if best == before:
                step //= 2
            else:
                gained = not lengths_only
    return best


@kernel
def improve(aisle: Aisle, space: Space, corners: Ints, spare: Ints, scratch: Scratch, estimate: Scoring) -> float:
    """Improve `corners` in place, and return its score. `spare` has room for two more layouts.

    One tier is a coarse step, which often pays only once the lengths have been adjusted to it. So when no single move
    gains, the search also tries each change of one tier with such an adjustment after it.
    """
    trial, reshaped = spare[0], spare[1]
    settle = not (estimate.rough or space.given_classes)
    while True:
        best = before = _descend(aisle, space, corners, trial, scratch, estimate, variable(False))
        for first in range(len(corners) if settle else 0):
            for last in range(first, len(corners)):
                for signed in range(-1, 2, 2):
                    if not estimate.halt[0] and move(space, corners, first, last, variable(RESHAPE), signed, reshaped):
                        value = _descend(aisle, space, reshaped, trial, scratch, estimate, settle)
                        if value > best * BETTER:
                            best = value
                            copy_corners(reshaped, corners)
        if best == before:
            return best

"""Compiled local search over a chain of rectangles."""

from typing import NamedTuple

from rackzone.model.rectangles import Scratch
from rackzone.model.screen import score
from rackzone.model.tables import Aisle
from rackzone.runtime.jit import kernel
from rackzone.runtime.pointers import KernelPointer
from rackzone.search.space import GROW, RAISE, RESHAPE, Space, copy_chain, move
from rackzone.values.arrays import Ints

BETTER = 1 + 1e-10  # a smaller gain is rounding


class Screen(NamedTuple):
    """A lift policy's screen."""

    pointer: KernelPointer
    rough: bool  # an estimate, which is solved less finely and is not worth the last step
    halt: Ints  # another thread sets its one entry to end the polishing


@kernel
def best_of(aisle: Aisle, chains: Ints, scratch: Scratch, screen: Screen, to_beat: float) -> int:
    """The index of the first best chain, or −1 if none passes `to_beat`."""
    found = -1
    for n in range(len(chains)):
        value = score(aisle, chains[n], scratch, screen.pointer, to_beat)
        if value > to_beat:
            found, to_beat = n, value
    return found


@kernel
def _descend(
    aisle: Aisle, space: Space, chain: Ints, trial: Ints, scratch: Scratch, screen: Screen, lengths_only: bool
) -> float:
    """Take every move that gains, in ever smaller steps, until none does."""
    best = score(aisle, chain, scratch, screen.pointer, 0.0)
    better = 1 + 1e-5 if screen.rough else BETTER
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
                for first in range(len(chain)):
                    for last in range(first, min(first + 2, len(chain)) if lengths_only else len(chain)):
                        for signed in range(-step, step + 1, 2 * step):
                            while not screen.halt[0] and move(space, chain, first, last, kind, signed, trial):
                                value = score(aisle, trial, scratch, screen.pointer, best)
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
def polish(aisle: Aisle, space: Space, chain: Ints, spare: Ints, scratch: Scratch, screen: Screen) -> float:
    """Improve `chain` in place, and return its score. `spare` has room for two more chains.

    One tier is a coarse step, which often pays only once the lengths have settled again.
    """
    trial, kicked = spare[0], spare[1]
    settle = not (screen.rough or space.given_classes)
    while True:
        best = before = _descend(aisle, space, chain, trial, scratch, screen, False)
        for first in range(len(chain) if settle else 0):
            for last in range(first, len(chain)):
                for signed in range(-1, 2, 2):
                    if not screen.halt[0] and move(space, chain, first, last, RESHAPE, signed, kicked):
                        value = _descend(aisle, space, kicked, trial, scratch, screen, settle)
                        if value > best * BETTER:
                            best = value
                            copy_chain(kicked, chain)
        if best == before:
            return best

"""Prove a best chain by trying every one."""

import math

import numpy as np

from rackzone.model.rectangles import HEIGHT, LENGTH, Scratch, chain_throughput, new_scratch
from rackzone.model.tables import Aisle, Ints
from rackzone.runtime.jit import inline_kernel, kernel
from rackzone.runtime.progress import Watch
from rackzone.runtime.threads import thread_map
from rackzone.search.space import (
    CUT,
    Space,
    class_length,
    copy_chain,
    count_chains,
    cut_choices,
    height_range,
    outer_rectangle,
)

ENUMERATION_LIMIT = 25_000_000  # layouts: a second or two
_MOST_CUT_CHOICES = 1_000
_TASK = 250_000  # layouts between two looks at the clock


def enumerate_best(
    aisle: Aisle, space: Space, zones: int, to_beat: float, limit: int, jobs: int, watch: Watch
) -> tuple[list[Ints], bool]:
    """The best chains above `to_beat`, and whether every chain was tried. Above `limit` chains, none is."""
    if space.given_classes and math.comb(len(space.needs), zones - 1) > _MOST_CUT_CHOICES:
        return [], False
    counts = {cuts: count_chains(space, zones, cuts) for cuts in cut_choices(space, zones)}
    runs_of_buffers = len(set(aisle.same_buffer_from.tolist()))  # each one is an area more to evaluate
    if limit == 0 or sum(counts.values()) * max(1, runs_of_buffers / 4) > limit:
        return [], False
    parts = {cuts: 1 + int(count // _TASK) for cuts, count in counts.items()}
    tasks = [(cuts, part) for cuts in counts for part in range(parts[cuts])]

    def work(task: tuple[tuple[int, ...], int]) -> Ints | None:
        cuts, part = task
        chain, best = np.zeros((2, zones + 7, 3), dtype=np.int64)[:, : zones - 1]  # spaced as scratch is
        chain[:, CUT] = cuts
        value = _try_part(aisle, space, chain, best, new_scratch(aisle), part, parts[cuts], to_beat)
        return best if value > to_beat else None

    found = []
    for done, chain in enumerate(thread_map(work, tasks, jobs if max(parts.values()) > 1 else 1), 1):
        if chain is not None:
            found.append(chain)
        if done < len(tasks):
            watch.report(f"Trying every layout of {zones} zones", done, len(tasks))
            if watch.should_stop():
                return found, False
    return found, True


@inline_kernel
def _advance(space: Space, chain: Ints, k: int) -> bool:
    """Step rectangle k to the next that fits; height 0 starts over. False after the last."""
    outer_length, outer_height = outer_rectangle(space, chain, k)
    lowest, highest = height_range(space, chain[k, CUT], outer_length, outer_height)
    length, height = min(chain[k, LENGTH] + space.bay, space.columns), chain[k, HEIGHT]
    if height == 0 or space.given_classes or chain[k, LENGTH] >= outer_length:
        length, height = space.least_length, max(height + 1, lowest)
    if space.given_classes:
        length = class_length(space, chain[k, CUT], height)
    chain[k, LENGTH], chain[k, HEIGHT] = length, height
    return bool(height <= highest and (length < outer_length or height < outer_height))


@kernel
def _try_part(
    aisle: Aisle,
    space: Space,
    chain: Ints,
    best: Ints,
    scratch: Scratch,
    part: int,
    parts: int,
    to_beat: float,
) -> float:
    """Try the chains inside every `parts`-th outermost rectangle, like an odometer."""
    k = outermost = len(chain) - 1
    seen = 0
    while k <= outermost:
        if not _advance(space, chain, k):
            k += 1
            continue
        if k == outermost:
            seen += 1
            if seen % parts != part:
                continue
        if k > 0:
            k -= 1
            chain[k, HEIGHT] = 0
            continue
        value = chain_throughput(aisle, chain, scratch, to_beat)
        if value > to_beat:
            to_beat = value
            copy_chain(chain, best)
    return to_beat

"""Run the branch and bound for several zone counts with a limited effort, and say what it has shown."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from rackzone.model.rides import ONE_SIDE
from rackzone.model.tables import Aisle
from rackzone.runtime.progress import Watch
from rackzone.search.bound.throughput import ROUNDING
from rackzone.search.bound.tree import Tree
from rackzone.search.listing import LISTED, buffer_runs, every_layout, workload
from rackzone.search.pool import Pool

ALWAYS_PROVEN = 25_000_000  # a zone count with up to this `workload` is worked through to a proof
# The larger counts get BOXES together, or up to MOST_BOXES while the bound is more than WIDE_GAP above the best layout.
BOXES, MOST_BOXES, WIDE_GAP = 500_000, 2_000_000, 0.02
TIE = 3 * ROUNDING  # a proof leaves this share open, or it could never close among equal layouts
_ROUND = 50_000  # boxes between two looks at the clock
_STAGE = "Ruling out better layouts"


class Certificate(NamedTuple):
    """What is known of the rectangles of some zone counts."""

    bound: float  # totes/h by the formula that none passes; infinite if nothing is known of some zone count
    proven: frozenset[int]  # counts that hold nothing better than the best found with as many zones or fewer
    boxes: int


def supports(aisle: Aisle) -> bool:
    """Whether the branch and bound holds for this aisle: it has one set of lifts, and they stand at either end.

    The bound assumes that a shuttle's cycle gets longer as a zone does. That fails around a station in the middle of
    the aisle, where a zone grows on the two sides in turn, unless the shuttle makes single trips.
    """
    return aisle.sets == 1 and (aisle.rides.shape == ONE_SIDE or not aisle.rides.paired)


def certify(pool: Pool, counts: Sequence[int], gap: float | None, jobs: int, watch: Watch) -> Certificate:
    """Work until the bound is within `gap` of the best layout, or else for the default effort.

    The pool must score by the formula. It gains any better layout that turns up. Where the bound does not support the
    aisle, only a zone count with so few layouts that all are tried can be proven. Where the formula is not exact, none.
    """
    aisle, space = pool.aisle, pool.space
    sizes = {zones: workload(aisle, space, zones) for zones in counts if zones > 1}
    unlisted = {zones for zones, size in sizes.items() if size > LISTED}
    for zones in sorted(sizes.keys() - unlisted):
        pool.add_best(every_layout(space, zones))
    if aisle.sets > 1:
        return Certificate(math.inf, frozenset({1} & set(counts)), 0)
    if unlisted and not supports(aisle):
        return Certificate(math.inf, frozenset(counts) - unlisted, 0)
    trees = {zones: Tree(aisle, space, zones, jobs) for zones in sorted(unlisted)}
    large = {zones for zones in trees if sizes[zones] > ALWAYS_PROVEN}

    def best(most: int) -> float:
        return max(pool.top(zones) for zones in counts if zones <= most) * (1 + TIE)

    def floor(zones: int) -> float:
        """The bound up to which a box is dropped. It is a little low, so that rounding cannot break the gap."""
        return max(best(counts[-1]) * (1 + gap - 2 * TIE), best(zones)) if gap and zones in large else best(zones)

    spent = 0.0
    while unsettled := [zones for zones, tree in trees.items() if tree.top > floor(zones)]:
        zones = min(unsettled, key=lambda zones: -trees[zones].top if zones in large else -math.inf)
        tree, cost = trees[zones], _cost(aisle, zones)
        left = tree.top / best(counts[-1]) - 1 if best(counts[-1]) else math.inf
        effort = (MOST_BOXES if left > WIDE_GAP else BOXES) if gap is None and zones in large else math.inf
        watch.report(_STAGE, *(_progress(spent, effort, left, gap or 0.0) if zones in large else (0, 0)))
        most, before = int(min(effort - spent, _ROUND) / cost), tree.examined
        if watch.should_stop() or most < 1:
            break
        pool.add_best(tree.examine(floor(zones), most))
        spent += (tree.examined - before) * cost * (zones in large)

    tops = {zones: max(tree.top, tree.floor) for zones, tree in trees.items()}
    return Certificate(
        max([best(counts[-1]), *tops.values()]),
        frozenset(zones for zones in counts if tops.get(zones, 0.0) <= best(zones)),
        sum(tree.examined for tree in trees.values()),
    )


def _cost(aisle: Aisle, zones: int) -> float:
    """The work of bounding one box, where a box of four zones on a plain aisle counts as 1."""
    return float(max(1.0, zones / 4) ** 1.5 * max(1.0, aisle.tiers / 500, buffer_runs(aisle) / 12))


def _progress(spent: float, effort: float, left: float, gap: float) -> tuple[int, int]:
    """(done, total) in boxes. With no limit on those, in thousandths of the way from a gap of 10% to `gap`."""
    if effort < math.inf:
        return int(min(spent, effort)), int(effort)
    return int(1000 * min(max(1 - 10 * (left - gap), 0), 1)), 1000

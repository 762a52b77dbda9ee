"""The boxes of one zone count that may still hold a better layout, and the halving of them."""

import math
from typing import NamedTuple

import numpy as np

from rackzone.model.rectangles import HEIGHT
from rackzone.model.tables import Aisle
from rackzone.runtime.jit import inline_kernel, kernel
from rackzone.runtime.threads import thread_map
from rackzone.search.bound.boxes import HIGH, LOW, SIZE, Boxes, positions, single_layouts, tighten, whole_box
from rackzone.search.bound.ranges import INSIDE
from rackzone.search.bound.throughput import BoxScratch, box_throughput, new_box_scratch
from rackzone.search.space import Space
from rackzone.values.arrays import Floats, Ints

_ONE_LAYOUT = -1.0  # in place of a bound
_TASK = 500  # boxes that are worth a thread
_FEW = 2_000  # waiting boxes, up to which the level falls in long steps
_CROWD = 64_000_000  # bytes of waiting boxes


class _Pile(NamedTuple):
    """Some boxes, each with its bound."""

    boxes: Boxes
    bounds: Floats  # totes/h

    @property
    def top(self) -> float:
        """The highest bound. The pile must be sorted."""
        return float(self.bounds[-1]) if len(self.bounds) else 0.0

    def where(self, keep: np.ndarray) -> "_Pile":
        return _Pile(self.boxes.compress(keep, axis=0), self.bounds[keep])

    def sorted(self) -> "_Pile":
        order = np.argsort(self.bounds, kind="stable")
        return _Pile(self.boxes.take(order, axis=0), self.bounds[order])

    def between(self, low: float, high: float) -> "_Pile":
        """The boxes of a sorted pile with bounds above `low` and up to `high`. A few are copied, to free the rest."""
        part = slice(self.bounds.searchsorted(low, "right"), self.bounds.searchsorted(high, "right"))
        boxes, bounds = self.boxes[part], self.bounds[part]
        small = bounds.base is not None and 2 * len(bounds) < len(bounds.base)
        return _Pile(boxes.copy(), bounds.copy()) if small else _Pile(boxes, bounds)


def _joined(piles: list[_Pile]) -> _Pile:
    return _Pile(*map(np.concatenate, zip(*piles, strict=True)))


class Tree:
    """The open boxes of one zone count.

    Those whose bound is above a level are *due*, and are halved until none is left there. The others wait until the
    level has fallen to theirs. The result does not depend on the number of threads.
    """

    def __init__(self, aisle: Aisle, space: Space, zones: int, jobs: int) -> None:
        self._aisle, self._space, self._zones, self._jobs = aisle, space, zones, jobs
        self._due, self._waiting = _Pile(whole_box(space, zones)[None], np.array([math.inf])), list[_Pile]()
        self._sorted = list[_Pile]()  # those that have waited since an earlier level
        self._level, self._waiting_top = math.inf, 0.0
        self.top, self.floor = math.inf, 0.0  # totes/h: no layout that was not returned passes both
        self.examined = 0

    def examine(self, floor: float, most: int) -> Ints:
        """One round, of at most `most` boxes. Returns the single layouts that may pass `floor`, which must not fall."""
        if not len(self._due.bounds):
            self._lower_level(floor)
        # The newest boxes go first. They are the smallest, so few pile up.
        boxes, bounds = self._due
        rest = max(len(bounds) - most, 0)
        parts = min(self._jobs, 1 + (len(bounds) - rest) // _TASK)
        edges = np.linspace(rest, len(bounds), parts + 1).astype(int)

        def work(part: int) -> tuple[_Pile, _Pile, _Pile]:
            own = slice(edges[part], edges[part + 1])
            room = 2 * (own.stop - own.start)
            halves = _Pile(np.empty((room, *boxes.shape[1:]), np.int32), np.zeros(room))
            scratch = new_box_scratch(self._aisle, self._zones)
            _halve(self._aisle, self._space, scratch, floor, boxes[own], bounds[own], *halves)
            due = halves.bounds > self._level
            return halves.where(due), halves.where((halves.bounds > 0) & ~due), halves.where(halves.bounds < 0)

        due, waiting, singles = zip(*thread_map(work, range(parts), parts), strict=True)
        self._due = _joined([_Pile(boxes[:rest], bounds[:rest]), *due])
        self._waiting += waiting
        self._waiting_top = max(self._waiting_top, *(pile.bounds.max(initial=0.0) for pile in waiting))
        self.top = float(self._due.bounds.max(initial=self._waiting_top))
        self.floor, self.examined = floor, self.examined + len(bounds) - rest
        return single_layouts(self._space, np.concatenate([pile.boxes for pile in singles]))

    def _lower_level(self, floor: float) -> None:
        """Where memory runs short, the boxes that fall due are worked off wholly, so that no more have to wait."""
        piles, self._waiting = [*self._sorted, _joined(self._waiting).sorted()], []
        fall = 0.08 if sum(len(pile.bounds) for pile in piles) > _FEW else 0.3  # of the way to the floor
        level = min(floor + (1 - fall) * (self.top - floor), math.nextafter(self.top, 0))
        self._due = _joined([self._due, *(pile.between(level, math.inf) for pile in piles if pile.top > level)])
        self._sorted = [rest for pile in piles if len((rest := pile.between(floor, level)).bounds)]
        self._waiting_top = max((pile.top for pile in self._sorted), default=0.0)
        self._level = floor if sum(pile.boxes.nbytes for pile in piles) > _CROWD else level


@kernel
def _halve(
    aisle: Aisle,
    space: Space,
    scratch: BoxScratch,
    floor: float,
    boxes: Boxes,
    bounds: Floats,
    halves: Boxes,
    theirs: Floats,
) -> None:
    """Bound each box. The halves of one that passes `floor` get its bound; a single layout is handed on whole."""
    count = 0
    for n in range(len(boxes)):
        box = boxes[n]
        if bounds[n] <= floor or not tighten(space, box, scratch.limits):
            continue
        bound = box_throughput(aisle, scratch, floor)
        if bound <= floor:
            continue
        for half in range(count, count + 2):
            for k in range(len(box)):
                for end in range(2):
                    halves[half, k, SIZE, end], halves[half, k, HEIGHT, end] = box[k, SIZE, end], box[k, HEIGHT, end]
        k, side = _widest(space, box, scratch.ranges)
        if k < 0:
            theirs[count], count = _ONE_LAYOUT, count + 1
            continue
        middle = (box[k, side, LOW] + box[k, side, HIGH]) // 2
        halves[count, k, side, HIGH], halves[count + 1, k, side, LOW] = middle, middle + 1
        theirs[count] = theirs[count + 1] = bound if bound < bounds[n] else bounds[n]
        count += 2


@inline_kernel
def _widest(space: Space, box: Boxes, ranges: Floats) -> tuple[int, int]:
    """The range that loosens the bound most: a wide one, of a heavy layer; heights count double. −1 for none."""
    most, found = 0.0, (-1, 0)
    for k in range(len(box)):
        weight = math.sqrt(max(ranges[k + 1, INSIDE, HIGH] - ranges[k, INSIDE, LOW], 0.0) + 1e-3)
        for side in range(2):
            low, high = box[k, side, LOW], box[k, side, HIGH]
            if low < high:
                ratio = low / high if side == HEIGHT else positions(space, low) / (positions(space, high) + 1)
                spread = weight * (1 - ratio) * (2 if side == HEIGHT else 1)
                if spread > most:
                    most, found = spread, (k, side)
    return found

"""Count the layouts that a search may choose, and list them all where they are few."""

import math

import numpy as np

from rackzone.model.rectangles import HEIGHT, LENGTH
from rackzone.model.tables import Aisle
from rackzone.search.space import CUT, Space, class_lengths, count_layouts, cut_choices
from rackzone.values.arrays import Ints

# The largest `workload` that is listed. It takes some 30 ms, and spares a small job compiling the branch and bound.
LISTED = 200_000
_MOST_CUT_CHOICES = 1_000


def workload(aisle: Aisle, space: Space, zones: int) -> float:
    """The layouts with this many zones, weighted by the areas that unequal buffers add."""
    return layout_count(space, zones) * max(1, buffer_runs(aisle) / 4)


def layout_count(space: Space, zones: int) -> float:
    """The layouts with this many zones; infinite if there are too many ways to merge the classes to count them."""
    if space.given_classes and math.comb(len(space.needs), zones - 1) > _MOST_CUT_CHOICES:
        return math.inf
    return sum(count_layouts(space, zones, cuts) for cuts in cut_choices(space, zones))


def buffer_runs(aisle: Aisle) -> int:
    """The runs of tiers with equal buffers."""
    return len(set(aisle.same_buffer_from.tolist()))


def every_layout(space: Space, zones: int) -> Ints:
    """All valid layouts with this many zones, built from the outside in."""
    choices = _rectangles(space)
    layouts = np.array([[(space.columns, space.tiers, len(space.needs))]], dtype=np.int64)
    for inside in reversed(range(zones - 1)):
        outer = layouts[:, :1]
        fits = (choices[:, :CUT] <= outer[..., :CUT]).all(axis=2) & (choices[:, :CUT] != outer[..., :CUT]).any(axis=2)
        if space.given_classes:
            fits &= (inside <= choices[:, CUT]) & (choices[:, CUT] < outer[..., CUT])
        around, chosen = np.nonzero(fits)
        layouts = np.concatenate([choices[chosen, None], layouts[around]], axis=1)
    return np.ascontiguousarray(layouts[:, :-1])


def _rectangles(space: Space) -> Ints:
    """Each row that the corners can have."""
    heights = np.arange(space.least_height, space.tiers + 1)
    if not space.given_classes:
        lengths = space.lengths[space.lengths >= space.least_length]
        return np.stack(np.meshgrid(lengths, heights, [0]), axis=-1).reshape(-1, 3)
    rows = np.stack(np.meshgrid([0], heights, np.arange(len(space.needs))), axis=-1).reshape(-1, 3)
    spare = rows[:, HEIGHT] * space.columns - space.needs[rows[:, CUT]]
    rows[:, LENGTH] = class_lengths(space, space.needs[rows[:, CUT]], rows[:, HEIGHT])
    return rows[(spare >= 0) & (spare < space.columns) if space.spans_the_aisle else spare >= 0]

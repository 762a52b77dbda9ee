"""The rectangles that a search may choose, and the moves between them.

The search holds a layout as its *corners*. They have a row for each rectangle, innermost first: its length, its height
and, with given classes, the class boundary that it draws. Corners are built from the outside in, since any rectangle
has room for a smaller one.

A rectangle's length grows in *steps*, from one length that ends at whole bays to the next. With the lifts at the front
a step is one bay. Around a station in the middle it is two, one on either side.
"""

import math
from collections.abc import Iterator
from itertools import combinations
from typing import Literal, NamedTuple

import numpy as np

from rackzone.model.rectangles import HEIGHT, LENGTH
from rackzone.runtime.jit import inline_kernel, kernel
from rackzone.values.arrays import Ints
from rackzone.values.demand import Classes
from rackzone.values.scenario import Scenario

CUT = 2  # the third column of the corners
GROW, RESHAPE, RAISE = range(3)  # moves: more steps or classes; more tiers at the same size; more tiers
Zoning = Literal["2D", "horizontal", "vertical"]


class Space(NamedTuple):
    """The limits on a layout's rectangles."""

    tiers: int
    columns: int
    least_height: int
    least_length: int
    lengths: Ints  # the length after 0, 1, … steps; the last is the rack's
    steps: Ints  # for each length from 0 to the rack's, the steps that cover it
    widest_step: int  # in columns
    spans_the_aisle: bool  # whether the zoning is vertical, although the rack would allow shorter rectangles
    given_classes: bool
    needs: Ints  # positions that each class boundary needs


def build_space(scenario: Scenario, zoning: Zoning = "2D") -> Space:
    """Horizontal zones span all tiers. Vertical ones span the aisle, as far as whole classes fill it."""
    rack, demand = scenario.rack, scenario.demand
    lengths = np.append(0, scenario.stations.bay_lengths)
    return Space(
        rack.tiers,
        rack.columns,
        rack.tiers if zoning == "horizontal" else 1,
        rack.columns if zoning == "vertical" else int(lengths[1]),
        lengths,
        np.searchsorted(lengths, np.arange(rack.columns + 1)).astype(np.int64),
        int(np.diff(lengths).max()),
        zoning == "vertical" and len(lengths) > 2,
        isinstance(demand, Classes),
        demand.needs(rack.tiers * rack.columns) if isinstance(demand, Classes) else np.zeros(0, dtype=np.int64),
    )


@inline_kernel
def steps_to(space: Space, length: int) -> int:
    """The steps that cover this many columns, or as many of them as the rack has."""
    steps: int = space.steps[min(max(length, 0), space.columns)]
    return steps


@inline_kernel
def rounded_up(space: Space, length: int) -> int:
    """The first length from this one on that ends at whole bays, or else the rack's."""
    whole: int = space.lengths[steps_to(space, length)]
    return whole


@inline_kernel
def class_length(space: Space, cut: int, height: int) -> int:
    """The length that a class boundary needs at this height."""
    return rounded_up(space, -(-space.needs[cut] // height))


def class_lengths(space: Space, needs: Ints | int, heights: Ints) -> Ints:
    """The same for arrays of the positions needed and of heights."""
    return space.lengths[space.steps[np.minimum(-(-needs // heights), space.columns)]]


def _spans(space: Space) -> tuple[int, int]:
    """The steps by which a rectangle can grow in height and in length."""
    return space.tiers - space.least_height, int(space.steps[-1] - space.steps[space.least_length])


def most_zones(space: Space) -> int:
    """No layout has more zones than this."""
    if space.given_classes:
        return min(len(space.needs), space.tiers + int(space.steps[-1]) - 2) + 1
    return sum(_spans(space)) + 1


def cut_choices(space: Space, zones: int) -> Iterator[tuple[int, ...]]:
    """Each way to merge neighbouring classes into this many zones."""
    if space.given_classes:
        return combinations(range(len(space.needs)), zones - 1)
    return iter([(0,) * (zones - 1)])


def count_layouts(space: Space, zones: int, cuts: tuple[int, ...]) -> float:
    """The number of layouts with these cuts, counting the few with an empty zone too."""
    if not space.given_classes:
        return float(math.prod(math.comb(span + zones - 1, zones - 1) for span in _spans(space)))
    if space.least_height > 1 or space.spans_the_aisle:
        return 1.0
    heights = np.arange(1, space.tiers + 1)
    ways = np.ones(space.tiers)  # to fill a rectangle of each height
    for inner, outer in zip(cuts, [*space.needs[list(cuts[1:])], space.tiers * space.columns], strict=True):
        lengths = class_lengths(space, outer, heights)
        lowest = np.minimum(-(-space.needs[inner] // lengths), heights + 1)
        below = np.append(0.0, np.cumsum(ways))
        ways = below[heights] - below[lowest - 1]
    return float(ways[-1])


@inline_kernel
def outer_rectangle(space: Space, corners: Ints, k: int) -> tuple[int, int]:
    """(length, height) of what encloses rectangle k."""
    if k + 1 == len(corners):
        return space.columns, space.tiers
    return corners[k + 1, LENGTH], corners[k + 1, HEIGHT]


@inline_kernel
def height_range(space: Space, cut: int, outer_length: int, outer_height: int) -> tuple[int, int]:
    """The lowest and highest that a rectangle may be."""
    if not space.given_classes:
        return space.least_height, outer_height
    lowest = max(space.least_height, -(-space.needs[cut] // outer_length))
    return lowest, lowest if space.spans_the_aisle else outer_height


@kernel
def repair(space: Space, corners: Ints) -> bool:
    """Turn any numbers into the nearest valid corners, in place. False if a zone finds no room."""
    for k in range(len(corners) - 1, -1, -1):
        outer_length, outer_height = outer_rectangle(space, corners, k)
        last_cut = (corners[k + 1, CUT] if k + 1 < len(corners) else len(space.needs)) - 1
        cut = min(max(corners[k, CUT], k), last_cut) if space.given_classes else 0
        lowest, highest = height_range(space, cut, outer_length, outer_height)
        height = min(max(corners[k, HEIGHT], lowest), highest)
        if space.given_classes:
            if height == outer_height and class_length(space, cut, height) == outer_length:
                if height == lowest:
                    return False
                height -= 1  # whole bays leave room to spare
            length = class_length(space, cut, height)
        else:
            least, most = steps_to(space, space.least_length), steps_to(space, outer_length)
            count = min(max(steps_to(space, corners[k, LENGTH]), least), most)
            lacking = k - (count - least) - (height - lowest)  # room for the inner ones
            if lacking > 0:
                longer = min(lacking, most - count)
                count, height = count + longer, height + lacking - longer
            if count == most and height == outer_height:
                if count > least:
                    count -= 1
                else:
                    height -= 1
            length = space.lengths[count]
        corners[k, LENGTH], corners[k, HEIGHT], corners[k, CUT] = length, height, cut
    return True


@inline_kernel
def copy_corners(source: Ints, target: Ints) -> None:
    for k in range(len(source)):
        for column in range(3):
            target[k, column] = source[k, column]


@kernel
def move(space: Space, corners: Ints, first: int, last: int, kind: int, step: int, moved: Ints) -> bool:
    """Change rectangles first…last together, into `moved`. False if that gives no new valid layout."""
    if space.given_classes and kind == RAISE:
        return False  # the length follows from the height, so this is RESHAPE
    copy_corners(corners, moved)
    for k in range(first, last + 1):
        if kind == GROW and space.given_classes:
            moved[k, CUT] += step
        elif kind == GROW:
            steps = min(max(steps_to(space, corners[k, LENGTH]) + step, 0), len(space.lengths) - 1)
            moved[k, LENGTH] = space.lengths[steps]
        else:
            moved[k, HEIGHT] = min(max(corners[k, HEIGHT] + step, space.least_height), space.tiers)
            if kind == RESHAPE:
                same_size = int(corners[k, LENGTH] * corners[k, HEIGHT] / moved[k, HEIGHT] + 0.5)
                moved[k, LENGTH] = same_size - space.widest_step // 2  # `repair` rounds it up
    if not repair(space, moved):
        return False
    for k in range(len(corners)):
        if moved[k, LENGTH] != corners[k, LENGTH] or moved[k, HEIGHT] != corners[k, HEIGHT]:
            return True
    return False


def neighbours(space: Space, corners: Ints, reach: float) -> Iterator[Ints]:
    """The layouts one move away, for moves of about `reach` times a rectangle's length or height."""
    for first in range(len(corners)):
        sizes = int(space.steps[corners[first, LENGTH]]), int(corners[first, HEIGHT])
        length, height = (max(1, round(reach * size)) for size in sizes)
        steps = {GROW: 1 if space.given_classes else length, RESHAPE: height, RAISE: height}
        for last in range(first, len(corners)):
            for kind, step in steps.items():
                for signed in (step, -step):
                    moved = np.empty_like(corners)
                    if move(space, corners, first, last, kind, signed, moved):
                        yield moved


def splits(space: Space, corners: Ints) -> Iterator[Ints]:
    """Layouts with one more rectangle: midway through a zone, or at its edge, where it changes almost nothing."""
    rows = np.vstack([(0, 0, -1), corners, (space.columns, space.tiers, len(space.needs))])
    for k in range(len(corners) + 1):
        inner, outer = rows[k], rows[k + 1]
        middle = (inner + outer) // 2
        for row in (
            middle,
            outer,
            (outer[LENGTH], *middle[1:]),
            (middle[LENGTH], outer[HEIGHT], middle[CUT]),
        ):
            split = np.insert(corners, k, row, axis=0)
            if repair(space, split):
                yield split

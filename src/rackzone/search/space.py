"""The rectangles that a search may choose, and the moves between them.

A chain has a row per rectangle, innermost first: its length, its height and, with given classes, the class
boundary that it draws. Chains are built from the outside in, since any rectangle has room for a smaller one.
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

CUT = 2  # the third column of a chain
GROW, RESHAPE, RAISE = range(3)  # moves: more bays or classes; more tiers at the same size; more tiers
Zoning = Literal["2D", "horizontal", "vertical"]


class Space(NamedTuple):
    """The limits on a chain."""

    tiers: int
    columns: int
    least_height: int
    least_length: int
    bay: int  # a length is a multiple of this, or the rack's
    given_classes: bool
    needs: Ints  # positions that each class boundary needs


def build_space(scenario: Scenario, zoning: Zoning = "2D") -> Space:
    """Horizontal zones span all tiers. Vertical ones span the aisle, as far as whole classes fill it."""
    rack, demand = scenario.rack, scenario.demand
    return Space(
        rack.tiers,
        rack.columns,
        rack.tiers if zoning == "horizontal" else 1,
        rack.columns if zoning == "vertical" else rack.bay_columns,
        rack.bay_columns,
        isinstance(demand, Classes),
        demand.needs(rack.tiers * rack.columns) if isinstance(demand, Classes) else np.zeros(0, dtype=np.int64),
    )


@inline_kernel
def bays(space: Space, length: int) -> int:
    """The bays that this many columns begin. The rack's last can be a short one."""
    return length if space.bay == 1 else -(-length // space.bay)


@inline_kernel
def bay_end(space: Space, count: int) -> int:
    """The last column of this many bays."""
    return min(count * space.bay, space.columns)


@inline_kernel
def class_length(space: Space, cut: int, height: int) -> int:
    """The whole bays that a class boundary needs at this height, in columns."""
    return bay_end(space, bays(space, -(-space.needs[cut] // height)))


def _spans(space: Space) -> tuple[int, int]:
    """The steps by which a rectangle can grow in height and in length."""
    return space.tiers - space.least_height, math.ceil(space.columns / space.bay) - math.ceil(
        space.least_length / space.bay
    )


def most_zones(space: Space) -> int:
    """No chain has more zones than this."""
    if space.given_classes:
        return min(len(space.needs), space.tiers + math.ceil(space.columns / space.bay) - 2) + 1
    return sum(_spans(space)) + 1


def cut_choices(space: Space, zones: int) -> Iterator[tuple[int, ...]]:
    """Each way to merge neighbouring classes into this many zones."""
    if space.given_classes:
        return combinations(range(len(space.needs)), zones - 1)
    return iter([(0,) * (zones - 1)])


def count_chains(space: Space, zones: int, cuts: tuple[int, ...]) -> float:
    """The number of chains with these cuts, counting the few with an empty zone too."""
    if not space.given_classes:
        return float(math.prod(math.comb(span + zones - 1, zones - 1) for span in _spans(space)))
    if space.least_height > 1 or space.least_length > space.bay:
        return 1.0
    heights = np.arange(1, space.tiers + 1)
    ways = np.ones(space.tiers)  # to fill a rectangle of each height
    for inner, outer in zip(cuts, [*space.needs[list(cuts[1:])], space.tiers * space.columns], strict=True):
        lengths = np.minimum(-(-outer // (heights * space.bay)) * space.bay, space.columns)
        lowest = np.minimum(-(-space.needs[inner] // lengths), heights + 1)
        below = np.append(0.0, np.cumsum(ways))
        ways = below[heights] - below[lowest - 1]
    return float(ways[-1])


@inline_kernel
def outer_rectangle(space: Space, chain: Ints, k: int) -> tuple[int, int]:
    """(length, height) of what encloses rectangle k."""
    if k + 1 == len(chain):
        return space.columns, space.tiers
    return chain[k + 1, LENGTH], chain[k + 1, HEIGHT]


@inline_kernel
def height_range(space: Space, cut: int, outer_length: int, outer_height: int) -> tuple[int, int]:
    """The lowest and highest that a rectangle may be."""
    if not space.given_classes:
        return space.least_height, outer_height
    lowest = max(space.least_height, -(-space.needs[cut] // outer_length))
    return lowest, lowest if space.least_length > space.bay else outer_height


@kernel
def repair(space: Space, chain: Ints) -> bool:
    """Turn any numbers into the nearest valid chain. False if a zone finds no room."""
    for k in range(len(chain) - 1, -1, -1):
        outer_length, outer_height = outer_rectangle(space, chain, k)
        last_cut = (chain[k + 1, CUT] if k + 1 < len(chain) else len(space.needs)) - 1
        cut = min(max(chain[k, CUT], k), last_cut) if space.given_classes else 0
        lowest, highest = height_range(space, cut, outer_length, outer_height)
        height = min(max(chain[k, HEIGHT], lowest), highest)
        if space.given_classes:
            if height == outer_height and class_length(space, cut, height) == outer_length:
                if height == lowest:
                    return False
                height -= 1  # whole bays leave room to spare
            length = class_length(space, cut, height)
        else:
            least, most = bays(space, space.least_length), bays(space, outer_length)
            count = min(max(bays(space, chain[k, LENGTH]), least), most)
            lacking = k - (count - least) - (height - lowest)  # room for the inner ones
            if lacking > 0:
                longer = min(lacking, most - count)
                count, height = count + longer, height + lacking - longer
            if count == most and height == outer_height:
                if count > least:
                    count -= 1
                else:
                    height -= 1
            length = bay_end(space, count)
        chain[k, LENGTH], chain[k, HEIGHT], chain[k, CUT] = length, height, cut
    return True


@inline_kernel
def copy_chain(source: Ints, target: Ints) -> None:
    for k in range(len(source)):
        for column in range(3):
            target[k, column] = source[k, column]


@kernel
def move(space: Space, chain: Ints, first: int, last: int, kind: int, step: int, moved: Ints) -> bool:
    """Change rectangles first…last together, into `moved`. False if that gives no new valid chain."""
    if space.given_classes and kind == RAISE:
        return False  # the length follows from the height, so this is RESHAPE
    copy_chain(chain, moved)
    for k in range(first, last + 1):
        if kind == GROW and space.given_classes:
            moved[k, CUT] += step
        elif kind == GROW:
            moved[k, LENGTH] += step * space.bay
        else:
            moved[k, HEIGHT] = min(max(chain[k, HEIGHT] + step, space.least_height), space.tiers)
            if kind == RESHAPE:
                moved[k, LENGTH] = int(chain[k, LENGTH] * chain[k, HEIGHT] / moved[k, HEIGHT] + 0.5) - space.bay // 2
    if not repair(space, moved):
        return False
    for k in range(len(chain)):  # noqa: SIM110 (numba has no any() over a generator)
        if moved[k, LENGTH] != chain[k, LENGTH] or moved[k, HEIGHT] != chain[k, HEIGHT]:
            return True
    return False


def neighbours(space: Space, chain: Ints, reach: float) -> Iterator[Ints]:
    """The chains one move away, for moves of about `reach` times a rectangle's length or height."""
    for first in range(len(chain)):
        length, height = (max(1, round(reach * size)) for size in (chain[first, :CUT] / (space.bay, 1)).tolist())
        steps = {GROW: 1 if space.given_classes else length, RESHAPE: height, RAISE: height}
        for last in range(first, len(chain)):
            for kind, step in steps.items():
                for signed in (step, -step):
                    moved = np.empty_like(chain)
                    if move(space, chain, first, last, kind, signed, moved):
                        yield moved


def splits(space: Space, chain: Ints) -> Iterator[Ints]:
    """Chains with one more rectangle: midway through a zone, or at its edge, where it changes almost nothing."""
    rows = np.vstack([(0, 0, -1), chain, (space.columns, space.tiers, len(space.needs))])
    for k in range(len(chain) + 1):
        inner, outer = rows[k], rows[k + 1]
        middle = (inner + outer) // 2
        for row in (
            middle,
            outer,
            (outer[LENGTH], *middle[1:]),
            (middle[LENGTH], outer[HEIGHT], middle[CUT]),
        ):
            split = np.insert(chain, k, row, axis=0)
            if repair(space, split):
                yield split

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
from rackzone.model.tables import Ints
from rackzone.runtime.jit import inline_kernel, kernel
from rackzone.values.demand import Classes
from rackzone.values.scenario import Scenario

CUT = 2  # the third column of a chain
GROW, RESHAPE, RAISE = range(3)  # moves: more columns or classes; more tiers at the same size; more tiers
Zoning = Literal["2D", "horizontal", "vertical"]


class Space(NamedTuple):
    """The limits on a chain."""

    tiers: int
    columns: int
    least_height: int
    least_length: int
    given_classes: bool
    needs: Ints  # positions that each class boundary needs


def build_space(scenario: Scenario, zoning: Zoning = "2D") -> Space:
    """Horizontal zones span all tiers. Vertical ones span the aisle, as far as whole classes fill it."""
    rack, demand = scenario.rack, scenario.demand
    return Space(
        rack.tiers,
        rack.columns,
        rack.tiers if zoning == "horizontal" else 1,
        rack.columns if zoning == "vertical" else 1,
        isinstance(demand, Classes),
        demand.needs(rack.tiers * rack.columns) if isinstance(demand, Classes) else np.zeros(0, dtype=np.int64),
    )


def most_zones(space: Space) -> int:
    """No chain has more zones than this."""
    steps = space.tiers - space.least_height + space.columns - space.least_length
    if space.given_classes:
        return min(len(space.needs), space.tiers + space.columns - 2) + 1
    return steps + 1


def cut_choices(space: Space, zones: int) -> Iterator[tuple[int, ...]]:
    """Each way to merge neighbouring classes into this many zones."""
    if space.given_classes:
        return combinations(range(len(space.needs)), zones - 1)
    return iter([(0,) * (zones - 1)])


def count_chains(space: Space, zones: int, cuts: tuple[int, ...]) -> float:
    """The number of chains with these cuts, counting the few with an empty zone too."""
    if not space.given_classes:
        spans = (space.tiers - space.least_height, space.columns - space.least_length)
        return float(math.prod(math.comb(span + zones - 1, zones - 1) for span in spans))
    if space.least_height > 1 or space.least_length > 1:
        return 1.0
    heights = np.arange(1, space.tiers + 1)
    ways = np.ones(space.tiers)  # to fill a rectangle of each height
    for inner, outer in zip(cuts, [*space.needs[list(cuts[1:])], space.tiers * space.columns], strict=True):
        lowest = -(-space.needs[inner] // -(-outer // heights))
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
    return lowest, lowest if space.least_length > 1 else outer_height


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
            if height == outer_height and -(-space.needs[cut] // height) == outer_length:
                return False  # no lower rectangle of this size would be nested either
            length = -(-space.needs[cut] // height)
        else:
            length = min(max(chain[k, LENGTH], space.least_length), outer_length)
            lacking = k - (length - space.least_length) - (height - lowest)  # room for the inner ones
            if lacking > 0:
                longer = min(lacking, outer_length - length)
                length, height = length + longer, height + lacking - longer
            if length == outer_length and height == outer_height:
                if length > space.least_length:
                    length -= 1
                else:
                    height -= 1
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
        if kind == GROW:
            moved[k, CUT if space.given_classes else LENGTH] += step
        else:
            moved[k, HEIGHT] = min(max(chain[k, HEIGHT] + step, space.least_height), space.tiers)
            if kind == RESHAPE:
                moved[k, LENGTH] = int(chain[k, LENGTH] * chain[k, HEIGHT] / moved[k, HEIGHT] + 0.5)
    if not repair(space, moved):
        return False
    for k in range(len(chain)):  # noqa: SIM110 (numba has no any() over a generator)
        if moved[k, LENGTH] != chain[k, LENGTH] or moved[k, HEIGHT] != chain[k, HEIGHT]:
            return True
    return False


def neighbours(space: Space, chain: Ints, reach: float) -> Iterator[Ints]:
    """The chains one move away, for moves of about `reach` times a rectangle's length or height."""
    for first in range(len(chain)):
        length, height = (max(1, round(reach * size)) for size in chain[first, :CUT].tolist())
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

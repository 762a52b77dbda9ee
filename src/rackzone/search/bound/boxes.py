"""A box is a set of layouts: for each rectangle, a range of heights and a range of sizes.

A size counts positions or, with given classes, is a class boundary. Sizes alone decide the zones' orders, so
they bound more tightly than lengths would.
"""

import numpy as np
from numpy.typing import NDArray

from rackzone.model.rectangles import HEIGHT, LENGTH
from rackzone.runtime.jit import inline_kernel
from rackzone.search.space import CUT, Space, class_lengths, rounded_up, steps_to
from rackzone.values.arrays import Ints

Boxes = NDArray[np.int32]  # one box is rectangles × (SIZE, HEIGHT) × (LOW, HIGH)
LOW, HIGH = 0, 1
SIZE = 0
POSITIONS = 2  # limits are zones × (LENGTH, HEIGHT, POSITIONS) × (LOW, HIGH); the last row is the rack


def whole_box(space: Space, zones: int) -> Boxes:
    """Every layout with this many zones."""
    sizes = (0, len(space.needs) - 1) if space.given_classes else (1, space.tiers * space.columns)
    return np.tile(np.array([sizes, (space.least_height, space.tiers)], dtype=np.int32), (zones - 1, 1, 1))


def single_layouts(space: Space, boxes: Boxes) -> Ints:
    """The valid layouts in tightened boxes that cannot be halved."""
    sizes, heights = (boxes[:, :, side, LOW].astype(np.int64) for side in (SIZE, HEIGHT))
    lengths = class_lengths(space, space.needs[sizes], heights) if space.given_classes else sizes // heights
    layouts = np.stack([lengths, heights, sizes * space.given_classes], axis=-1)
    growth = np.diff(layouts[..., :CUT], axis=1, append=np.tile((space.columns, space.tiers), (len(layouts), 1, 1)))
    nested: Ints = layouts[np.all((growth.min(axis=2) >= 0) & (growth.max(axis=2) > 0), axis=1)]
    return nested


@inline_kernel
def positions(space: Space, size: int) -> int:
    """The positions that a rectangle of this size holds at least."""
    return space.needs[size] if space.given_classes else size


@inline_kernel
def tighten(space: Space, box: Boxes, limits: Ints) -> bool:
    """Drop from the box's ends what cannot nest, and fill `limits`. False if that shows it to be empty."""
    rack, classes = len(box), space.given_classes
    length, height, held, size = space.least_length, 1, 0, -1
    for k in range(rack):
        size = max(size + 1, box[k, SIZE, LOW])
        if size > box[k, SIZE, HIGH]:
            return False
        needed = positions(space, size)
        length = max(length, rounded_up(space, (needed - 1) // box[k, HEIGHT, HIGH] + 1))
        height = max(height, box[k, HEIGHT, LOW], (needed - 1) // space.columns + 1)
        held = max(held + 1, needed, length * height)
        size = size if classes else held
        box[k, SIZE, LOW], box[k, HEIGHT, LOW] = size, height
        limits[k, LENGTH, LOW], limits[k, HEIGHT, LOW], limits[k, POSITIONS, LOW] = length, height, held

    length, height, held = space.columns, space.tiers, space.columns * space.tiers
    size = len(space.needs) if classes else held
    for side in range(2):
        limits[rack, LENGTH, side], limits[rack, HEIGHT, side], limits[rack, POSITIONS, side] = length, height, held
    for k in range(rack - 1, -1, -1):
        size, height = min(size - 1, box[k, SIZE, HIGH]), min(height, box[k, HEIGHT, HIGH])
        if size < box[k, SIZE, LOW]:
            return False
        most = positions(space, size)
        if classes:  # a class is rounded up to whole bays
            length = min(length, rounded_up(space, (most - 1) // box[k, HEIGHT, LOW] + 1))
            most += height * space.widest_step - 1
        else:
            longest = most // box[k, HEIGHT, LOW]
            length = length if longest >= length else space.lengths[steps_to(space, longest + 1) - 1]
            height = min(height, most // limits[k, LENGTH, LOW])
        held = min(held - 1, most, length * height)
        size = size if classes else held
        if length < limits[k, LENGTH, LOW] or height < box[k, HEIGHT, LOW] or held < limits[k, POSITIONS, LOW]:
            return False
        box[k, SIZE, HIGH], box[k, HEIGHT, HIGH] = size, height
        limits[k, LENGTH, HIGH], limits[k, HEIGHT, HIGH], limits[k, POSITIONS, HIGH] = length, height, held
    return True

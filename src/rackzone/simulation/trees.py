"""Trees of counts, from which a kernel draws a leaf in proportion to its count.

An array holds one tree in each row. Node 1 is the sum of all counts, node n is the sum of nodes 8n to 8n + 7, and the
leaves fill the second half of the row. Counts change more often than they are drawn from, so the trees are flat.
"""

import numpy as np

from rackzone.runtime.jit import inline_kernel
from rackzone.values.arrays import Ints

_BITS, _FAN = 3, 8  # the children of a node


def new_trees(count: int, leaves: int) -> Ints:
    """So many trees, each with room for so many leaves. All counts are 0."""
    levels = -(-(leaves - 1).bit_length() // _BITS)
    return np.zeros((count, 2 * _FAN**levels), dtype=np.int64)


def leaves_of(trees: Ints, count: int) -> Ints:
    """Trees × leaves: a view of the first `count` leaves."""
    first = trees.shape[1] >> 1
    return trees[:, first : first + count]


def set_leaves(trees: Ints, counts: Ints) -> None:
    """Set the leaves, trees × leaves, and add them up."""
    leaves_of(trees, counts.shape[1])[:] = counts
    level = trees.shape[1] >> 1
    while (level := level // _FAN) > 0:
        trees[:, level : 2 * level] = trees[:, _FAN * level : 2 * _FAN * level].reshape(-1, level, _FAN).sum(axis=2)


@inline_kernel
def add(trees: Ints, row: int, leaf: int, count: int) -> None:
    """Add to the count of one leaf of one tree."""
    node = (trees.shape[1] >> 1) + leaf
    while node > 0:
        trees[np.uint64(row), np.uint64(node)] += count
        node >>= _BITS


@inline_kernel
def set_leaf(trees: Ints, row: int, leaf: int, count: int) -> None:
    """Set the count of one leaf. Adding 0 is quicker than guessing wrong whether it has changed."""
    add(trees, row, leaf, count - trees[np.uint64(row), np.uint64((trees.shape[1] >> 1) + leaf)])


@inline_kernel
def total(trees: Ints, row: int) -> int:
    """The sum of one tree's counts."""
    return int(trees[np.uint64(row), 1])


@inline_kernel
def draw(trees: Ints, row: int, u: float) -> int:
    """A leaf, as likely as its count, for u in [0, 1]. The tree's total must be above 0."""
    leaves, node, whole = trees.shape[1] >> 1, 1, total(trees, row)
    rank = min(int(u * whole), whole - 1)
    while node < leaves:
        eldest, child, below, passed = _FAN * node, 0, 0, 0
        for sibling in range(_FAN - 1):
            below += trees[np.uint64(row), np.uint64(eldest + sibling)]
            child += rank >= below
            passed = below if rank >= below else passed
        node, rank = eldest + child, rank - passed
    return int(node & (leaves - 1))

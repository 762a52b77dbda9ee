"""SKUs that get their first line in the next period: how many there will be, and their share of its lines."""

import math
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from rackzone.forecast.folds import Fold
from rackzone.values.arrays import Floats

_STEEPEST = -2.0  # the fastest decline of newcomers, as a power of the history's maturity


class Newcomers(NamedTuple):
    """The new SKUs of one period. `once` counts those with a single line, which may have lain in the rack unpicked."""

    share: float = 0.0  # of the period's lines
    skus: float = 0.0
    space: float = 0.0  # totes
    once: float = 0.0


def seen_in(fold: Fold, space: NDArray[np.int64]) -> Newcomers:
    """The SKUs that had their first line in this fold."""
    new = ~fold.known & (fold.later > 0)
    lines = fold.later[new]
    return Newcomers(lines.sum() / fold.later.sum(), len(lines), space[new].sum(), (lines == 1).sum())


def from_folds(folds: list[Fold], space: NDArray[np.int64], so_far: Iterable[Floats]) -> list[Newcomers]:
    """The newcomers to expect in each fold, and then today. `so_far` holds each SKU's lines before those moments.

    Launches go on, but a long tail runs out of SKUs not yet seen, in step with the share of lines that are a SKU's only
    one (Good and Turing). So they follow a power of that, as far as the folds agree on one.
    """
    seen, weights = np.array([seen_in(fold, space) for fold in folds]), np.array([fold.weight for fold in folds])
    ages = np.log([(lines.sum() + 1) / (np.count_nonzero((lines > 0) & (lines < 2)) + 1) for lines in so_far])
    of_lines, of_skus = (_trend(ages, seen[:, figure], seen[:, 1], weights) for figure in (0, 1))
    trends = np.column_stack([of_lines, of_skus, of_skus, of_skus])
    expected = np.average(seen / trends[:-1], axis=0, weights=weights) * trends
    return [Newcomers(min(share, 0.95), *counts) for share, *counts in expected.tolist()]


def _trend(ages: Floats, figures: Floats, skus: Floats, weights: Floats) -> Floats:
    """A figure at each age, as a multiple of today's. A slope that is mostly noise is shrunk towards none."""
    found = skus > 0
    if not found.any() or np.ptp(ages[:-1][found]) < 1e-6:
        return np.ones(len(ages))
    x, y, w = ages[:-1][found], np.log(figures[found]), weights[found] ** 2
    x, y = x - np.average(x, weights=w), y - np.average(y, weights=w)
    slope = (w * x) @ y / (w @ x**2)
    scatter = max(np.average((y - slope * x) ** 2, weights=w), np.average(1 / skus[found], weights=w))
    noise = scatter * (w @ (w * x**2)) / (w @ x**2) ** 2
    return np.exp(max(min(slope, 0) * slope**2 / (slope**2 + noise), _STEEPEST) * (ages - ages[-1]))


def from_counts(lines: Floats, space: NDArray[np.int64], period: float) -> Newcomers:
    """The newcomers in a period that is this many times as long as the history.

    This is Good and Turing's estimate: the SKUs with one line show how many have had none so far.
    """
    once, twice = float((lines == 1).sum()), float((lines == 2).sum())
    if not once:
        return Newcomers()
    rate = 2 * (twice + 1) / once * period  # lines of a SKU not yet seen
    skus = once * period / rate * -math.expm1(-rate)
    share = min(once / lines.sum(), 0.95)
    return Newcomers(share, skus, skus * space[lines == 1].mean(), once * period * math.exp(-rate))

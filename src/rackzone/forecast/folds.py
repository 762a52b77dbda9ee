"""Held-out trials of a ranking: what was known at some moment, and the lines that followed."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from rackzone.forecast.timeline import Timeline
from rackzone.values.arrays import Floats

_SPAN_DAYS = 168  # how far back the folds reach
_FOLDS = (4, 12)  # the fewest and the most
_OLDER = 0.8  # the weight of a fold against that of the next later one
_KEPT = 0.85  # the share of the lines that a random fold does not hold out
_RANDOM_FOLDS = 6


class Fold(NamedTuple):
    """One trial. Each array has an entry for each SKU."""

    score: Floats  # its share of the weighted lines before the fold
    known: NDArray[np.bool_]  # whether it had a line before the fold
    later: Floats  # its lines within the fold
    weight: float = 1.0


def rolling_cuts(timeline: Timeline, period: int) -> list[int]:
    """The steps at which folds begin, rising. Each has lines, and a whole period of history before it."""
    wanted = int(np.clip(round(_SPAN_DAYS / (period * timeline.step_days)), *_FOLDS))
    cuts = range(timeline.steps - period, period - 1, -period)
    return [cut for cut in cuts if timeline.starts[cut + period] > timeline.starts[cut]][:wanted][::-1]


def scores_at(timeline: Timeline, cuts: list[int], half_life_days: float | None) -> Iterator[Floats]:
    """At each cut, each SKU's share of the lines so far, of which the older count for less."""
    for faded in timeline.faded(cuts, half_life_days or math.inf):
        yield faded / max(faded.sum(), 1e-300)


def rolling_folds(timeline: Timeline, cuts: list[int], period: int, half_life_days: float | None) -> list[Fold]:
    """A fold for each cut. Later folds count for more, and one with few lines for less."""
    later = [timeline.per_sku(cut, cut + period) for cut in cuts]
    sizes = np.array([lines.sum() for lines in later])
    weights = np.minimum(sizes / np.median(sizes), 1) * _OLDER ** (np.arange(len(cuts))[::-1] * 6 / max(len(cuts), 6))
    known = (timeline.first_steps < cut for cut in cuts)
    return list(map(Fold, scores_at(timeline, cuts, half_life_days), known, later, weights.tolist()))


def random_folds(lines: Floats, score: Floats) -> list[Fold]:
    """Folds for a history without dates, in which lines are held out at random. They show luck, but not change."""
    random, folds = np.random.default_rng(0), []
    for _ in range(_RANDOM_FOLDS):
        kept = random.binomial(np.round(lines).astype(np.int64), _KEPT).astype(float)
        thinned = score * kept / np.maximum(lines, 1e-300)
        if 0 < kept.sum() < lines.sum():
            folds.append(Fold(thinned / max(thinned.sum(), 1e-300), kept > 0, np.maximum(lines - kept, 0)))
    return folds


def places_in_ranking(heat: Floats, space: NDArray[np.int64]) -> Floats:
    """Where each SKU lies in the ranking by heat, from 0 to 1 of the space. SKUs that tie share a place."""
    _, group = np.unique(-heat, return_inverse=True)
    held = np.bincount(group, space)
    return ((np.cumsum(held) - held / 2) / held.sum())[group]


def held_out_area(folds: list[Fold], space: NDArray[np.int64]) -> float:
    """The area under the known SKUs' held-out demand curve: ½ for a useless ranking, and up to 1 for a good one."""
    total = 0.0
    for score, known, later, weight in folds:
        if later[known].any():
            total += weight * (
                1 - np.average(places_in_ranking(score[known] / space[known], space[known]), weights=later[known])
            )
    return float(total / sum(fold.weight for fold in folds))

"""Turn a SKU's score into the share of the lines that it can be expected to get.

A hot SKU's past is partly luck, so it will get less than its score says, and a cold one more. The folds show by how
much: they tell what SKUs with each score went on to get.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from rackzone.forecast.folds import Fold, places_in_ranking
from rackzone.values.arrays import Floats

_BINS = 32
_SURE = 2.5  # standard errors; a useless ranking passes them in one history of a hundred or two


class ShareCurve(NamedTuple):
    """A rising line from a SKU's score to its later share of the lines. Both are per tote."""

    scores: Floats
    shares: Floats

    def __call__(self, heat: Floats) -> Floats:
        """Beyond the last point the share is proportional, so a SKU that stands out keeps its own size."""
        if len(self.scores) == 1:
            return np.ones(len(heat))
        beyond = np.maximum(heat - self.scores[-1], 0) * min(self.shares[-1] / self.scores[-1], 1.0)
        return np.interp(heat, self.scores, self.shares) + beyond


FLAT = ShareCurve(np.ones(1), np.ones(1))


def fit_share_curve(folds: list[Fold], space: NDArray[np.int64]) -> ShareCurve:
    """Fit the curve to the SKUs that had a line before each fold.

    The SKUs are put into bins of about equal weight, counting space and score alike, so that neither the few hot SKUs
    nor the many cold ones get all the bins. Neighbouring bins are then pooled until the shares rise.
    """
    used = [(fold, space[fold.known]) for fold in folds if fold.later[fold.known].any()]
    if not used:
        return FLAT
    heat = np.concatenate([fold.score[fold.known] / totes for fold, totes in used])
    weight = np.concatenate([fold.weight * totes for fold, totes in used])
    later = np.concatenate([fold.weight * fold.later[fold.known] / fold.later[fold.known].sum() for fold, _ in used])
    levels, level = np.unique(heat, return_inverse=True)
    weight, later = np.bincount(level, weight), np.bincount(level, later)
    mass = weight / weight.sum() + levels * weight / max(levels @ weight, 1e-300)
    bins = np.unique(np.floor((np.cumsum(mass) - mass / 2) * _BINS / 2), return_inverse=True)[1]
    blocks = rising_blocks(*(np.bincount(bins, each).astype(float) for each in (later, weight)))[bins]
    totes = np.bincount(blocks, weight)
    return ShareCurve(np.bincount(blocks, levels * weight) / totes, np.bincount(blocks, later) / totes)


def rising_blocks(sums: Floats, weights: Floats) -> NDArray[np.int64]:
    """Isotonic regression: the number of the block that each bin is pooled into.

    SciPy has one too, but importing it would take longer than the whole forecast.
    """
    blocks = np.arange(len(sums))
    while (falls := np.diff(np.bincount(blocks, sums) / np.bincount(blocks, weights)) <= 0).any():
        blocks = np.append(0, np.cumsum(~falls))[blocks]
    return blocks


def ranking_beats_chance(folds: list[Fold], space: NDArray[np.int64], independent: bool) -> bool:
    """Whether higher ranks went on to get more lines than chance explains.

    Lines may come in bursts, so the variance is taken from the residuals where that is more than Poisson's.
    `independent` says whether the folds hold out different lines.
    """
    leads, variances = [], []
    for score, known, later, _ in folds:
        score, later, totes = score[known], later[known], space[known]
        if later.any():
            ahead, even = 0.5 - places_in_ranking(score / totes, totes), later.sum() * totes / totes.sum()
            skew = score * later.sum() - even
            unexplained = later - even - skew * np.clip((later - even) @ skew / max(skew @ skew, 1e-300), 0, 1)
            leads.append(later @ ahead)
            variances.append(max(unexplained**2 @ ahead**2, even @ ahead**2))
    total = np.sum if independent else np.mean
    return bool(leads) and bool(total(leads) > _SURE * np.sqrt(total(variances)))


def counts_differ(lines: Floats, space: NDArray[np.int64]) -> bool:
    """Whether lines per tote vary more than chance explains, by Pearson's χ². This works for short histories too."""
    even, freedom = lines.sum() * space / space.sum(), len(lines) - 1
    excess = ((lines - even) ** 2 / even).sum() - freedom
    return bool(excess > 2 * _SURE * np.sqrt(2 * freedom + (1 / even).sum()))  # twice, for χ²'s long tail

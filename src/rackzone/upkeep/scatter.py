"""How far a SKU's true pace strays from its forecast. The rack sorts itself by true paces, and so sooner."""

import numpy as np

from rackzone.forecast.forecast import Forecast
from rackzone.values.arrays import Floats

_LEAST_LINES = 0.5  # in a period; fewer say little, and would outweigh all others


def scatter(found: Forecast, expected: Floats) -> Floats:
    """The squared coefficient of variation of the pace of SKUs that expect these lines. 0 where no fold shows it.

    The folds' variance beyond Poisson's is fitted as a × lines + b × lines².
    """
    means, excesses = [], []
    for then, fold in found.past():
        mean = then.shares * fold.later[fold.known].sum() / max(then.shares[fold.known].sum(), 1e-300)
        used = fold.known & (mean > _LEAST_LINES)
        means.append(mean[used])
        excesses.append(((fold.later - mean) ** 2 - fold.later)[used])
    if not sum(map(len, means)):
        return np.zeros(len(expected))
    mean, excess = np.concatenate(means), np.concatenate(excesses)
    a, b = np.linalg.lstsq(np.stack([np.ones(len(mean)), mean], axis=1) / mean[:, None] ** 0.5, excess / mean**1.5)[0]
    return np.asarray(np.maximum(a / np.maximum(expected, _LEAST_LINES) + b, 0))

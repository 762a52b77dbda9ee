"""Histories for the tests, without reading a file."""

from dataclasses import replace

import numpy as np

import rackzone as rz
from rackzone.values.history import DAY, History
from studies.aisles import reference

MONDAY = 19_359  # 2023-01-02, in days since 1970


def dated(counts, step_days=1, first_day=MONDAY, totes=None):
    """`counts` holds the lines of each step and SKU. A SKU without any is left out, unless it has stock."""
    counts = np.asarray(counts, dtype=float)
    known = np.flatnonzero(counts.any(axis=0) | (totes is not None))
    step, sku = np.nonzero(counts := counts[:, known])
    history = History(sku.astype(np.int32), (first_day + step * step_days) * DAY, counts[step, sku])
    return rz.Orders([f"S{n:05}" for n in known], counts.sum(axis=0), totes, history=history)


def drifting(seed, steps=196, skus=400, lines=150, drift=0.06, launches=0.3):
    """Lines by day and SKU, with a random walk on each SKU's popularity, and some SKUs that start late."""
    random = np.random.default_rng(seed)
    rates = np.exp(random.normal(0, 1.2, skus) + random.normal(0, drift, (steps, skus)).cumsum(axis=0))
    rates *= np.arange(steps)[:, None] >= random.integers(steps, size=skus) * (random.random(skus) < launches)
    return random.poisson(rates * lines / rates.sum(axis=1, keepdims=True))


def aisle_for(orders, review_days=28, **rack):
    upkeep = review_days and rz.Upkeep(review_days=review_days)
    return replace(reference(**{"tiers": 20, "columns": 60} | rack), demand=orders, upkeep=upkeep)


def advised(scenario, zones=range(1, 4)):
    return rz.optimize(scenario, zones, simulate=False, trials=1, prove=False)

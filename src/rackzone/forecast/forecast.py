"""Rank a history's SKUs for the next period."""

import numpy as np

from rackzone.forecast.ranking import Ranking
from rackzone.values.orders import Orders
from rackzone.values.upkeep import Upkeep


def rank_skus(orders: Orders, upkeep: Upkeep | None) -> Ranking:
    """By the forecast for one review period, or without `upkeep` by the lines so far."""
    if upkeep is None or orders.history is None:
        return Ranking(orders.skus, orders.lines, orders.space, orders.lines, len(orders.skus))
    history, half_life = orders.history, upkeep.half_life_days or upkeep.review_days
    weights = 0.5 ** ((history.day.max() - history.day) / half_life) * (1 if history.lines is None else history.lines)
    scores = np.bincount(history.sku, weights, len(orders.skus)).astype(np.float64)
    scores += 1e-3
    scores *= orders.lines.sum() * upkeep.review_days / (np.ptp(history.day) + 1) / scores.sum()
    rank = np.argsort(-scores / orders.space, kind="stable")
    return Ranking(orders.skus[rank], orders.lines[rank], orders.space[rank], scores[rank], len(rank))

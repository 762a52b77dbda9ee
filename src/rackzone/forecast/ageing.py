"""What the zones would have got over the latest months, had the SKU list been refreshed more often, or less."""

import numpy as np

from rackzone.forecast.folds import scores_at
from rackzone.forecast.forecast import Forecast
from rackzone.forecast.scoring import achieved_shares
from rackzone.values.arrays import Floats

_LONGEST = 0.7  # of the history; the rest is for the first list


def shares_by_review(found: Forecast, cuts: Floats) -> dict[int, Floats]:
    """The zones' order shares, by the days between reviews. All are scored on the same lines, so no season decides."""
    if found.evidence != "periods" or (timeline := found.timeline) is None:
        return {}
    period = timeline.steps_in(found.review_days)
    intervals = [period // part for part in (4, 2) if period >= part]
    intervals += [period * times for times in (1, 2, 4, 8) if period * times <= _LONGEST * timeline.steps]
    start = timeline.steps - intervals[-1]
    reviews = sorted({step for interval in intervals for step in range(start, timeline.steps, interval)})
    lines = {interval: np.zeros(len(cuts) + 1) for interval in intervals}
    for step, score in zip(reviews, scores_at(timeline, reviews, found.half_life_days), strict=True):
        known = timeline.first_steps < step
        outlook = found.outlook(score, known, found.arrivals[-1]) if known.any() else None
        for interval in (interval for interval in intervals if (step - start) % interval == 0):
            later = timeline.per_sku(step, min(step + interval, timeline.steps))
            if outlook and later.any():
                lines[interval] += later.sum() * achieved_shares(outlook, later, found.orders.space, cuts)
    if len(intervals) < 2 or not all(each.any() for each in lines.values()):
        return {}
    days = {interval: round(interval * timeline.step_days) for interval in intervals} | {period: found.review_days}
    return {days[interval]: each / each.sum() for interval, each in lines.items()}

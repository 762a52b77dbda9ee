"""Learn from a history's own past how its SKUs are best ranked, and what each rank will get."""

import functools
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from rackzone.forecast import newcomers
from rackzone.forecast.folds import Fold, held_out_area, random_folds, rolling_cuts, rolling_folds, scores_at
from rackzone.forecast.newcomers import Newcomers
from rackzone.forecast.share_curve import FLAT, ShareCurve, counts_differ, fit_share_curve, ranking_beats_chance
from rackzone.forecast.timeline import Timeline, lay_out_in_time
from rackzone.values.arrays import Floats
from rackzone.values.orders import Orders
from rackzone.values.upkeep import USUAL_REVIEW_DAYS, Upkeep

# What the held-out lines are: whole periods; the later part of `earlier_lines`; lines drawn at random; or none, for
# figures that are no counts.
Evidence = Literal["periods", "split", "luck", "none"]


class Outlook(NamedTuple):
    """What is expected of the next period, by SKU. The `shares` of the lines and `new_share` add up to 1."""

    heat: Floats  # what the list is sorted by
    shares: Floats
    listed: NDArray[np.bool_]
    new_share: float
    new_space: int
    new_heat: float  # -1 where new SKUs get no room, and go last


@dataclass(frozen=True, eq=False)
class Forecast:
    """What a history says about the next review period.

    Without `upkeep` the SKUs keep their rank by lines so far, and only what that ranking will bring is forecast.
    """

    orders: Orders
    upkeep: Upkeep | None
    evidence: Evidence
    score: Floats
    folds: list[Fold]
    arrivals: list[Newcomers]  # as expected in each fold, and then today
    period_lines: float
    timeline: Timeline | None = None
    half_life_days: float | None = None

    @property
    def review_days(self) -> int:
        return self.upkeep.review_days if self.upkeep else USUAL_REVIEW_DAYS

    @functools.cached_property
    def tells(self) -> bool:
        """Whether the past says anything about which SKUs will be picked."""
        if self.evidence == "none" or (self.evidence == "luck" and counts_differ(self.orders.lines, self.orders.space)):
            return True
        folds = [fold._replace(known=self.listed(fold.known)) for fold in self.folds]
        return ranking_beats_chance(folds, self.orders.space, self.evidence != "luck")

    @functools.cached_property
    def share_curve(self) -> ShareCurve:
        if self.evidence == "none":
            return ShareCurve(np.array([0.0, 1.0]), np.array([0.0, 1.0]))
        return fit_share_curve(self.folds, self.orders.space) if self.tells else FLAT

    def listed(self, known: NDArray[np.bool_]) -> NDArray[np.bool_]:
        """The SKUs that were on the list at a moment when only the `known` ones had had a line.

        A table that names SKUs without a line is a list of the whole assortment, so all its SKUs were on the list.
        """
        idle = self.orders.lines == 0
        return known | (idle if self.orders.totes is not None else idle.any())

    def outlook(self, score: Floats, known: NDArray[np.bool_], new: Newcomers) -> Outlook:
        """The outlook at a moment when the SKUs had these scores, and these newcomers were expected."""
        space, listed = self.orders.space, self.listed(known)
        shares = self.share_curve(score / space) * space * known
        shares *= (1 - new.share) / max(shares.sum(), 1e-300)
        # First lines come from listed SKUs that had none, and from launches. Stock figures do not list those yet.
        idle, from_idle, launched = listed & ~known, 0.0, 1.0
        if idle.any() and self.orders.totes is None:
            from_idle, launched = new.share, 0.0
        elif idle.any() and new.skus:
            woken = min(new.once, idle.sum())
            from_idle, launched = min(woken / self.period_lines, new.share), 1 - woken / new.skus
        shares[idle] = from_idle * space[idle] / space[idle].sum()
        new_share, new_space = new.share - from_idle, round(new.space * launched)
        if self.upkeep is None:
            return Outlook(score / space, shares, listed, new_share, 0, -1.0)
        if not self.tells and new.once >= new.skus / 2:  # they look hotter only since none is seen before its pick
            even = 1 / (space[listed].sum() + new_space)
            return Outlook(score / space, even * space * listed, listed, even * new_space, new_space, -1.0)
        if not new_space:
            shares, new_share = shares / shares.sum(), 0.0
        new_heat = new_share / new_space if new_space else from_idle / space[idle].sum() if from_idle else -1.0
        heat = shares / space + 1e-9 * score / space  # ties go by score
        return Outlook(heat, shares, listed, new_share, new_space, new_heat)

    @functools.cached_property
    def today(self) -> Outlook:
        return self.outlook(self.score, self.orders.lines > 0, self.arrivals[-1])

    def past(self) -> Iterator[tuple[Outlook, Fold]]:
        """What would have been expected before each fold, with that fold. Random folds have no such moment."""
        for fold, new in zip(self.folds, self.arrivals[:-1], strict=False):
            yield self.outlook(fold.score, fold.known, new), fold


@functools.lru_cache(4)
def forecast(orders: Orders, upkeep: Upkeep | None) -> Forecast:
    """Learn from rolling folds where the history spans two periods or more. A shorter one is corrected for luck."""
    lines, space = orders.lines, orders.space
    plain = Forecast(orders, upkeep, "none", lines / lines.sum(), [], [Newcomers()], float(lines.sum()))
    if orders.history is not None and len(orders.history.sku):
        timeline = lay_out_in_time(orders.history, len(lines))
        period = timeline.steps_in(plain.review_days)
        if cuts := rolling_cuts(timeline, period):
            return _rolled(plain, timeline, cuts, period)
        half_life = upkeep.half_life_days if upkeep else None
        score = next(scores_at(timeline, [timeline.steps], half_life)) if half_life else plain.score
        period_lines = lines.sum() * plain.review_days / (timeline.steps * timeline.step_days)
        plain = replace(plain, score=score, period_lines=period_lines, timeline=timeline, half_life_days=half_life)
    elif (earlier := orders.earlier_lines) is not None:
        fold = Fold(earlier / earlier.sum(), earlier > 0, lines - earlier)
        arrivals = [newcomers.seen_in(fold, space)] * 2
        return replace(plain, evidence="split", folds=[fold], arrivals=arrivals, period_lines=fold.later.sum())
    if (lines % 1).any():
        return plain
    arrivals = [newcomers.from_counts(lines, space, plain.period_lines / lines.sum())]
    return replace(plain, evidence="luck", folds=random_folds(lines, plain.score), arrivals=arrivals)


def _rolled(plain: Forecast, timeline: Timeline, cuts: list[int], period: int) -> Forecast:
    space, half_life = plain.orders.space, None
    if plain.upkeep is not None:
        shortest = max(period / 4, 0.5) * timeline.step_days
        lives = shortest * 2.0 ** np.arange(np.log2(cuts[-1] * timeline.step_days / shortest) + 0.5)
        half_life = plain.upkeep.half_life_days or max(
            [None, *lives.tolist()], key=lambda days: held_out_area(rolling_folds(timeline, cuts, period, days), space)
        )
    folds = rolling_folds(timeline, cuts, period, half_life)
    return replace(
        plain,
        evidence="periods",
        score=next(scores_at(timeline, [timeline.steps], half_life)) if plain.upkeep else plain.score,
        folds=folds,
        arrivals=newcomers.from_folds(folds, space, timeline.faded([*cuts, timeline.steps], np.inf)),
        period_lines=folds[-1].later.sum() * plain.review_days / (period * timeline.step_days),
        timeline=timeline,
        half_life_days=half_life,
    )

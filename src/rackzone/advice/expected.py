"""The gain on orders not yet seen, its range, and how it falls with the time between reviews."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from rackzone.advice.assignment import list_skus
from rackzone.forecast.ageing import shares_by_review
from rackzone.forecast.forecast import Forecast, forecast
from rackzone.forecast.scoring import achieved_shares, expected_shares
from rackzone.model.demand_curve import zone_cuts, zone_order_shares
from rackzone.policies import POLICIES
from rackzone.runtime.threads import job_count
from rackzone.search.settings import Settings, Work
from rackzone.search.throughputs import Throughputs
from rackzone.values.arrays import Floats
from rackzone.values.layout import Layout, zone_sizes
from rackzone.values.orders import Orders
from rackzone.values.scenario import Scenario

_Z_90 = 1.2815515655446004
_NEAR = 0.004  # in order share: this near to the shares already judged, the estimate gives the difference
_USUAL_DRIFT = 0.03  # of the gain: the spread from period to period that is assumed until the folds show their own
_USUAL_WEIGHT = 2  # folds that this assumption counts for


@dataclass(frozen=True)
class Expected:
    """The gain over no zoning in the next period, and its totes/h. `low` and `high` bound it four times in five."""

    gain: float
    throughput: float
    low: float
    high: float


@dataclass(frozen=True)
class Review:
    """The gain if the SKU list is refreshed this often."""

    review_days: int
    gain: float


def expect_gain(
    scenario: Scenario, layout: Layout, lift_policy: str | None = None, throughputs: Throughputs | None = None
) -> Expected | None:
    """What a layout will gain in the next review period. None where the demand is not given as orders.

    The forecast gives the gain. How far it missed in earlier periods corrects that, and gives the range.
    """
    if not isinstance(scenario.demand, Orders):
        return None
    scenario, policy = scenario.under(lift_policy, None)
    throughputs = throughputs or Throughputs(scenario, Settings(lift_policy=policy), Work(job_count(None)))
    unzoned = throughputs.of(Layout(), POLICIES[policy])
    if layout.zones == 1:
        return Expected(0.0, unzoned, 0.0, 0.0)
    found, listed = forecast(scenario.demand, scenario.upkeep), list_skus(scenario, layout)
    sizes, gain_at = zone_sizes(scenario.rack.zone_ends(layout)), _gain_by_estimate(scenario, layout, policy)
    shares = listed.order_shares(listed.expected_lines, found.today.new_share * found.period_lines)
    if np.abs(shares - (judged := zone_order_shares(scenario, sizes))).max() < _NEAR:
        gain = throughputs.of(layout, POLICIES[policy]) / unzoned - 1 + gain_at(shares) - gain_at(judged)
    else:
        gain = throughputs.of(layout, POLICIES[policy], shares) / unzoned - 1

    space, cuts = found.orders.space, zone_cuts(scenario, sizes)
    misses = [
        (
            gain_at(achieved_shares(then, fold.later, space, cuts)) - gain_at(expected_shares(then, space, cuts)),
            fold.weight,
        )
        for then, fold in found.past()
    ]
    bias, reach = _spread(np.array(misses).reshape(-1, 2), _luck(found, gain_at, shares), gain)
    gain += bias
    return Expected(gain, unzoned * (1 + gain), gain - reach, gain + reach)


def ageing(scenario: Scenario, layout: Layout, lift_policy: str, expected: Expected | None) -> tuple[Review, ...]:
    """The gain for several times between reviews. Empty where the history is too short to show it.

    The row for the scenario's own review period has exactly the expected gain.
    """
    if expected is None or layout.zones == 1 or not isinstance(scenario.demand, Orders):
        return ()
    found, gain_at = forecast(scenario.demand, scenario.upkeep), _gain_by_estimate(scenario, layout, lift_policy)
    cuts = zone_cuts(scenario, zone_sizes(scenario.rack.zone_ends(layout)))
    gains = {days: gain_at(shares) for days, shares in shares_by_review(found, cuts).items()}
    return tuple(Review(days, gain - gains[found.review_days] + expected.gain) for days, gain in gains.items())


def _gain_by_estimate(scenario: Scenario, layout: Layout, policy: str) -> Callable[[Floats], float]:
    """From the zones' order shares to the gain, without simulating."""
    estimate = POLICIES[policy].estimate
    unzoned = estimate(scenario, Layout())
    return lambda shares: estimate(scenario, layout, shares) / unzoned - 1


def _luck(found: Forecast, gain_at: Callable[[Floats], float], shares: Floats) -> float:
    """The gain's variance from the draw of one period's lines, and of those that the forecast rests on."""
    if found.evidence == "none":
        return 0.0
    step, lines = 0.01, found.period_lines
    slopes = (
        np.array([gain_at(shares + step * (zone - shares)) - gain_at(shares) for zone in np.eye(len(shares))]) / step
    )
    learnt_from = found.orders.lines.sum() / 2 if found.evidence == "luck" else math.inf
    return float(shares @ slopes**2) * (1 / lines + 1 / learnt_from)


def _spread(misses: Floats, luck: float, gain: float) -> tuple[float, float]:
    """The mean miss, and the half-width of an 80% prediction interval. `misses` has rows of a miss and its weight."""
    if not len(misses):
        return 0.0, _Z_90 * math.sqrt(luck + (_USUAL_DRIFT * gain / 3) ** 2)
    miss, weight = misses.T
    folds, mean = weight.sum() ** 2 / (weight @ weight), float(np.average(miss, weights=weight))
    freedom, usual = folds - 1 + _USUAL_WEIGHT, luck + (_USUAL_DRIFT * gain) ** 2
    variance = (folds * np.average((miss - mean) ** 2, weights=weight) + _USUAL_WEIGHT * usual) / freedom
    student = _Z_90 + (_Z_90**3 + _Z_90) / (4 * freedom)  # Fisher's expansion of t
    return mean, float(student * math.sqrt(variance * (1 + 1 / folds)))

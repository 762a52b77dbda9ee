"""The range of a layout's gain over all aisles that could have given the measurement.

The listed explanations are only the most probable points. The measurement has an error, and a second value may be
wrong without showing in it. So aisles are drawn around every fit, each is weighed by how well it meets the figures
(importance sampling), and the range leaves out the lightest ends.
"""

import math
from collections.abc import Mapping, Sequence

import numpy as np

from rackzone.calibration.fitting import Fit, share_of_limits
from rackzone.policies.policy import Policy
from rackzone.values.layout import Layout
from rackzone.values.scenario import Scenario

_DRAWS = 120
_TAIL = 0.02  # of the weight, left out at each end
_NEGLIGIBLE = 0.003  # a fit's share of the probability
_WIDER = 1.3  # than a fit's own spread, so that the draws reach its tails
_SEED = 27


def estimated_gain(aisle: Scenario, policy: Policy, layout: Layout) -> float:
    """On no zoning, without simulating."""
    return policy.estimate(aisle, layout) / policy.estimate(aisle, Layout()) - 1


def gain_range(fits: Sequence[Fit], layout: Layout, offsets: Mapping[str, float]) -> tuple[float, float] | None:
    """The lowest and highest gain on no zoning, or None without a believable draw.

    `offsets` holds what simulation adds to an estimated gain, for each lift policy for which that is known.
    """
    if not fits:
        return None
    random, evidence = np.random.default_rng(_SEED), np.array([fit.evidence for fit in fits])
    shares = np.exp(evidence - evidence.max())
    shares /= shares.sum()
    effort = np.sqrt(shares) * (shares > _NEGLIGIBLE)
    gains, log_weights = [], []
    for fit, draws in zip(fits, np.ceil(_DRAWS * effort / effort.sum()).astype(int), strict=True):
        size, problem = len(fit.suspects), fit.problem
        draws = draws if size else min(draws, 1)
        root = _WIDER * np.linalg.cholesky(fit.covariance)
        log_volume = float(np.log(np.diag(root)).sum()) + size * math.log(2 * math.pi) / 2
        for normal in random.standard_normal((draws, size)):
            shifts = fit.shifts + root @ normal
            if share_of_limits(fit.suspects, shifts) <= 1:
                aisle = problem.changed(fit.suspects, shifts)
                gains.append(estimated_gain(aisle, problem.policy, layout) + offsets.get(problem.policy.name, 0.0))
                log_drawn = math.log(draws) - log_volume - float(normal @ normal) / 2
                log_weights.append(fit.log_density(aisle, shifts) - log_drawn)
    if not gains:
        return None
    order = np.argsort(gains)
    below = np.cumsum(np.exp(np.array(log_weights) - max(log_weights))[order])
    low, high = np.array(gains)[order][np.searchsorted(below, below[-1] * np.array([_TAIL, 1 - _TAIL]))]
    return float(low), float(high)

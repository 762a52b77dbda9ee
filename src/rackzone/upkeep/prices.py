"""What a line costs in each zone. The unit is a move, which takes the unzoned cycle: its two ends lie anywhere."""

import numpy as np

from rackzone.policies.policy import Policy
from rackzone.values.arrays import Floats
from rackzone.values.layout import Layout
from rackzone.values.scenario import Scenario

_NUDGE = 0.01


def line_costs(scenario: Scenario, layout: Layout, policy: Policy, shares: Floats) -> Floats:
    """Of one line more, by the policy's screen. Weighed by `shares`, they add up to the aisle's cycle."""

    unzoned = policy.estimate(scenario, Layout())

    def cycle(mix: Floats) -> float:
        return unzoned / policy.estimate(scenario, layout, mix)

    now = cycle(shares)
    nudged = np.array([cycle(shares + _NUDGE * (whole - shares)) for whole in np.eye(len(shares))])
    return np.asarray(now + (nudged - now) / _NUDGE)

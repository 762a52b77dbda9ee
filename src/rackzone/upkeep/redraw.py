"""Whether the zones themselves still fit the demand."""

from dataclasses import dataclass

import numpy as np

from rackzone.advice.quotes import Quoter
from rackzone.model.tables import build_aisle
from rackzone.policies.policy import Policy
from rackzone.runtime.progress import Watch
from rackzone.search.pool import Pool, to_layout
from rackzone.search.space import build_space, most_zones, repair
from rackzone.values.layout import Layout
from rackzone.values.scenario import Scenario

WORTH = 0.02  # of the unzoned throughput: new zones mean new signs, a new slot list and many moves
_STARTS = 6
_TALLER = 1.3  # a screen that only shortlists favours zones that are too low


@dataclass(frozen=True)
class Redraw:
    """Other rectangles, and the gain on no zoning that they would add once every tote is in its zone."""

    layout: Layout
    gain: float


def try_redrawing(scenario: Scenario, layout: Layout, policy: Policy, quoter: Quoter, watch: Watch) -> Redraw | None:
    """A quick search with as many zones. None unless it finds some that are worth the change."""
    space = build_space(scenario, "2D")
    pool, zones = Pool(build_aisle(scenario), space, policy, watch), min(layout.zones, most_zones(space))
    for count in range(2, zones + 1):
        pool.split_best(count, _STARTS)
    chains = pool.best(zones, 1)
    if not chains:
        return None
    promising = policy.estimate(scenario, to_layout(chains[0])) - policy.estimate(scenario, layout)
    if promising < WORTH / 2 * policy.estimate(scenario, Layout()):
        return None
    taller = np.round(chains[0] * (1 / _TALLER, _TALLER, 1)).astype(np.int64)
    others = map(to_layout, [*chains, *[taller] * (policy.simulated and repair(space, taller))])
    best = max(others, key=lambda other: quoter.throughput(other, policy.name))
    more, now, unzoned = (quoter.throughput(each, policy.name) for each in (best, layout, Layout()))
    return Redraw(best, (more - now) / unzoned) if more - now >= WORTH * unzoned else None

"""What rectangles around a raised I/O point would give, where the scenario starts them at the bottom tier."""

from dataclasses import dataclass, replace

import numpy as np

from rackzone.advice.quotes import Quoter
from rackzone.runtime.progress import Watch
from rackzone.search.searcher import Searcher, recommended
from rackzone.search.settings import Settings
from rackzone.values.layout import Layout
from rackzone.values.scenario import Scenario

_TRIALS = 4


@dataclass(frozen=True)
class AroundIO:
    """The recommendation with `zones_from = "io"`, and its totes/h."""

    rectangles: tuple[tuple[int, ...], ...]
    throughput: float


def try_around_io(scenario: Scenario, found: Layout, settings: Settings, jobs: int, watch: Watch) -> AroundIO | None:
    """None where the key would change nothing. Races are slow, so they are run for the zone count found only."""
    moved = replace(scenario, layout=None, proposal=None).with_values({"rack.zones_from": "io"})
    if np.array_equal(moved.rack.tier_order, scenario.rack.tier_order) or settings.zones == (1,):
        return None
    zones = (found.zones,) if settings.policy.simulated and found.zones > 1 else settings.zones
    quick = replace(
        settings, zones=zones, shape="rectangle", prove=False, gap=None, trials=min(settings.trials, _TRIALS)
    )
    layout = recommended(Searcher(moved, quick.policy, quick, jobs, watch).by_zone_count(), quick.tolerance)
    return AroundIO(layout.rectangles or (), Quoter(moved, quick, jobs, watch).throughput(layout, quick.lift_policy))

"""What a key that the scenario does not set would gain: zones around a raised I/O point, or a packed rack."""

from dataclasses import dataclass, replace

import numpy as np

from rackzone.advice.quotes import Quoter
from rackzone.runtime.progress import Watch
from rackzone.search.searcher import Searcher, recommended
from rackzone.search.settings import Settings
from rackzone.values.layout import Layout
from rackzone.values.scenario import Scenario

USUAL_MAX_FILL = 0.9


@dataclass(frozen=True)
class AroundIO:
    """The recommendation with `zones_from = "io"`, and its totes/h."""

    rectangles: tuple[tuple[int, ...], ...]
    throughput: float


def try_around_io(scenario: Scenario, found: Layout, settings: Settings, jobs: int, watch: Watch) -> AroundIO | None:
    """None where the key would change nothing."""
    moved = replace(scenario, layout=None, proposal=None).with_values({"rack.zones_from": "io"})
    if np.array_equal(moved.rack.tier_order, scenario.rack.tier_order) or settings.zones == (1,):
        return None
    layout, throughput = _quick_search(moved, found, settings, jobs, watch)
    return AroundIO(layout.rectangles or (), throughput)


def try_packing(scenario: Scenario, found: Layout, settings: Settings, jobs: int, watch: Watch) -> float | None:
    """The totes/h with the usual `rack.max_fill`. None unless stock figures show a part-empty rack."""
    emptier = scenario.stock is not None and scenario.fill < USUAL_MAX_FILL - 0.02
    if not emptier or scenario.rack.max_fill or settings.zones == (1,):
        return None
    packed = replace(scenario, layout=None, proposal=None).with_values({"rack.max_fill": USUAL_MAX_FILL})
    return _quick_search(packed, found, settings, jobs, watch)[1]


def _quick_search(
    scenario: Scenario, found: Layout, settings: Settings, jobs: int, watch: Watch
) -> tuple[Layout, float]:
    """Races are slow, so they are run for the zone count found only."""
    zones = (found.zones,) if settings.policy.simulated and found.zones > 1 else settings.zones
    quick = replace(settings.hurried(), zones=zones, shape="rectangle")
    quoter = Quoter(scenario, quick, jobs, watch)
    rows = Searcher(scenario, quick.policy, quick, jobs, watch, runs=quoter.runs, rough=True).by_zone_count()
    layout = recommended(rows, quick.tolerance)
    return layout, quoter.throughput(layout, quick.lift_policy)

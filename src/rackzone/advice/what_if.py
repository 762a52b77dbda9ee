"""What a key that the scenario does not set would gain: zones around a raised I/O point, or a packed rack."""

from dataclasses import dataclass, replace

import numpy as np

from rackzone.search.best import Best, best_layout
from rackzone.search.settings import Effort, Settings, Work
from rackzone.values.layout import Layout
from rackzone.values.scenario import Scenario

USUAL_MAX_FILL = 0.9


@dataclass(frozen=True)
class AroundIO:
    """The recommendation with `zones_from = "io"`, and its totes/h."""

    rectangles: tuple[tuple[int, ...], ...]
    throughput: float


def try_around_io(scenario: Scenario, found: Layout, settings: Settings, work: Work) -> AroundIO | None:
    """None where the key would change nothing."""
    moved = replace(scenario, layout=None, proposal=None).with_values({"rack.zones_from": "io"})
    if np.array_equal(moved.rack.tier_order, scenario.rack.tier_order) or settings.zones == (1,):
        return None
    best = _quick_search(moved, found, settings, work)
    return AroundIO(best.layout.rectangles or (), best.throughput)


def try_packing(scenario: Scenario, found: Layout, settings: Settings, work: Work) -> float | None:
    """The totes/h with the usual `rack.max_fill`. None unless stock figures show a part-empty rack."""
    emptier = scenario.stock is not None and scenario.fill < USUAL_MAX_FILL - 0.02
    if not emptier or scenario.rack.max_fill or settings.zones == (1,):
        return None
    packed = replace(scenario, layout=None, proposal=None).with_values({"rack.max_fill": USUAL_MAX_FILL})
    return _quick_search(packed, found, settings, work).throughput


def _quick_search(scenario: Scenario, found: Layout, settings: Settings, work: Work) -> Best:
    """Simulations are slow, so a policy that needs them is searched only for the zone count already found."""
    zones = (found.zones,) if settings.policy.simulated_for(scenario) and found.zones > 1 else settings.zones
    return best_layout(scenario, replace(settings, zones=zones, shape="rectangle"), Effort.QUICK, work)

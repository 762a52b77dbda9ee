"""Whether the zones themselves still fit the demand."""

from dataclasses import dataclass, replace

from rackzone.search.best import best_layout
from rackzone.search.settings import Effort
from rackzone.search.throughputs import Throughputs
from rackzone.values.layout import Layout

WORTH = 0.02  # of the unzoned throughput: new zones mean new signs, a new slot list and many moves


@dataclass(frozen=True)
class Redraw:
    """Other rectangles, and the gain over no zoning that they would add once every tote is in its zone."""

    layout: Layout
    gain: float


def try_redrawing(layout: Layout, throughputs: Throughputs) -> Redraw | None:
    """Search for a layout with up to as many zones. None unless one is found that is worth the change.

    Nothing is simulated unless the lift policy's estimate promises at least half of that gain.
    """
    scenario, policy = throughputs.scenario, throughputs.settings.policy
    settings = replace(throughputs.settings, zones=tuple(range(1, layout.zones + 1)), tolerance=0.0)
    found = best_layout(scenario, settings, Effort.ESTIMATE, throughputs=throughputs)
    if found.throughput - policy.estimate(scenario, layout) < WORTH / 2 * policy.estimate(scenario, Layout()):
        return None
    if policy.simulated_for(scenario):
        found = best_layout(scenario, replace(settings, zones=(found.layout.zones,)), Effort.QUICK, None, throughputs)
    gain = (throughputs.of(found.layout) - throughputs.of(layout)) / throughputs.of(Layout())
    return Redraw(found.layout, gain) if gain >= WORTH else None

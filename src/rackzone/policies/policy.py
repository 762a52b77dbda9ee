"""What a lift policy has to say about itself, so that search, advice and report need not know which it is."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numba
import numpy as np

from rackzone.model.evaluation import evaluate
from rackzone.model.rectangles import (
    BUFFER,
    HOUR,
    SCV,
    SERVICE,
    SHARE,
    SINGLES,
    TIERS,
    Flow,
    Scratch,
    fill_areas,
    lift_flow,
    new_scratch,
)
from rackzone.model.tables import Aisle, Floats, Ints, build_aisle
from rackzone.runtime.jit import kernel
from rackzone.runtime.plugs import Plug, call, plug
from rackzone.simulation.plant import Rig, Zones, lay_out
from rackzone.values.controller import LIFT_POLICIES
from rackzone.values.layout import Layout
from rackzone.values.scenario import Scenario

# A kernel over the rows of Scratch.areas: (areas, a count of rows or one row's number, flow, Scratch.queue).
AreaKernel = Callable[[Floats, int, Flow, Floats], float]


class Margins(NamedTuple):
    """What free shapes need, in one unit of the policy's own choice, at the throughput `Flow.rate`."""

    tier_worth: AreaKernel | Plug  # what one tier contributes
    lift_price: AreaKernel | Plug  # what a second more of lift cycle costs


@dataclass(frozen=True)
class Policy:
    """One way to run the input lift."""

    name: str
    lift_that: str  # completes "For …"
    does: str  # completes "If your lift …"
    when_full: str  # answers "What happens when a tier's buffer is full?"
    simulated: bool  # its figures are quoted from simulation, and `screen` only shortlists
    serves_all: bool  # no tote is refused, so the delivered mix is the demanded one
    screen: AreaKernel  # totes/h
    margins: Margins
    rig: Callable[[Scenario, Zones], Rig]  # its event loop
    ceiling: Callable[[Scenario], float]  # totes/h that no layout can pass
    run_length: float = 1.0  # the share of the usual cycles that a search's simulations need
    resolution: float = 0.0  # the least gain, as a share, that a race goes on for; with 0 it runs every heat

    @property
    def counts_open_totes(self) -> bool:
        """Whether its throughput depends on `controller.open_totes`."""
        return "open_totes" in LIFT_POLICIES[self.name]

    def can_run(self, scenario: Scenario) -> bool:
        """Whether the scenario has all the controller's values that it needs."""
        return all(getattr(scenario.controller, key, None) is not None for key in LIFT_POLICIES[self.name])

    def screen_plug(self) -> Plug:
        """`screen`, for a kernel to call."""
        return _plug(self.screen)

    def margin_plugs(self) -> Margins:
        """`margins`, for a kernel to call."""
        return Margins(*map(_plug, self.margins))

    def estimate(self, scenario: Scenario, layout: Layout) -> float:
        """`screen` for any layout, in totes/h."""
        aisle = build_aisle(scenario)
        scratch = new_scratch(aisle)
        if layout.rectangles is not None:
            chain = np.array([(*rectangle, 0) for rectangle in layout.rectangles], dtype=np.int64).reshape(-1, 3)
            return score(aisle, chain, scratch, self.screen_plug(), 0.0)
        found = evaluate(scenario, layout)
        alone = evaluate(scenario.with_values({"shuttle.cycle": "single", "lift.totes": 1}), layout)
        for row, area, singles in zip(scratch.areas, found.areas, alone.areas, strict=False):
            row[[TIERS, SHARE, BUFFER]] = area.tiers, area.order_share / area.tiers, area.buffer_places
            row[[SERVICE, SCV, SINGLES]] = area.service_time, area.service_cv**2, singles.service_time
        flow = Flow(found.lift_cycle_time, alone.lift_cycle_time, aisle.open_totes, 0.0)
        return self.screen(scratch.areas, len(found.areas), flow, scratch.queue)

    def set_up(self, scenario: Scenario, layout: Layout, order_shares: Floats | None = None) -> Rig:
        """A layout, ready to simulate. The zones' order shares follow from the demand curve unless they are given."""
        return self.rig(scenario, lay_out(scenario, layout, order_shares))


def _plug(function: AreaKernel) -> Plug:
    return plug(function, _AREA_TYPES)


_AREA_TYPES = tuple(map(numba.typeof, (np.zeros((2, 2)), 0, Flow(*[0.0] * len(Flow._fields)), np.zeros(2))))


@kernel
def score(aisle: Aisle, chain: Ints, scratch: Scratch, screen: Plug, to_beat: float) -> float:
    """A chain's totes/h by a policy's screen, or 0 if the lift alone keeps it below `to_beat`."""
    flow = lift_flow(aisle, chain, scratch)
    if to_beat * flow.cycle > HOUR:
        return 0.0
    return call(screen, (scratch.areas, fill_areas(aisle, chain, scratch), flow, scratch.queue))

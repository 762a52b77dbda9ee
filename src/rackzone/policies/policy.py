"""What a lift policy has to say about itself, so that search, advice and report need not know which it is."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numba
import numpy as np

from rackzone.model.rectangles import HOUR, Flow, Scratch, fill_areas, lift_flow
from rackzone.model.tables import Aisle, Floats, Ints
from rackzone.runtime.jit import kernel
from rackzone.runtime.plugs import Plug, call, plug
from rackzone.simulation.machines import Plant
from rackzone.simulation.plant import Rig, build_plant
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
    simulated: bool  # its figures are quoted from simulation, and `screen` only shortlists
    serves_all: bool  # no tote is refused, so the delivered mix is the demanded one
    screen: AreaKernel  # totes/h
    margins: Margins
    rig: Callable[[Plant], Rig]  # its event loop
    ceiling: Callable[[Scenario], float]  # totes/h that no layout can pass

    def screen_plug(self) -> Plug:
        """`screen`, for a kernel to call."""
        return _plug(self.screen)

    def margin_plugs(self) -> Margins:
        """`margins`, for a kernel to call."""
        return Margins(*map(_plug, self.margins))

    def set_up(self, scenario: Scenario, layout: Layout, order_shares: Floats | None = None) -> Rig:
        """A layout, ready to simulate. The zones' order shares follow from the demand curve unless they are given."""
        return self.rig(build_plant(scenario, layout, order_shares))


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

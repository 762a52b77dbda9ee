"""What a lift policy has to say about itself, so that search, advice and report need not know which one it is."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

from rackzone.errors import InputError
from rackzone.model.evaluation import formula_is_exact
from rackzone.model.scoring import AreaKernel, area_pointer, score_layout
from rackzone.runtime.pointers import KernelPointer
from rackzone.simulation.setup import Setup
from rackzone.simulation.zones import Zones, lay_out
from rackzone.values.arrays import Floats
from rackzone.values.controller import LIFT_POLICIES
from rackzone.values.layout import Layout
from rackzone.values.scenario import Scenario


class Margins(NamedTuple):
    """What the search for free shapes needs to price a small change, at the throughput `Flow.rate`.

    Both kernels use one unit, which the policy may choose.
    """

    tier_worth: AreaKernel | KernelPointer  # what one tier contributes
    lift_price: AreaKernel | KernelPointer  # what a second more of lift cycle costs


def _no_objection(scenario: Scenario) -> None:
    return None


@dataclass(frozen=True)
class Policy:
    """One way for a controller to run the lifts that take totes in."""

    name: str
    lift_that: str  # completes "For …"
    does: str  # completes "If your lift …"
    when_full: str  # answers "What happens when a tier's buffer is full?"
    simulated: bool  # it has no formula for any aisle. Callers ask `simulated_for`
    serves_all: bool  # no tote is refused, so the delivered mix is the demanded one
    estimate_kernel: AreaKernel  # its estimate of the totes/h, from a layout's areas
    margins: Margins
    prepare: Callable[[Scenario, Zones], Setup]  # its decisions in the event loop, and its settings from the controller
    ceiling: Callable[[Scenario], float]  # totes/h that no layout can pass
    run_length: float = 1.0  # the share of the usual cycles that a search's simulations need
    resolution: float = 0.001  # the least gain, as a share, that a simulated comparison goes on for
    objection: Callable[[Scenario], InputError | None] = _no_objection  # why it makes no sense for some hardware

    @property
    def counts_open_totes(self) -> bool:
        """Whether its throughput depends on `controller.open_totes`."""
        return "open_totes" in LIFT_POLICIES[self.name]

    def simulated_for(self, scenario: Scenario) -> bool:
        """Whether this aisle's figures come from simulation, so that the estimate only shortlists layouts.

        That holds for every policy where the formula cannot judge the aisle: with several stations or sets of lifts.
        """
        return self.simulated or not formula_is_exact(scenario)

    def can_run(self, scenario: Scenario) -> bool:
        """Whether the scenario has the controller's values that this policy needs, and hardware that it can drive."""
        stated = all(getattr(scenario.controller, key, None) is not None for key in LIFT_POLICIES[self.name])
        return stated and self.objection(scenario) is None

    def check(self, scenario: Scenario) -> None:
        """Raise an InputError that says why, if this policy cannot drive the scenario's hardware."""
        if (error := self.objection(scenario)) is not None:
            raise error

    def cycles(self, scenario: Scenario, usual: float) -> int:
        """The length of one of a search's simulations.

        It is not cut in a deep rack, whose stock settles slowly, nor where a few runs only confirm the formula.
        """
        is_cut = scenario.rack.depth == 1 and self.simulated_for(scenario)
        return int(usual * (self.run_length if is_cut else 1))

    def estimate_pointer(self) -> KernelPointer:
        """The estimate, in the form in which a kernel can call it."""
        return area_pointer(self.estimate_kernel)

    def margin_pointers(self) -> Margins:
        """The margins, in the form in which a kernel can call them."""
        return Margins(*map(area_pointer, self.margins))

    def estimate(self, scenario: Scenario, layout: Layout, order_shares: Floats | None = None) -> float:
        """The totes/h of a layout that fits, without simulating. They are exact unless `simulated_for(scenario)`.

        The zones' order shares follow from the demand unless they are given.
        """
        self.check(scenario)
        return score_layout(scenario, layout, self.estimate_kernel, order_shares)

    def set_up(
        self, scenario: Scenario, layout: Layout, order_shares: Floats | None = None, fills: Floats | None = None
    ) -> Setup:
        """A layout, ready to simulate. The zones' order shares and fills follow from the demand unless given."""
        self.check(scenario)
        return self.prepare(scenario, lay_out(scenario, layout, order_shares, fills))

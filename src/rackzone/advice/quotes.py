"""The figures quoted for a layout. They come from fresh random numbers, so choosing it cannot flatter them."""

from collections.abc import Iterable, Mapping
from dataclasses import asdict, dataclass
from typing import Any

from rackzone.model.evaluation import evaluate, evaluate_shares
from rackzone.model.tables import Floats
from rackzone.policies import PAPER, POLICIES
from rackzone.policies.policy import Policy
from rackzone.runtime.progress import Watch
from rackzone.search.settings import Settings
from rackzone.simulation.runs import Estimate, affordable_cycles, estimate, run_in_time
from rackzone.values.hardware import Rack
from rackzone.values.layout import Layout
from rackzone.values.scenario import Scenario

_QUOTE = 3  # follows the race's own numbers
CYCLES = 1_000_000


@dataclass(frozen=True)
class Quote:
    """A layout's totes/h by the paper's formula, and simulated under each lift policy that was run."""

    layout: Layout
    model_throughput: float
    simulated: Mapping[str, Estimate]

    def throughput(self, lift_policy: str) -> float:
        """The figure that counts: the simulation if the policy's figures are simulated, else the formula."""
        return self.simulated[lift_policy].throughput if POLICIES[lift_policy].simulated else self.model_throughput

    def to_dict(self, rack: Rack, lift_policy: str) -> dict[str, Any]:
        """As it appears in the JSON output."""
        return {
            "throughput": self.throughput(lift_policy),
            "layout": rack.layout_dict(self.layout),
            "model_throughput": self.model_throughput,
            "simulated": {policy: asdict(figure) for policy, figure in self.simulated.items()},
        }


class Quoter:
    """Quotes the layouts of one scenario, and simulates none twice."""

    def __init__(self, scenario: Scenario, settings: Settings, jobs: int, watch: Watch, cycles: int = CYCLES) -> None:
        self._scenario, self._settings, self._jobs, self._watch = scenario, settings, jobs, watch
        self._cycles = cycles
        self._figures: dict[tuple[Layout, str], Estimate] = {}

    def quote(self, layout: Layout, policies: Iterable[Policy] | None = None) -> Quote:
        """By the formula and, unless simulation is off, under these policies: all that can run, by default."""
        names = [policy.name for policy in policies or POLICIES.values() if policy.can_run(self._scenario)]
        figures = {name: self.figure(layout, name) for name in names if self._settings.simulate}
        return Quote(layout, self.throughput(layout, PAPER.name), figures)

    def throughput(
        self, layout: Layout, policy: str, order_shares: Floats | None = None, fills: Floats | None = None
    ) -> float:
        """`Quote.throughput` alone. The zones' order shares, and with them their fills, may be given."""
        simulated = POLICIES[policy].simulated
        if order_shares is None:
            return (self.figure(layout, policy) if simulated else evaluate(self._scenario, layout)).throughput
        if simulated:
            return self._simulate(layout, policy, order_shares, fills).throughput
        return evaluate_shares(self._scenario, layout, order_shares).throughput

    def figure(self, layout: Layout, policy: str) -> Estimate:
        """Simulated, whatever the policy."""
        if (layout, policy) not in self._figures:
            self._figures[layout, policy] = self._simulate(layout, policy)
        return self._figures[layout, policy]

    def _simulate(
        self, layout: Layout, policy: str, order_shares: Floats | None = None, fills: Floats | None = None
    ) -> Estimate:
        """All layouts are quoted on the same random numbers, so their differences are surer than each alone."""
        self._watch.report("Simulating the finalists", 0, 0)
        setup = POLICIES[policy].set_up(self._scenario, layout, order_shares, fills)
        cycles = affordable_cycles(setup, int(self._cycles * POLICIES[policy].run_length))
        return estimate(run_in_time(setup, cycles, (self._settings.seed, _QUOTE, 0), self._jobs, self._watch))

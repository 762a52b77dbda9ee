"""The figures quoted for a layout."""

from collections.abc import Iterable, Mapping
from dataclasses import asdict, dataclass
from typing import Any

from rackzone.model.evaluation import evaluate, evaluate_shares
from rackzone.policies import PAPER, POLICIES
from rackzone.policies.policy import Policy
from rackzone.runtime.progress import Watch
from rackzone.search.long_runs import CYCLES, LongRuns
from rackzone.search.settings import Settings
from rackzone.simulation.runs import Estimate, estimate
from rackzone.values.arrays import Floats
from rackzone.values.layout import Layout
from rackzone.values.rack import Rack
from rackzone.values.scenario import Scenario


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
    """Quotes the layouts of one scenario. A search that is given its `runs` spares it their simulations."""

    def __init__(self, scenario: Scenario, settings: Settings, jobs: int, watch: Watch, cycles: int = CYCLES) -> None:
        self._scenario, self._settings, self._watch = scenario, settings, watch
        self.runs = LongRuns(scenario, settings.seed, jobs, watch, cycles)

    def quote(self, layout: Layout, policies: Iterable[Policy] | None = None) -> Quote:
        """By the formula and, unless simulation is off, under these policies.

        By default they are all that can run, as for a recommendation. A layout that is only compared with gets brief
        simulations, unless a gain is counted from them.
        """
        baseline, figures = layout in (Layout(), self._scenario.layout), {}
        for policy in policies or POLICIES.values() if self._settings.simulate else ():
            if policy.can_run(self._scenario):
                brief = policies is not None and not (baseline and policy.simulated)
                figures[policy.name] = self.figure(layout, policy.name, brief)
        return Quote(layout, self.throughput(layout, PAPER.name), figures)

    def throughput(
        self, layout: Layout, policy: str, order_shares: Floats | None = None, fills: Floats | None = None
    ) -> float:
        """`Quote.throughput` alone. The zones' order shares, and with them their fills, may be given."""
        simulated = POLICIES[policy].simulated
        if order_shares is None:
            return (self.figure(layout, policy) if simulated else evaluate(self._scenario, layout)).throughput
        if simulated:
            return estimate(self.runs.simulate(layout, POLICIES[policy], order_shares, fills)).throughput
        return evaluate_shares(self._scenario, layout, order_shares).throughput

    def figure(self, layout: Layout, policy: str, brief: bool = False) -> Estimate:
        """Simulated, whatever the policy."""
        self._watch.report("Simulating the finalists", 0, 0)
        return estimate(self.runs.cycle_times(layout, POLICIES[policy], brief))

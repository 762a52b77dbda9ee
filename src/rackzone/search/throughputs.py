"""The throughput of any layout of one scenario: by the formula where that counts, and by simulation elsewhere."""

import copy
from collections.abc import Iterable, Mapping
from dataclasses import asdict, dataclass, field
from typing import Any

from rackzone.model.evaluation import evaluate, evaluate_shares
from rackzone.policies import PAPER, POLICIES
from rackzone.policies.policy import Policy
from rackzone.search.long_runs import CYCLES, LongRuns
from rackzone.search.settings import Settings, Work
from rackzone.simulation.runs import Estimate, estimate
from rackzone.values.arrays import Floats
from rackzone.values.layout import Layout
from rackzone.values.rack import Rack
from rackzone.values.scenario import Scenario


@dataclass(frozen=True)
class Figures:
    """A layout's totes/h by the paper's formula, and simulated under each lift policy that was run."""

    layout: Layout
    model_throughput: float
    simulated: Mapping[str, Estimate]
    _by_formula: tuple[str, ...] = field(default=(PAPER.name,), repr=False)  # the policies that the formula judges

    def throughput(self, lift_policy: str) -> float:
        """The figure that counts under this lift policy: the formula's where it is exact, else the simulated one."""
        return self.model_throughput if lift_policy in self._by_formula else self.simulated[lift_policy].throughput

    def to_dict(self, rack: Rack, lift_policy: str) -> dict[str, Any]:
        """The figures as they appear in the JSON output."""
        return {
            "throughput": self.throughput(lift_policy),
            "layout": rack.layout_dict(self.layout),
            "model_throughput": self.model_throughput,
            "simulated": {policy: asdict(figure) for policy, figure in self.simulated.items()},
        }


class Throughputs:
    """Gives the totes/h of a scenario's layouts. Each is simulated once at most, and all meet the same random numbers.

    A `policy` argument defaults to the lift policy of the settings.
    """

    def __init__(self, scenario: Scenario, settings: Settings, work: Work | None = None, cycles: int = CYCLES) -> None:
        self.scenario, self.settings, self.work = scenario, settings, work or Work()
        self.runs = LongRuns(scenario, settings.seed, self.work.jobs, self.work.watch, cycles)

    def with_work(self, work: Work) -> "Throughputs":
        """The same for another thread. The two share what they have simulated."""
        other = copy.copy(self)
        other.work, other.runs = work, copy.copy(self.runs)
        other.runs.watch = work.watch
        return other

    def of(
        self,
        layout: Layout,
        policy: Policy | None = None,
        order_shares: Floats | None = None,
        fills: Floats | None = None,
    ) -> float:
        """The totes/h that count for a layout.

        Each zone's share of the orders, and how full it is, follow from the demand unless they are given.
        """
        policy = policy or self.settings.policy
        if not policy.simulated_for(self.scenario):
            return self._by_formula(layout, order_shares)
        if order_shares is None:
            return self.simulated(layout, policy).throughput
        return estimate(self.runs.simulate(layout, policy, order_shares, fills)).throughput

    def simulated(self, layout: Layout, policy: Policy | None = None, brief: bool = False) -> Estimate:
        """The simulated totes/h with their 95% interval, also where the formula would count."""
        self.work.watch.report("Simulating the best layouts", 0, 0)
        return estimate(self.runs.cycle_times(layout, policy or self.settings.policy, brief))

    def figures(self, layout: Layout, policies: Iterable[Policy] | None = None) -> Figures:
        """A layout's figure by the formula and, unless simulation is off, under each of these policies.

        By default these are all the policies that can run, as a recommendation needs. Naming them marks a layout that
        is only compared with. Its simulations are brief, unless it is the baseline from which a gain is counted.
        """
        scenario, simulated = self.scenario, {}
        is_baseline = layout in (Layout(), scenario.layout)
        for policy in policies or POLICIES.values() if self.settings.simulate else ():
            if policy.can_run(scenario):
                counts = policy.simulated_for(scenario) and (
                    scenario.controller is None or policy is self.settings.policy
                )
                brief = policies is not None and not (is_baseline and counts)
                simulated[policy.name] = self.simulated(layout, policy, brief)
        by_formula = tuple(name for name, policy in POLICIES.items() if not policy.simulated_for(scenario))
        return Figures(layout, self._by_formula(layout, None), simulated, by_formula)

    def _by_formula(self, layout: Layout, order_shares: Floats | None) -> float:
        if order_shares is None:
            return evaluate(self.scenario, layout).throughput
        return evaluate_shares(self.scenario, layout, order_shares).throughput

"""The long simulations of one scenario, which choose among zone counts and give the figures that are shown."""

from rackzone.policies.policy import Policy
from rackzone.runtime.progress import Watch
from rackzone.simulation.runs import affordable_cycles, run_in_time
from rackzone.values.arrays import Floats
from rackzone.values.layout import Layout
from rackzone.values.scenario import Scenario

CYCLES = 1_000_000
BRIEF = 0.2  # of them, for a figure on which nothing is decided
_STREAM = 3  # of random numbers: not that of the comparisons, so that winning one cannot flatter a layout


class LongRuns:
    """All layouts meet the same random numbers, and none is simulated twice."""

    def __init__(self, scenario: Scenario, seed: int, jobs: int, watch: Watch, cycles: int = CYCLES) -> None:
        self.scenario, self.seed, self.jobs, self.watch, self._cycles = scenario, seed, jobs, watch, cycles
        self._known: dict[tuple[Layout, str], Floats] = {}

    def cycle_times(self, layout: Layout, policy: Policy, brief: bool = False) -> Floats:
        """Seconds per cycle in each run. A layout keeps its first figure, brief or not, so that all tables agree."""
        if (layout, policy.name) not in self._known:
            self._known[layout, policy.name] = self.simulate(layout, policy, brief=brief)
        return self._known[layout, policy.name]

    def simulate(
        self,
        layout: Layout,
        policy: Policy,
        order_shares: Floats | None = None,
        fills: Floats | None = None,
        brief: bool = False,
    ) -> Floats:
        """The same from a new simulation, for which the zones' order shares and fills may be given."""
        setup = policy.set_up(self.scenario, layout, order_shares, fills)
        cycles = affordable_cycles(setup, policy.cycles(self.scenario, self._cycles * (BRIEF if brief else 1)))
        return run_in_time(setup, cycles, (self.seed, _STREAM, 0), self.jobs, self.watch)

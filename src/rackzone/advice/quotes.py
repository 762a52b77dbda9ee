"""The older interface of `Throughputs`, until its last users have moved."""

from rackzone.policies import POLICIES
from rackzone.runtime.progress import Watch
from rackzone.search.long_runs import CYCLES
from rackzone.search.settings import Settings, Work
from rackzone.search.throughputs import Throughputs
from rackzone.values.arrays import Floats
from rackzone.values.layout import Layout
from rackzone.values.scenario import Scenario


class Quoter(Throughputs):
    def __init__(self, scenario: Scenario, settings: Settings, jobs: int, watch: Watch, cycles: int = CYCLES) -> None:
        super().__init__(scenario, settings, Work(jobs, watch), cycles)

    def throughput(
        self, layout: Layout, policy: str, order_shares: Floats | None = None, fills: Floats | None = None
    ) -> float:
        return self.of(layout, POLICIES[policy], order_shares, fills)

    quote = Throughputs.figures

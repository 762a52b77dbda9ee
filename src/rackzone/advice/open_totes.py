"""What layouts deliver at several counts of open totes, under a lift policy that counts them."""

from collections.abc import Mapping
from dataclasses import dataclass

from rackzone.policies import POLICIES
from rackzone.search.settings import Settings, Work
from rackzone.search.throughputs import Throughputs
from rackzone.simulation.runs import Estimate
from rackzone.values.controller import MAX_OPEN_TOTES
from rackzone.values.layout import Layout
from rackzone.values.scenario import Scenario

_ROUND_COUNTS = [digit * 10**power for power in range(5) for digit in (1, 2, 5)]
_SHORT_OF = 0.92  # of the throughput without a limit


@dataclass(frozen=True)
class AtOpenTotes:
    """Totes/h at one count, for layouts named as in `comparisons`, or by the lift policy that they are best for."""

    lift_policy: str
    open_totes: int
    simulated: Mapping[str, Estimate]


def counting_policy(scenario: Scenario) -> str:
    """The scenario's own if it counts open totes, or else the first that does."""
    stated = [POLICIES[scenario.controller.lift_policy]] if scenario.controller else []
    return next(policy.name for policy in (*stated, *POLICIES.values()) if policy.counts_open_totes)


def with_open_totes(scenario: Scenario, count: int) -> Scenario:
    """The same aisle, run against this limit."""
    return scenario.under(counting_policy(scenario), min(count, MAX_OPEN_TOTES))[0]


def open_totes_to_compare(scenario: Scenario) -> list[int]:
    """Three round counts, from the last at which the limit clearly holds the unzoned aisle back."""
    policy = POLICIES[counting_policy(scenario)]
    figures = [policy.estimate(with_open_totes(scenario, count), Layout()) for count in _ROUND_COUNTS]
    first = min(max(sum(figure < _SHORT_OF * figures[-1] for figure in figures) - 1, 0), len(figures) - 3)
    return _ROUND_COUNTS[first : first + 3]


def by_open_totes(
    scenario: Scenario, layouts: Mapping[str, Layout], settings: Settings, work: Work
) -> tuple[AtOpenTotes, ...]:
    """Simulate each layout at each of the counts of open totes that are worth comparing."""
    policy, rows = counting_policy(scenario), []
    for count in open_totes_to_compare(scenario):
        throughputs = Throughputs(with_open_totes(scenario, count), settings, work)
        figures = {
            name: throughputs.simulated(layout, POLICIES[policy], brief=True) for name, layout in layouts.items()
        }
        rows.append(AtOpenTotes(policy, count, figures))
    return tuple(rows)

"""What layouts deliver at several limits on the open totes, where the scenario states none."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from rackzone.policies import POLICIES
from rackzone.search.settings import Settings, Work
from rackzone.search.throughputs import Throughputs
from rackzone.simulation.runs import Estimate
from rackzone.values.controller import MAX_OPEN_TOTES
from rackzone.values.layout import Layout
from rackzone.values.scenario import Scenario

_ROUND_COUNTS = [digit * 10**power for power in range(5) for digit in (1, 2, 5)]
_HELD_BACK = 0.92  # below this share of the throughput without a limit, the limit clearly matters


@dataclass(frozen=True)
class AtOpenTotes:
    """Totes/h at one limit, for layouts named as in `comparisons`, or by the lift policy that they are best for."""

    lift_policy: str
    open_totes: int
    simulated: Mapping[str, Estimate]


def counting_policy(scenario: Scenario) -> str:
    """The scenario's own lift policy if it counts open totes, or else the first that does."""
    stated = [POLICIES[scenario.controller.lift_policy]] if scenario.controller else []
    return next(policy.name for policy in (*stated, *POLICIES.values()) if policy.counts_open_totes)


def with_open_totes(scenario: Scenario, count: int) -> Scenario:
    """The same aisle, run against this limit."""
    return scenario.under(counting_policy(scenario), min(count, MAX_OPEN_TOTES))[0]


def open_totes_to_compare(scenario: Scenario) -> list[int]:
    """Three round limits, starting with the last one that clearly holds the unzoned aisle back."""
    policy = POLICIES[counting_policy(scenario)]
    figures = [policy.estimate(with_open_totes(scenario, count), Layout()) for count in _ROUND_COUNTS]
    first = min(max(sum(figure < _HELD_BACK * figures[-1] for figure in figures) - 1, 0), len(figures) - 3)
    return _ROUND_COUNTS[first : first + 3]


def at_each_limit(scenario: Scenario, settings: Settings, work: Work) -> list[Throughputs]:
    """A judge of layouts for each limit that is worth comparing."""
    counting = replace(settings, lift_policy=counting_policy(scenario))
    return [Throughputs(with_open_totes(scenario, count), counting, work) for count in open_totes_to_compare(scenario)]


def by_open_totes(limits: Sequence[Throughputs], layouts: Mapping[str, Layout]) -> tuple[AtOpenTotes, ...]:
    """Simulate each layout at each limit."""
    return tuple(
        AtOpenTotes(
            limit.settings.lift_policy,
            limit.scenario.open_totes or 0,
            {name: limit.simulated(layout, brief=True) for name, layout in layouts.items()},
        )
        for limit in limits
    )

"""Simulate one layout under a lift policy."""

import math

from rackzone.errors import expect, whole_number
from rackzone.policies import POLICIES
from rackzone.runtime.threads import job_count
from rackzone.simulation.outcome import Simulation, summarise
from rackzone.simulation.runs import RUNS, affordable_cycles, run_all
from rackzone.values.layout import Layout
from rackzone.values.scenario import Scenario

DEFAULT_CYCLES = 2_000_000
MAX_SAMPLES = 10_000_000


def simulate(
    scenario: Scenario,
    layout: Layout | None = None,
    *,
    lift_policy: str | None = None,
    open_totes: int | None = None,
    cycles: int | None = None,
    seed: int = 0,
    samples: int = 0,
    jobs: int | None = None,
) -> Simulation:
    """Simulate one aisle tote by tote, and find its throughput and how its machines spend their time.

    Args:
        scenario: The aisle, its demand and its controller.
        layout: The zones. By default the scenario's proposal, else today's layout, else no zoning.
        lift_policy: "turn-away", "wait" or "reroute", in place of the scenario's. Where neither states one, the lift
            turns totes away, as in the paper.
        open_totes: The most totes that may be open at once, in place of the scenario's. Only "reroute" uses it.
        cycles: The totes to deliver after the warm-up. The default of 2 million takes under a second, and gives the
            throughput to about 0.1%. Four times as many halve its interval.
        seed: The seed of the random numbers. The same seed gives the same result.
        samples: How many interarrival times and shuttle cycles to keep, for `Simulation.interarrival_samples` and
            `Simulation.ride_samples`.
        jobs: The number of threads; all cores by default. It does not change the result.

    Returns:
        A `Simulation`, whose `throughput` and `half_width` are in totes/h.

    Raises:
        InputError: If an argument is out of range, the layout leaves the rack, or the lift policy cannot drive these
            lifts.

    Example:
        >>> aisle = rz.load_scenario("aisle.toml")
        >>> found = rz.simulate(aisle, rz.Layout(), lift_policy="reroute", open_totes=50, cycles=100_000)
        >>> 490 < found.throughput < 498
        True
    """
    expect("scenario", scenario, Scenario)
    scenario, lift_policy = scenario.under(lift_policy, open_totes)
    layout = scenario.layout_or_today(layout)
    seed, samples = whole_number("seed", seed, 0), whole_number("samples", samples, 0, MAX_SAMPLES)
    setup = POLICIES[lift_policy].set_up(scenario, layout)
    if cycles is None:
        cycles = affordable_cycles(setup, DEFAULT_CYCLES)
    cycles = RUNS * math.ceil(whole_number("cycles", cycles, 100, 10**12) / RUNS)
    runs = run_all(setup, cycles, (seed,), job_count(jobs), samples)
    return summarise(scenario, layout, lift_policy, seed, cycles, samples, runs)

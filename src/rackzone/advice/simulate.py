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
    """Simulate a layout: the scenario's own by default, or no zoning without one.

    `lift_policy` and `open_totes` override the scenario's controller; without either, the lift is the paper's.
    `cycles` counts the totes delivered after the warm-up. `samples` keeps that many interarrival times and
    shuttle cycles. The result depends on `seed`, and not on the number of threads, `jobs`.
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

"""Find the best zoning for each lift policy in question, and quote it beside the alternatives."""

import os
from collections.abc import Iterable
from dataclasses import replace

from optuna.storages import BaseStorage

from rackzone.advice.backtest import run_backtest
from rackzone.advice.expected import ageing, expect_gain
from rackzone.advice.findings import Recommendation, ZoneCount, compared_layouts
from rackzone.advice.fixed import wanted_zones
from rackzone.advice.open_totes import AtOpenTotes, by_open_totes
from rackzone.advice.quotes import Quoter
from rackzone.advice.result import Result
from rackzone.advice.what_if import try_around_io, try_packing
from rackzone.errors import expect
from rackzone.model.evaluation import evaluate
from rackzone.policies import PAPER, POLICIES
from rackzone.policies.policy import Policy
from rackzone.runtime.progress import Progress, Watch
from rackzone.runtime.storage import open_storage
from rackzone.runtime.threads import job_count
from rackzone.search.searcher import Searcher, recommended
from rackzone.search.settings import TOLERANCE, TRIALS, ZONES, Settings, Shape, zone_counts
from rackzone.values.layout import Layout
from rackzone.values.scenario import Scenario

_SEARCHING = 0.8  # of a timeout; the rest is for simulating the layouts found


def optimize(
    scenario: Scenario,
    zones: int | Iterable[int] = ZONES,
    *,
    lift_policy: str | None = None,
    open_totes: int | None = None,
    review_days: int | None = None,
    half_life_days: float | None = None,
    shape: Shape = "rectangle",
    simulate: bool = True,
    tolerance: float = TOLERANCE,
    trials: int = TRIALS,
    timeout: float | None = None,
    prove: bool = True,
    gap: float | None = None,
    seed: int = 0,
    jobs: int | None = None,
    storage: str | os.PathLike[str] | None = None,
    progress: Progress | None = None,
) -> Result:
    """Recommend the fewest zones whose throughput is within `tolerance` of the best.

    A stated controller, which `lift_policy` and `open_totes` override, is searched alone. Without one, each policy
    that needs no further value is searched, unless `simulate` is off, and `lift_policy` picks the one to lead with.
    `review_days` and `half_life_days` override the scenario's upkeep, with which the zones are drawn for a forecast.
    `trials` is Optuna's budget per zone count, and `prove` bounds all other rectangles by the formula: for a fixed
    effort, or until the bound is within `gap` of the best layout. A gap of 0 is a proof.
    The best so far is returned within `timeout` seconds, or on Ctrl-C. Workers with the same `storage` share trials.
    """
    expect("scenario", scenario, Scenario)
    scenario, lift_policy = scenario.reviewed(review_days, half_life_days).under(lift_policy, open_totes)
    settings = Settings(zone_counts(zones), lift_policy, shape, simulate, tolerance, trials, timeout, prove, seed, gap)
    threads, watch = job_count(jobs), Watch(progress, timeout)
    with open_storage(storage) as opened, watch.catching_interrupt():
        return search(scenario, settings, threads, watch, opened)


def search(scenario: Scenario, settings: Settings, jobs: int, watch: Watch, storage: BaseStorage | None) -> Result:
    """`optimize`, with its arguments checked and its storage open."""
    wanted_zones(scenario, settings.zones[-1])
    unknown = scenario.controller is None and settings.simulate
    policies = [policy for policy in POLICIES.values() if policy.can_run(scenario)] if unknown else [settings.policy]
    quoter, bounds = Quoter(scenario, settings, jobs, watch), dict[str, float]()

    def recommend(policy: Policy) -> Recommendation:
        searcher = Searcher(scenario, policy, settings, jobs, watch, storage, quoter.runs)
        rows, bounds[policy.name] = searcher.by_zone_count(), searcher.bound
        others = {"unzoned": Layout(), **searcher.one_way(), "today": scenario.layout}
        return Recommendation(
            lift_policy=policy.name,
            quote=quoter.quote(recommended(rows, settings.tolerance)),
            by_zone_count=tuple(
                ZoneCount(row.zones, row.layout, quoter.throughput(row.layout, policy.name), row.proven) for row in rows
            ),
            comparisons={name: quoter.quote(layout, policies) for name, layout in others.items() if layout is not None},
            ceiling=policy.ceiling(scenario),
        )

    recommendations, backtest, around_io, packed = {}, None, None, None
    dated = getattr(scenario.demand, "earlier_lines", None) is not None
    to_bound = PAPER not in policies and settings.gap is not None
    for_backtest = dated * (1 if settings.policy.simulated else 0.1)  # against one policy's search
    with watch.share(_SEARCHING if settings.simulate else 1.0):
        for done, policy in enumerate(policies):
            with watch.share(1 / (len(policies) + to_bound + for_backtest - done)):
                recommendations[policy.name] = recommend(policy)
        if to_bound:
            with watch.share(1 / (1 + for_backtest)):
                by_formula = Searcher(scenario, PAPER, replace(settings, shape="rectangle"), jobs, watch, storage)
                by_formula.by_zone_count()
            bounds[PAPER.name] = by_formula.bound
        layout = recommendations[settings.lift_policy].layout
        if dated and not watch.should_stop():
            backtest = run_backtest(scenario, settings, jobs, watch)
        if settings.shape == "rectangle" and not watch.should_stop():
            around_io = try_around_io(scenario, layout, settings, jobs, watch)
        if not watch.should_stop():
            packed = try_packing(scenario, layout, settings, jobs, watch)
    ceiling = recommendations[PAPER.name].ceiling if PAPER in policies else PAPER.ceiling(scenario)
    open_totes: tuple[AtOpenTotes, ...] = ()
    unlimited = not all(policy.can_run(scenario) for policy in POLICIES.values())
    if settings.simulate and unlimited and (watch.stopped == "interrupt" or not watch.should_stop()):
        layouts = compared_layouts(scenario, recommendations)
        open_totes = by_open_totes(scenario, layouts, settings, jobs, watch)
    found = (recommendations, evaluate(scenario, layout), backtest, watch.stopped, settings, open_totes, around_io)
    expected = expect_gain(scenario, layout, settings.lift_policy, quoter)
    aged = ageing(scenario, layout, settings.lift_policy, expected)
    today = None
    if scenario.layout is not None:
        as_today = expect_gain(scenario, scenario.layout, settings.lift_policy, quoter)
        today = as_today.throughput if as_today else quoter.throughput(scenario.layout, settings.lift_policy)
    return Result(scenario, settings.lift_policy, *found, min(ceiling, *bounds.values()), expected, aged, today, packed)

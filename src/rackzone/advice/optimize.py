"""Find the best zoning for each lift policy in question, and quote it beside the alternatives."""

import os
from collections.abc import Iterable
from dataclasses import fields, replace
from functools import partial
from typing import Any

from optuna.samplers import BaseSampler

from rackzone.advice.backtest import run_backtest
from rackzone.advice.expected import ageing, expect_gain
from rackzone.advice.findings import Recommendation, compared_layouts
from rackzone.advice.fixed import wanted_zones
from rackzone.advice.open_totes import at_each_limit, by_open_totes
from rackzone.advice.result import Result
from rackzone.advice.risk import ControllerCase, Risk, controller_risk
from rackzone.advice.what_if import try_around_io, try_packing
from rackzone.errors import expect
from rackzone.model.evaluation import evaluate
from rackzone.policies import PAPER, POLICIES
from rackzone.policies.policy import Policy
from rackzone.runtime.progress import Progress, Watch
from rackzone.runtime.storage import open_storage
from rackzone.runtime.threads import job_count
from rackzone.search.best import best_layout
from rackzone.search.settings import TOLERANCE, TRIALS, ZONES, Settings, Shape, Work, zone_counts
from rackzone.search.throughputs import Throughputs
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
    sampler: BaseSampler | None = None,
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
    if sampler is not None:
        expect("sampler", sampler, BaseSampler)
    threads, watch = job_count(jobs), Watch(progress, timeout)
    with open_storage(storage) as opened, watch.catching_interrupt():
        return advise(scenario, settings, Work(threads, watch, opened, sampler))


def search(scenario: Scenario, settings: Settings, jobs: int, watch: Watch, storage: None) -> Result:
    """The older interface, until its last user has moved."""
    return advise(scenario, settings, Work(jobs, watch, storage))


def advise(scenario: Scenario, settings: Settings, work: Work) -> Result:
    """`optimize`, with its arguments checked and its storage open."""
    wanted_zones(scenario, settings.zones[-1])
    settings.check(scenario)
    watch, throughputs = work.watch, Throughputs(scenario, settings, work)
    unknown = scenario.controller is None and settings.simulate
    policies = [policy for policy in POLICIES.values() if policy.can_run(scenario)] if unknown else [settings.policy]
    bounds = [PAPER.ceiling(scenario)]

    def recommend(policy: Policy) -> Recommendation:
        best = best_layout(scenario, replace(settings, lift_policy=policy.name), throughputs=throughputs)
        bounds.append(best.bound)
        others = {**best.one_way(), "today": scenario.layout}
        comparisons = {"unzoned": throughputs.figures(Layout(), POLICIES.values())}  # each figure needs its baseline
        comparisons |= {name: throughputs.figures(other, policies) for name, other in others.items() if other}
        return Recommendation(
            lift_policy=policy.name,
            quote=throughputs.figures(best.layout),
            by_zone_count=best.by_zone_count,
            comparisons=comparisons,
            ceiling=policy.ceiling(scenario),
        )

    recommendations, around_io, packed = {}, None, None
    backtest: Any = None
    dated = getattr(scenario.demand, "earlier_lines", None) is not None
    to_bound = PAPER not in policies and settings.gap is not None and not PAPER.simulated_for(scenario)
    for_backtest = dated * (1 if settings.policy.simulated_for(scenario) else 0.1)  # against one policy's search
    with watch.share(_SEARCHING if settings.simulate else 1.0):
        for done, policy in enumerate(policies):
            with watch.share(1 / (len(policies) + to_bound + for_backtest - done)):
                recommendations[policy.name] = recommend(policy)
        if to_bound:
            with watch.share(1 / (1 + for_backtest)):
                by_formula = replace(settings, lift_policy=PAPER.name, shape="rectangle")
                bounds.append(best_layout(scenario, by_formula, throughputs=throughputs).bound)
        layout = recommendations[settings.lift_policy].layout
        if settings.shape == "rectangle" and not watch.should_stop():
            around_io = try_around_io(scenario, layout, settings, work)
        if not watch.should_stop():
            packed = try_packing(scenario, layout, settings, work)
        if dated and not watch.should_stop():
            backtest = partial(run_backtest, scenario, settings, work.jobs, watch.set_aside())
    limits = []
    unlimited = getattr(scenario.controller, "open_totes", None) is None
    if settings.simulate and unlimited and (watch.stopped == "interrupt" or not watch.should_stop()):
        limits = at_each_limit(scenario, settings, work)
    open_totes = by_open_totes(limits, compared_layouts(scenario, recommendations))
    stopped, expected = watch.stopped, expect_gain(scenario, layout, settings.lift_policy, throughputs)
    today = None
    if scenario.layout is not None:
        as_today = expect_gain(scenario, scenario.layout, settings.lift_policy, throughputs)
        today = as_today.throughput if as_today else throughputs.of(scenario.layout)
    result = Result(
        scenario=scenario,
        lift_policy=settings.lift_policy,
        recommendations=recommendations,
        evaluation=evaluate(scenario, layout),
        backtest=backtest,
        stopped=stopped,
        _settings=settings,
        by_open_totes=open_totes,
        around_io=around_io,
        bound=min(bounds),
        expected=expected,
        ageing=ageing(scenario, layout, settings.lift_policy, expected),
        today_throughput=today,
        packed=packed,
    )
    if unknown and not result.keeps_today:
        cases = [ControllerCase(policy, throughputs) for policy in policies]
        cases += [ControllerCase(limit.settings.policy, limit) for limit in limits]
        return _with(result, risk=_risk_of_controller(result, cases))
    return result


def _with(result: Result, **changes: Any) -> Result:
    """`dataclasses.replace`, but without reading the backtest, which would run it."""
    return Result(**{field.name: vars(result)[field.name] for field in fields(result)} | changes)


def _risk_of_controller(result: Result, cases: list[ControllerCase]) -> Risk | None:
    """Every layout that the searches met may be the safe one."""
    met = [row.layout for found in result.recommendations.values() for row in found.by_zone_count]
    met += [other.layout for found in result.recommendations.values() for other in found.comparisons.values()]
    return controller_risk(cases, result.layout, result.scenario.layout or Layout(), met)

"""From a scenario to the whole advice: the best zones, what they are compared with, and how sure their gain is."""

from collections.abc import Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from rackzone.advice.backtest import run_backtest
from rackzone.advice.expected import Expected, ageing, expect_gain
from rackzone.advice.findings import Recommendation, compared_layouts
from rackzone.advice.fixed import wanted_zones
from rackzone.advice.open_totes import at_each_limit, by_open_totes
from rackzone.advice.result import Result
from rackzone.advice.risk import ControllerCase, Risk, controller_risk, explanation_risk
from rackzone.advice.stock.outlook import stock_outlook
from rackzone.advice.what_if import try_around_io, try_packing
from rackzone.calibration.measured_aisle import as_measured
from rackzone.calibration.robust import RobustZones, robust_zones
from rackzone.model.evaluation import evaluate
from rackzone.policies import PAPER, POLICIES
from rackzone.policies.policy import Policy
from rackzone.search.best import Best, best_layout
from rackzone.search.settings import Settings, Work
from rackzone.search.throughputs import Figures, Throughputs
from rackzone.values.layout import Layout
from rackzone.values.scenario import Scenario

_CALIBRATING = 0.3  # of a timeout
_SEARCHING = 0.8  # of the time then left; the rest is for simulating the layouts found


@dataclass
class _Searched:
    """What the searches found, before anything is compared with it."""

    recommendations: dict[str, Recommendation]
    bound: float
    calibration: RobustZones | None = None


def advise(scenario: Scenario, settings: Settings, work: Work) -> Result:
    """`optimize`, with its arguments checked and its storage open."""
    wanted_zones(scenario, settings.zones[-1])
    settings.check(scenario)
    watch = work.watch
    with watch.share(_CALIBRATING):
        aisle = as_measured(scenario, watch).scenario
    if aisle.controller and aisle.controller.lift_policy != settings.lift_policy:  # the explanation names another
        settings = replace(settings, lift_policy=aisle.controller.lift_policy, simulate=True)
    throughputs = Throughputs(aisle, settings, work)
    is_open = aisle.controller is None and settings.simulate
    policies = [policy for policy in POLICIES.values() if policy.can_run(aisle)] if is_open else [settings.policy]

    around_io, packed = None, None
    backtest: Any = None  # or a function, which is called when the result's backtest is first read
    is_dated = getattr(aisle.demand, "earlier_lines", None) is not None
    with watch.share(_SEARCHING if settings.simulate else 1.0):
        backtest_weight = is_dated * (1 if settings.policy.simulated_for(aisle) else 0.1)
        found = _search(scenario, policies, throughputs, backtest_weight)
        chosen = found.recommendations[settings.lift_policy]
        if not chosen.is_compromise:
            if settings.shape == "rectangle" and not watch.should_stop():
                around_io = try_around_io(aisle, chosen.layout, settings, work)
            if not watch.should_stop():
                packed = try_packing(aisle, chosen.layout, settings, work)
        if is_dated and not watch.should_stop():
            backtest = partial(run_backtest, aisle, settings, work.jobs, watch.set_aside())

    limits = []
    has_no_limit = aisle.controller is None or aisle.controller.open_totes is None
    if settings.simulate and has_no_limit and (watch.stopped == "interrupt" or not watch.should_stop()):
        limits = at_each_limit(aisle, settings, work)
    at_limits = by_open_totes(limits, compared_layouts(aisle, found.recommendations))
    stopped = watch.stopped
    expected = _expected(chosen, found.calibration, throughputs)
    result = Result(
        scenario=scenario,
        lift_policy=settings.lift_policy,
        recommendations=found.recommendations,
        evaluation=evaluate(aisle, chosen.layout),
        backtest=None,
        stopped=stopped,
        _settings=settings,
        by_open_totes=at_limits,
        around_io=around_io,
        bound=found.bound,
        expected=expected,
        ageing=ageing(aisle, chosen.layout, settings.lift_policy, expected),
        today_throughput=_today(throughputs),
        packed=packed,
        calibration=found.calibration,
        from_stock=stock_outlook(chosen.layout, throughputs),
    )
    cases = [ControllerCase(policy, throughputs) for policy in policies]
    cases += [ControllerCase(limit.settings.policy, limit) for limit in limits]
    return replace(result, backtest=backtest, risk=_risk(result, cases if is_open else []))


def _search(scenario: Scenario, policies: list[Policy], throughputs: Throughputs, later: float) -> _Searched:
    """Search under each policy. Under a timeout, `later` searches' worth of time is left over."""
    aisle, settings, work = throughputs.scenario, throughputs.settings, throughputs.work
    found, chosen = _Searched({}, PAPER.ceiling(aisle)), []
    bounds_apart = PAPER not in policies and settings.gap is not None and not PAPER.simulated_for(aisle)
    with _searching_beside(policies[1:], throughputs) as started:
        for done, policy in enumerate(policies):
            with work.watch.share(1 / (len(policies) + bounds_apart + later - done)):
                is_measured = scenario.measured is not None and policy is settings.policy
                with work.watch.share(0.5 if is_measured else 1.0):
                    if policy.name in started:
                        work.watch.report(f"Searching for {policy.lift_that}", 0, 0)
                    best = started[policy.name].result() if policy.name in started else _best(policy, throughputs)
                layout, found.bound = best.layout, min(found.bound, best.bound)
                if is_measured and (robust := robust_zones(scenario, settings, work, best)):
                    layout, found.calibration = robust.layout, robust
                chosen.append((policy, layout, best.by_zone_count, best.one_way()))
    if bounds_apart:
        with work.watch.share(1 / (1 + later)):
            by_formula = replace(settings, lift_policy=PAPER.name, shape="rectangle")
            found.bound = min(found.bound, best_layout(aisle, by_formula, throughputs=throughputs).bound)

    # A layout keeps its first simulated figure, so the long simulations come before the brief ones of the comparisons.
    own = [throughputs.figures(layout) for _, layout, _, _ in chosen]
    for figures, (policy, _, rows, one_way) in zip(own, chosen, strict=True):
        comparisons = _comparisons(throughputs, one_way, policies)
        found.recommendations[policy.name] = Recommendation(
            policy.name, figures, rows, comparisons, policy.ceiling(aisle)
        )
    return found


def _best(policy: Policy, throughputs: Throughputs) -> Best:
    settings = replace(throughputs.settings, lift_policy=policy.name)
    return best_layout(throughputs.scenario, settings, throughputs=throughputs)


@contextmanager
def _searching_beside(policies: list[Policy], throughputs: Throughputs) -> Iterator[dict[str, Future[Best]]]:
    """Start these policies' searches in another thread, as one search alone leaves cores idle much of the time.

    None is started where the order matters: under a timeout, or with a user's storage or sampler.
    """
    work = throughputs.work
    if work.jobs == 1 or any(each is not None for each in (throughputs.settings.timeout, work.storage, work.sampler)):
        yield {}
        return
    beside = throughputs.with_work(Work(work.jobs, work.watch.for_another_thread()))
    with ThreadPoolExecutor(1) as thread:
        try:
            yield {policy.name: thread.submit(_best, policy, beside) for policy in policies}
        except BaseException:
            beside.work.watch.interrupt()
            raise


def _comparisons(throughputs: Throughputs, one_way: dict[str, Layout], searched: list[Policy]) -> dict[str, Figures]:
    """The figures of no zoning, of the simpler kinds of zoning, and of today's layout."""
    unzoned = throughputs.figures(Layout(), POLICIES.values())  # under every policy, as each figure needs its baseline
    others = {**one_way, "today": throughputs.scenario.layout}
    return {"unzoned": unzoned} | {name: throughputs.figures(each, searched) for name, each in others.items() if each}


def _expected(chosen: Recommendation, calibration: RobustZones | None, throughputs: Throughputs) -> Expected | None:
    """The gain on orders not yet seen. A measurement's range adds to the forecast's, as both doubts apply."""
    expected = expect_gain(throughputs.scenario, chosen.layout, chosen.lift_policy, throughputs)
    if expected is None or calibration is None:
        return expected
    below, above = calibration.low - chosen.gain, calibration.high - chosen.gain
    return replace(expected, low=expected.low + min(below, 0.0), high=expected.high + max(above, 0.0))


def _today(throughputs: Throughputs) -> float | None:
    """The totes/h of today's layout, judged in the same way as the recommendation."""
    aisle = throughputs.scenario
    if aisle.layout is None:
        return None
    expected = expect_gain(aisle, aisle.layout, throughputs.settings.lift_policy, throughputs)
    return expected.throughput if expected else throughputs.of(aisle.layout)


def _risk(result: Result, cases: list[ControllerCase]) -> Risk | None:
    """The believable cases are the explanations of a measurement, or else the controllers that the aisle may have."""
    if result.keeps_today:
        return None
    if result.calibration and result.is_explained:
        return explanation_risk(result.calibration)
    met = [row.layout for found in result.recommendations.values() for row in found.by_zone_count]
    met += [other.layout for found in result.recommendations.values() for other in found.comparisons.values()]
    return controller_risk(cases, result.layout, result.scenario.layout or Layout(), met)

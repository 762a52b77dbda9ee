"""report.html: one file that needs no network and runs no script."""

from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from typing import Any

from rackzone.advice import aisle_wording, wording
from rackzone.advice.evidence import gather_evidence
from rackzone.advice.headline import for_whom, headline
from rackzone.advice.open_totes import counting_policy
from rackzone.advice.result import Result
from rackzone.advice.simulate import simulate
from rackzone.messages import Wording, in_usual_words
from rackzone.model.evaluation import Evaluation, evaluate
from rackzone.policies import POLICIES
from rackzone.policies.policy import Policy
from rackzone.report import signed_page, tables
from rackzone.report.aisle_plots import plot_demand, plot_rack, plot_tiers
from rackzone.report.byline import Byline
from rackzone.report.evidence import hottest_table, plot_lines
from rackzone.report.inputs import assumptions, input_table
from rackzone.report.rendering import picture, render
from rackzone.report.replay_page import busiest_day, day_section
from rackzone.report.result_plots import draw_open_totes, plot_ageing, plot_first_zone, plot_zone_counts, plot_zonings
from rackzone.report.sensitivity import open_tote_curves, upgrade_table
from rackzone.report.stock_aisles import aisle_table, plot_aisles
from rackzone.runtime.progress import Watch
from rackzone.simulation.outcome import Simulation
from rackzone.values.layout import Layout
from rackzone.values.orders import Orders
from rackzone.values.scenario import Scenario

_TIER_CYCLES = 400_000


def render_report(
    found: Result | Evaluation,
    watch: Watch | None = None,
    words: Wording = in_usual_words,
    byline: Byline | None = None,
) -> str:
    """The page for a search's result or for one given layout, with every text escaped.

    Once the watch's time is up, a result's page does without the parts that need further simulation.
    """
    scenario, layout = found.scenario, found.layout
    if isinstance(found, Result):
        policy, zones = POLICIES[found.lift_policy], found.evaluation.zones
        template, parts = "result", _result_parts(found, policy, watch or Watch())
    else:
        policy, zones = POLICIES[scenario.under(None, None)[1]], found.zones
        template, parts = "layout", _layout_parts(found, policy)
    evidence = gather_evidence(scenario.demand) if isinstance(scenario.demand, Orders) else None
    return render(
        template,
        words,
        scenario,
        byline,
        policy=policy,
        simulated=policy.simulated_for(scenario),
        zones=tables.zone_table(scenario, layout, zones),
        hottest=evidence and hottest_table(evidence),
        over_time=evidence and evidence.periods and picture(plot_lines, evidence),
        inputs=input_table(scenario),
        assumptions=assumptions(scenario, policy),
        **parts,
    )


def _result_parts(result: Result, policy: Policy, watch: Watch) -> dict[str, Any]:
    scenario, layout = result.aisle, result.layout
    with ThreadPoolExecutor(2) as pool:  # simulating needs no GIL, so it goes on beside the drawing

        def in_time(work: Callable[..., Any], *subject: Any, **options: Any) -> Future[Any]:
            return pool.submit(lambda: None if watch.should_stop() else work(*subject, **options))

        day = in_time(busiest_day, scenario, layout, result.seed)
        curves = in_time(open_tote_curves, result) if result._settings.simulate else None
        run = {"lift_policy": policy.name, "cycles": _TIER_CYCLES, "seed": result.seed}
        simulated = in_time(simulate, scenario, layout, **run) if policy.simulated_for(scenario) else None
        upgrades = pool.submit(upgrade_table, result, watch)
        try:
            pictures = _result_pictures(result)
            per_tier = simulated.result() if simulated else result.evaluation
            return pictures | {
                "tiers": per_tier and picture(plot_tiers, per_tier),
                "open_totes": curves and curves.result() and picture(draw_open_totes, result, curves.result()),
                "result": result,
                "settings": result._settings,
                "wording": wording,
                "headline": headline(result),
                "for_whom": for_whom(result),
                "steps": list(wording.next_steps(result)),
                "first_page": signed_page,
                "policies": POLICIES,
                "counting": POLICIES[counting_policy(scenario)],
                "explanations": tables.explanation_table(result),
                "controllers": tables.controller_table(result),
                "comparison": tables.comparison_table(result),
                "zone_counts": tables.zone_count_table(result),
                "day": day_section(day.result()),
                "upgrades": upgrades.result(),
                "hurried": watch.stopped is not None,
            }
        except KeyboardInterrupt:
            watch.interrupt()
            raise


def _result_pictures(result: Result) -> dict[str, Any]:
    """Those that need no further simulation."""
    scenario, layout = result.scenario, result.layout
    loads = result.from_stock and result.from_stock.aisles
    titled = [("Today", scenario.layout)] if scenario.layout else []
    if result.risk and result.risk.safe_layout != (scenario.layout or Layout()):
        titled.append(("The layout that loses in no believable case", result.risk.safe_layout))
    for found in result.recommendations.values():
        if found.layout != layout:
            titled.append((f"The best layout for {POLICIES[found.lift_policy].lift_that}", found.layout))
    return _layout_pictures(scenario, layout) | {
        "other_racks": [(title, _rack(scenario, other)) for title, other in titled],
        "aisles": loads and aisle_table(loads),
        "aisle_picture": loads and len(loads.rows) > 1 and picture(plot_aisles, loads),
        "zonings": picture(plot_zonings, result),
        "by_count": picture(plot_zone_counts, result),
        "ageing": result.ageing and picture(plot_ageing, result),
        "first_zone": picture(plot_first_zone, result),
    }


def _layout_parts(formula: Evaluation, policy: Policy) -> dict[str, Any]:
    """Under a simulated controller, the figure is the one that `rackzone simulate` gives."""
    scenario, layout = formula.scenario, formula.layout
    found = simulate(scenario, layout) if policy.simulated_for(scenario) else formula
    if isinstance(found, Simulation):
        answer = [aisle_wording.simulated(found), *aisle_wording.machines(found)]
        if layout.zones > 1:
            answer.insert(1, _gain(found.throughput, "no zoning", simulate(scenario, Layout()).throughput))
        answer.append(f"For a lift that turns totes away, the formula gives {formula.throughput:,.1f} totes/h.")
    else:
        answer = [aisle_wording.evaluated(found), aisle_wording.bottleneck(found), aisle_wording.formula_only(scenario)]
    if scenario.layout not in (None, layout):
        today = simulate(scenario) if policy.simulated_for(scenario) else evaluate(scenario)
        answer.insert(1, _gain(found.throughput, "today's layout", today.throughput))
    return _layout_pictures(scenario, layout) | {
        "layout": layout,
        "answer": answer,
        "day": day_section(busiest_day(scenario, layout)),
        "warnings": () if policy.serves_all else formula.warnings,
        "relocations": aisle_wording.relocations(scenario),
        "tiers": picture(plot_tiers, found),
    }


def _gain(throughput: float, name: str, other: float) -> str:
    return f"The gain on {name} ({other:,.1f}) is {throughput / other - 1:+z.1%}."


def _layout_pictures(scenario: Scenario, layout: Layout) -> dict[str, Any]:
    return {"rack": _rack(scenario, layout), "demand": picture(plot_demand, scenario, layout)}


def _rack(scenario: Scenario, layout: Layout) -> str:
    return picture(plot_rack, scenario, layout, listed=layout.zones)

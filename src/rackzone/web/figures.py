"""A layout's figures: a quick one for each step of a drag and, where that is only an estimate, a settled one."""

from collections.abc import Mapping
from typing import Any

from rackzone.advice.aisle_wording import limit, searched_on
from rackzone.advice.expected import expect_gain
from rackzone.advice.simulate import simulate
from rackzone.advice.zone_extents import extents
from rackzone.model.evaluation import evaluate
from rackzone.policies import POLICIES
from rackzone.policies.policy import Policy
from rackzone.runtime.threads import job_count
from rackzone.search.settings import Settings, Work
from rackzone.search.throughputs import Throughputs
from rackzone.simulation.outcome import Simulation
from rackzone.values.arrays import Floats
from rackzone.values.layout import Layout
from rackzone.values.orders import Orders
from rackzone.values.scenario import Scenario
from rackzone.web.checking import CheckedForm

Reply = dict[str, Any]
_HARD_PRESSED = 0.85  # the share of time that a machine must be busy to be the bottleneck


def quick(checked: CheckedForm, layout: Layout, assumed: str = "") -> Reply:
    """The figures that take no time: the formula's, or the estimate for an aisle that is simulated.

    `assumed` is the lift policy to take where no controller is stated. `shuttles` lists runs of equal tiers.
    """
    scenario, policy = checked.aisle, checked.policy(assumed)
    simulated = policy.simulated_for(scenario)
    settles = simulated or isinstance(scenario.demand, Orders)
    found = evaluate(scenario, layout)
    throughput = policy.estimate(scenario, layout) if simulated else found.throughput
    waiting = "This is a quick estimate. The figure follows once the layout rests."
    return {
        "throughput": throughput,
        "estimate": settles,
        "simulated": simulated,
        "assumed": None if checked.scenario.controller else policy.lift_that,
        "as_measured": scenario.sections != checked.scenario.sections,
        "method": waiting if settles else _method(scenario, policy.name, throughput, None),
        "zones": [{"name": zone.name, "slots": zone.slots, "order_share": zone.order_share} for zone in found.zones],
        "places": _places(scenario, layout, [zone.name for zone in found.zones]),
        "busy": {
            "lift": round(min(throughput / found.lift_ceiling, 1), 3),
            "shuttles": [(area.tiers, round(1 - area.idle_probability, 3)) for area in found.areas],
            "bottleneck": found.bottleneck,
        },
    }


def settled(checked: CheckedForm, layout: Layout, assumed: str = "") -> Reply:
    """The figures of `rackzone simulate`, or of `rackzone evaluate` where the aisle needs no simulation."""
    scenario, policy = checked.aisle, checked.policy(assumed)
    if not policy.simulated_for(scenario):
        known = {each: evaluate(scenario, each).throughput for each in (layout, Layout())}
        return headline(scenario, policy.name, layout, known, None)
    if policy.name not in checked.unzoned:
        checked.unzoned[policy.name] = simulate(scenario, Layout(), lift_policy=policy.name)
    unzoned = checked.unzoned[policy.name]
    found = simulate(scenario, layout, lift_policy=policy.name) if layout.zones > 1 else unzoned
    known = {Layout(): unzoned.throughput, layout: found.throughput}
    return headline(scenario, policy.name, layout, known, found.half_width) | {"busy": _busy(found)}


def headline(
    scenario: Scenario, policy: str, layout: Layout, known: Mapping[Layout, float], half_width: float | None
) -> Reply:
    """The figure to show, and how it was found. With orders, it is the one expected on those not yet seen.

    `known` has the totes/h of this layout and of no zoning, on the demand that the zones are drawn for.
    """
    method = _method(scenario, policy, known[layout], half_width)
    expected = expect_gain(scenario, layout, policy, _Known(scenario, policy, known)) if layout.zones > 1 else None
    if expected:
        method += (
            f" On orders not yet seen, {expected.throughput:,.1f} are expected, "
            f"and four times in five a gain of {expected.low:z.1%} to {expected.high:z.1%}."
        )
    return {"throughput": expected.throughput if expected else known[layout], "method": method}


class _Known(Throughputs):
    """Takes the throughputs that are already known from a table, so that they are not simulated again."""

    def __init__(self, scenario: Scenario, policy: str, known: Mapping[Layout, float]) -> None:
        super().__init__(scenario, Settings(lift_policy=policy), Work(job_count(None)))
        self._known = known

    def of(
        self,
        layout: Layout,
        policy: Policy | None = None,
        order_shares: Floats | None = None,
        fills: Floats | None = None,
    ) -> float:
        return self._known[layout] if order_shares is None else super().of(layout, policy, order_shares, fills)


def _method(scenario: Scenario, policy: str, throughput: float, half_width: float | None) -> str:
    how = "Simulated" if POLICIES[policy].simulated_for(scenario) else "Calculated"
    spread = f" ± {half_width or 0:.1f}"
    whom = POLICIES[policy].lift_that + limit(scenario) + searched_on(scenario)
    return f"{how} for {whom}: {throughput:,.1f}{spread if half_width else ''} totes/h."


def _places(scenario: Scenario, layout: Layout, names: list[str]) -> list[str]:
    """Each rectangle in real columns. With the lifts at the front, the table of zones says the same."""
    stations = scenario.stations
    if stations.after == (0,):
        return []
    inner = zip(names, extents(scenario, layout)[:-1], strict=False)
    return [f"{name} reaches over {extent.words}." for name, extent in inner]


def _busy(found: Simulation) -> Reply:
    """`lift` is the share of the time that the busiest lift works."""
    lift = max(each.utilisation for each in found.lifts)
    shuttles = [tier.shuttle_utilisation for tier in found.tiers]
    if max(lift, *shuttles) >= _HARD_PRESSED:
        bottleneck = "lift" if lift >= max(shuttles) else "shuttles"
    else:
        blocked = found.open_totes is None or lift + found.lift_blocked > _HARD_PRESSED
        bottleneck = "buffers" if blocked else "open totes"
    return {
        "lift": round(lift, 3),
        "lifts": [(each.name, round(each.utilisation, 3)) for each in found.lifts],
        "shuttles": [(1, round(share, 3)) for share in shuttles],
        "bottleneck": bottleneck,
    }

"""A layout's figures: a quick one for each step of a drag and, where that is only an estimate, a settled one."""

from collections.abc import Mapping
from typing import Any

from rackzone.advice.aisle_wording import limit, searched_on
from rackzone.advice.expected import expect_gain
from rackzone.advice.quotes import Quoter
from rackzone.advice.simulate import simulate
from rackzone.model.evaluation import evaluate
from rackzone.policies import POLICIES
from rackzone.runtime.progress import Watch
from rackzone.runtime.threads import job_count
from rackzone.search.settings import Settings
from rackzone.simulation.outcome import Simulation
from rackzone.values.arrays import Floats
from rackzone.values.layout import Layout
from rackzone.values.scenario import Scenario
from rackzone.web.checking import CheckedForm

Reply = dict[str, Any]
_HARD_PRESSED = 0.85  # the share of time that a machine must be busy to be the bottleneck


def quick(checked: CheckedForm, layout: Layout) -> Reply:
    """At once: the formula's figures, or the estimate of a simulated policy. `shuttles` has runs of equal tiers."""
    scenario, policy = checked.scenario, checked.policy
    found = evaluate(scenario, layout)
    throughput = policy.estimate(scenario, layout) if policy.simulated else found.throughput
    waiting = "This is a quick estimate. The figure follows once the layout rests."
    return {
        "throughput": throughput,
        "estimate": checked.settles,
        "method": waiting if checked.settles else _method(scenario, policy.name, throughput, None),
        "zones": [{"name": zone.name, "slots": zone.slots, "order_share": zone.order_share} for zone in found.zones],
        "busy": {
            "lift": round(min(throughput / found.lift_ceiling, 1), 3),
            "shuttles": [(area.tiers, round(1 - area.idle_probability, 3)) for area in found.areas],
            "bottleneck": found.bottleneck,
        },
    }


def settled(checked: CheckedForm, layout: Layout) -> Reply:
    """From what `rackzone simulate` gives, or `rackzone evaluate` where the controller needs no simulation."""
    scenario, policy = checked.scenario, checked.policy
    if not policy.simulated:
        known = {each: evaluate(scenario, each).throughput for each in (layout, Layout())}
        return headline(scenario, policy.name, layout, known, None)
    checked.unzoned = checked.unzoned or simulate(scenario, Layout())
    found = simulate(scenario, layout) if layout.zones > 1 else checked.unzoned
    known = {Layout(): checked.unzoned.throughput, layout: found.throughput}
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


class _Known(Quoter):
    """Simulates nothing that has been simulated already."""

    def __init__(self, scenario: Scenario, policy: str, known: Mapping[Layout, float]) -> None:
        super().__init__(scenario, Settings(lift_policy=policy), job_count(None), Watch())
        self._known = known

    def throughput(
        self, layout: Layout, policy: str, order_shares: Floats | None = None, fills: Floats | None = None
    ) -> float:
        return self._known[layout] if order_shares is None else super().throughput(layout, policy, order_shares, fills)


def _method(scenario: Scenario, policy: str, throughput: float, half_width: float | None) -> str:
    how, spread = "Simulated" if POLICIES[policy].simulated else "Calculated", f" ± {half_width or 0:.1f}"
    whom = POLICIES[policy].lift_that + limit(scenario) + searched_on(scenario)
    return f"{how} for {whom}: {throughput:,.1f}{spread if half_width else ''} totes/h."


def _busy(found: Simulation) -> Reply:
    """The lift is the busier of the two."""
    lift = max(found.lift_utilisation, found.output_lift_utilisation)
    shuttles = [tier.shuttle_utilisation for tier in found.tiers]
    if max(lift, *shuttles) >= _HARD_PRESSED:
        bottleneck = "lift" if lift >= max(shuttles) else "shuttles"
    else:
        blocked = found.open_totes is None or lift + found.lift_blocked > _HARD_PRESSED
        bottleneck = "buffers" if blocked else "open totes"
    return {"lift": round(lift, 3), "shuttles": [(1, round(share, 3)) for share in shuttles], "bottleneck": bottleneck}

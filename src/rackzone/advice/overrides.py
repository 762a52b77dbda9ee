"""What the planner's overrides do, and what they cost."""

from collections.abc import Iterator

from rackzone.advice.aisle_wording import rate
from rackzone.advice.assignment import list_skus
from rackzone.advice.fixed import wanted_zones
from rackzone.messages import counted
from rackzone.policies import POLICIES
from rackzone.values.layout import MAX_ZONES, Layout
from rackzone.values.orders import Orders
from rackzone.values.scenario import Scenario


def cost_of_fixed(scenario: Scenario, layout: Layout, lift_policy: str | None = None) -> float | None:
    """The totes/h lost against ranking the fixed SKUs like all others; None without any. It is an estimate."""
    if not wanted_zones(scenario, MAX_ZONES):
        return None
    scenario, policy = scenario.under(lift_policy, None)
    free, fixed = (
        POLICIES[policy].estimate(scenario, layout, list_skus(scenario, layout, overridden=overridden).order_shares())
        for overridden in (False, True)
    )
    return free - fixed


def overrides_in_words(scenario: Scenario, layout: Layout, lift_policy: str | None = None) -> Iterator[str]:
    """Nothing without overrides."""
    if not isinstance(scenario.demand, Orders) or (overrides := scenario.demand.overrides) is None:
        return
    if (cost := cost_of_fixed(scenario, layout, lift_policy)) is not None:
        costs = f"about {rate(scenario, f'{cost:,.1f}')}" if cost >= 0.05 else "next to nothing"
        fixed = counted(len(overrides.zones), "SKU")
        yield f"Fixing {fixed} to a zone costs {costs}, at the lines that their history shows."
        if beyond := sum(zone >= layout.zones for zone in wanted_zones(scenario, MAX_ZONES).values()):
            yield f"This layout lacks the zone named for {counted(beyond, 'SKU')}, so its last zone stands in."
    if overrides.likes:
        yield f"Another SKU's history is used for {counted(len(overrides.likes), 'SKU')}."

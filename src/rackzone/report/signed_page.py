"""What the first page of a report says about its grounds, so that it can be read and signed on its own."""

from collections.abc import Iterator

from rackzone.advice.aisle_wording import percent
from rackzone.advice.result import Result
from rackzone.advice.zone_extents import busiest_tier
from rackzone.messages import counted
from rackzone.policies import POLICIES
from rackzone.values.orders import Orders

TOTES_PER_HOUR = "Totes/h counts cycles of one aisle: one tote in and one tote out count as one."


def measured(result: Result) -> Iterator[str]:
    """What comes from the site itself."""
    scenario = result.scenario
    if result.calibration:
        yield result.calibration.calibration.headline()
    else:
        yield "The aisle's throughput was not measured, so no figure here has been checked against it."
    if isinstance(orders := scenario.demand, Orders):
        lines, skus = counted(orders.lines.sum(), "order line"), counted(len(orders.skus), "SKU")
        yield f"The demand comes from {lines} of {skus}."
    if scenario.stock is not None:
        yield f"The stock is {counted(scenario.stock, 'tote')}, which fill {scenario.fill:.0%} of the slots."


def assumed(result: Result) -> Iterator[str]:
    """What was taken on trust. The report's last section has the full list."""
    scenario = result.scenario
    yield f"The aisle has {scenario.stations.in_words()}."
    yield f"Speeds and times are those given{', but for what explains the measurement' * result.is_explained}."
    if scenario.controller is None:
        yield f"The controller is not known. The figures are for {POLICIES[result.lift_policy].lift_that}."
    if isinstance(scenario.demand, Orders):
        yield "Demand goes on changing as it did. No season or promotion is foreseen."
    else:
        yield "The demand is as stated in the scenario. It was not taken from orders."
    yield "The aisle never waits for orders or for pickers, and every tote is in its zone."


def shuttle_failure(result: Result) -> str:
    """Zones put more lines on few tiers, and a failed shuttle stops all those of its tier."""
    scenario, shares = result.scenario, [zone.order_share for zone in result.evaluation.zones]
    tier, share = busiest_tier(scenario, result.layout, shares)
    if result.layout.zones == 1:
        return f"Each tier gets {percent(share, 0)} of the lines. One failed shuttle stops those."
    return (
        f"The busiest tier, tier {tier}, gets {percent(share, 0)} of the lines, against "
        f"{percent(1 / scenario.rack.tiers, 0)} without zones. If its shuttle fails, those lines stop."
    )

"""What a report rests on: the values given, and what the model takes for granted."""

from collections.abc import Iterator

from rackzone.policies.policy import Policy
from rackzone.report.signed_page import TOTES_PER_HOUR
from rackzone.report.tables import Table
from rackzone.values.demand import Classes, Curve
from rackzone.values.orders import Orders
from rackzone.values.scenario import Scenario
from rackzone.values.validation import Section

_UNITS = {
    "column_pitch": " m",
    "tier_pitch": " m",
    "io_height": " m",
    "speed": " m/s",
    "acceleration": " m/s²",
    "transfer_time": " s",
    "depth_time": " s",
}


def input_table(scenario: Scenario) -> Table:
    """Values that only repeat a default are left out."""

    def listed(section: Section) -> str:
        return ", ".join(
            f"{key.replace('_', ' ')} {value}{_UNITS.get(key, '')}" for key, value in section.stated().items()
        )

    demand = scenario.demand
    if isinstance(demand, Classes):
        classes = zip(demand.names, demand.slots, demand.orders, strict=True)
        text = "; ".join(f"{name}: {slots:.1%} of slots, {orders:.1%} of orders" for name, slots, orders in classes)
    elif isinstance(demand, Curve):
        text = f"a curve on which {demand.slots:.1%} of slots get {demand.orders:.1%} of orders"
    else:
        text = f"{demand.lines.sum():,.0f} order lines of {len(demand.skus):,} SKUs"
    rows = [[name.capitalize(), listed(section)] for name, section in scenario.sections.items()]
    return Table("Inputs", ["Part", "Values"], [*rows, ["Demand", text]], 2)


def assumptions(scenario: Scenario, policy: Policy) -> Iterator[str]:
    """The notes on how the files were read, what the figures mean, and what the model takes for granted."""
    rack = scenario.rack
    yield from scenario.notes
    yield TOTES_PER_HOUR
    if rack.aisles > 1:
        yield f"Totes/h are those of the average aisle. All {rack.aisles:,} aisles are built and zoned alike."
        if getattr(scenario.demand, "stock_list", None) is None:
            yield "The aisles share all totes and orders evenly. A stock file with locations would show if they do."
    yield from model_assumptions(scenario, policy)


def model_assumptions(scenario: Scenario, policy: Policy) -> Iterator[str]:
    """Those that hold whether the figures are for one aisle or for a whole system."""
    rack = scenario.rack
    yield from hardware_assumptions(scenario)
    if rack.bay_columns > 1:
        yield f"The search ends zones at whole bays of {rack.bay_columns:,} columns, or at the end of the rack."
    yield f"At a full buffer{'' if scenario.controller else ', assumed for the leading figure'}: {policy.when_full}"
    if policy.counts_open_totes:
        yield (
            "There is always a line to release. A delivered tote returns at once, so the open totes leave out "
            "those at the pick stations. Orders are independent of each other."
        )
    else:
        yield "Demand is saturated: the input lift always has a tote. Orders are independent of each other."
    if isinstance(scenario.demand, Orders):
        yield "Demand is taken to go on changing as it did in the history. No season or promotion is foreseen."
    yield "Within a zone, every slot is as likely as any other. Moving stock into the new zones is not costed."
    yield (
        "The formula is the queueing model of M. Eder (2020), doi:10.1007/s00170-020-04990-y. "
        "Intervals (±) cover the simulation's noise, not errors in the inputs."
    )


def hardware_assumptions(scenario: Scenario) -> Iterator[str]:
    """Those that hold for a replayed day too."""
    rack = scenario.rack
    yield f"Each tier has its own shuttle. The aisle has {scenario.stations.in_words()}."
    if scenario.lift.totes == 2:
        yield "Each lift carries up to two totes, visits their tiers in turn, and does not wait to fill up."
    if rack.depth == 1:
        yield "The rack is single-deep."
    else:
        yield (
            f"Lanes are {rack.depth} deep, and every zone is {scenario.fill:.0%} full. A tote goes to a random lane "
            "with room. Those in front of a wanted one move to the nearest lane with room on their tier. That is "
            "the hopeful rule: a controller that relocates to the emptiest lane is slower, so ask its supplier."
        )
    if rack.zones_from == "io":
        yield "A rectangle covers the tiers nearest the I/O point."

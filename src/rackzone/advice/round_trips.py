"""SKUs whose few totes cannot go out and come back as often as they are ordered."""

from collections.abc import Iterator

import numpy as np

from rackzone.advice.assignment import SkuList
from rackzone.model.motion import column_rides, lift_rides
from rackzone.model.rectangles import HOUR
from rackzone.values.arrays import Floats
from rackzone.values.layout import Layout, zone_widths
from rackzone.values.scenario import Scenario

_NAMED = 3


def round_trips(scenario: Scenario, layout: Layout) -> Floats:
    """By zone, the mean seconds from setting out for a tote until it is stored again, if it never waits."""
    ends = scenario.rack.zone_ends(layout)
    widths, rides = zone_widths(ends), np.cumsum(np.append(0.0, column_rides(scenario)))
    along = np.diff(rides[ends], axis=1, prepend=0).sum(axis=0) / widths.sum(axis=0)
    up = lift_rides(scenario) @ widths / widths.sum(axis=0)
    # Each machine fetches it, which is a ride there and back, and later carries it one way.
    return 3 * (along + up) + 2 * (scenario.shuttle.transfer_time + scenario.lift.transfer_time)


def too_few_totes(scenario: Scenario, layout: Layout, listed: SkuList, throughput: float) -> Iterator[str]:
    """A warning about SKUs that have too few totes in stock for their lines.

    By Little's law, a SKU needs as many totes as its lines per second times the seconds of one round trip.
    """
    if scenario.stock is None:
        return
    ranked, shares = (
        listed.ranking,
        listed.ranking.expected / (listed.ranking.expected.sum() + listed.ranking.new_lines),
    )
    needed = shares * throughput * scenario.rack.aisles / HOUR * round_trips(scenario, layout)[listed.zones]
    short = np.flatnonzero(needed > ranked.space)
    if len(short):
        short = short[np.argsort(ranked.space[short] / needed[short])]
        named = [
            f"{ranked.skus[sku]!r} has {ranked.space[sku]:,} for {shares[sku]:.0%} of the lines, and needs at least "
            f"{np.ceil(needed[sku]):,.0f} totes"
            for sku in short[:_NAMED]
        ]
        more = f"; and {len(short) - _NAMED:,} more" * (len(short) > _NAMED)
        most = throughput * ranked.space[short[0]] / needed[short[0]]
        yield (
            f"Too few totes hold the aisle to about {most:,.0f} totes/h, as each must be back before it can go out "
            f"again: SKU {'; '.join(named)}{more}. Waiting and the pick station add to that need."
        )

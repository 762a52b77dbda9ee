"""How the lines are shared between the aisles, and what that leaves of the system's throughput.

Orders need all aisles at once, so the busiest one limits the system:

    system throughput = the least, over the aisles, of (that aisle's throughput / its share of the lines)
"""

import math
from dataclasses import asdict, dataclass
from typing import Any

import numpy as np

from rackzone.advice.stock.throughput import RackThroughput
from rackzone.advice.stock.totes import Placement, Totes
from rackzone.values.arrays import Floats

# The busiest aisle may pass an even share by this much, as a fraction of that share, and still count as even.
_ALWAYS_EVEN, _NEVER_EVEN = 0.05, 0.25
_FALSE_ALARMS = 0.01  # between those two, about this share of randomly filled racks, or fewer, count as uneven
_MOMENTS = 12  # of a review period, at which the aisles' shares are worked out while picks even them


@dataclass(frozen=True)
class AisleLoad:
    """One aisle today, before any move.

    Attributes:
        aisle: Its number, from 1.
        line_share: Its share of the expected lines, if a SKU's totes are picked equally often.
        fill: The share of its slots that are not free.
        throughput: The totes/h that it can do with its totes where they are.
    """

    aisle: int
    line_share: float
    fill: float
    throughput: float


@dataclass(frozen=True)
class AisleLoads:
    """All aisles today. Throughputs are in totes/h."""

    rows: tuple[AisleLoad, ...]
    names: tuple[str, ...]  # as the site numbers its aisles
    throughput: float  # of the average aisle
    uneven: bool  # by more than chance explains
    evened_throughput: float  # of the system, if its lines were spread as evenly as whole totes allow
    evened_by_picks: bool  # whether the controller returns a picked tote to any aisle

    @property
    def busiest(self) -> AisleLoad:
        """The aisle that limits the system."""
        return max(self.rows, key=lambda row: row.line_share / row.throughput)

    @property
    def system_throughput(self) -> float:
        """What all aisles give together, at the pace that the busiest one allows."""
        return self.busiest.throughput / self.busiest.line_share

    @property
    def evening_gain(self) -> float:
        """What evening the aisles would add to `system_throughput`, as a fraction of it."""
        return max(self.evened_throughput / self.system_throughput - 1, 0.0)

    @property
    def busiest_factor(self) -> float:
        """The system's throughput once the zones have settled, as a share of what so many like aisles would give."""
        return 1.0 if self.evened_by_picks else 1 / (len(self.rows) * max(row.line_share for row in self.rows))

    def to_dict(self) -> dict[str, Any]:
        """The keys that it adds to the JSON output."""
        return {"aisles": [asdict(row) for row in self.rows], "today_system_throughput": self.system_throughput}


def aisle_loads(totes: Totes, rack: RackThroughput, names: list[str], evened_by_picks: bool) -> AisleLoads:
    """The aisles as they are today.

    The average aisle gets the figure that counts, and so does the busiest one if they are uneven. Any other aisle's
    figure is the average, scaled by the estimate for its own totes.
    """
    lines = totes.lines if totes.lines.any() else np.ones(len(totes.lines))
    (slot, zone), members = totes.today, totes.by_aisle(totes.today)
    pooled, shares = rack.as_placed(slot, zone, lines), np.array([lines[own].sum() for own in members]) / lines.sum()
    least_share = max(1 / totes.aisles, float(lines.max() / lines.sum()))  # a tote cannot be divided
    uneven = totes.aisles * float(shares.max()) - 1 > _excess_by_chance(lines, totes.aisles)
    uneven = uneven and float(shares.max()) > (1 + _ALWAYS_EVEN) * least_share
    average, estimated, rows = rack.of(pooled), rack.estimate_by_band(pooled), []
    for aisle, own in enumerate(members):
        load = rack.as_placed(slot[own], zone[own], lines[own])
        if uneven and aisle == shares.argmax():
            assert load.held is not None
            throughput = rack.of(load._replace(held=totes.like_all_aisles(load.held, totes.closed[aisle])))
        else:
            throughput = average * (rack.estimate_by_band(load) / estimated) if shares[aisle] else average
        rows.append(AisleLoad(aisle + 1, float(shares[aisle]), float(totes.aisle_fill[aisle]), throughput))
    return AisleLoads(tuple(rows), tuple(names), average, uneven, average / least_share, evened_by_picks)


def _excess_by_chance(lines: Floats, aisles: int) -> float:
    """How far the busiest aisle may pass an even share, as a fraction of it, if totes go to aisles at random."""
    deviation = math.sqrt((aisles - 1) * float(lines @ lines)) / float(lines.sum())
    deviations = math.sqrt(2 * math.log(aisles / _FALSE_ALARMS))  # a bound on the largest of several normal values
    return min(max(deviations * deviation, _ALWAYS_EVEN), _NEVER_EVEN)


def busiest_share_while_evening(totes: Totes, placement: Placement) -> float:
    """The busiest aisle's mean share of one period's lines, if each picked tote returns to the least loaded aisle.

    An aisle keeps the lines of its totes that have not been picked yet. All other lines go to the aisles that have
    the fewest, so the busiest aisle has an even share once its own have fallen that far.
    """
    aisle, rates = totes.aisle_of(placement.slot), totes.rates()
    moments = (np.arange(_MOMENTS) + 0.5) / _MOMENTS
    # The moments are squares, and so closer together at the start, where the shares change fastest.
    kept = [np.bincount(aisle, (rates * np.exp(-rates * moment**2)).mean(axis=0)).max() for moment in moments]
    shares = np.maximum(np.array(kept) / totes.settled()[0].sum(), 1 / totes.aisles)
    return float(np.average(shares, weights=moments))

"""A throughput that no layout of any shape or zone count can pass.

The lift's mean cycle is shortest with the hottest totes on the nearest tiers, and longest with them on the farthest.
That range is cut into spans. Within a span, two things limit what a tier can serve. It is offered no more totes than
the span's shortest cycle brings. And its shuttle is no faster than with the hottest totes in its nearest columns.

The tiers' shares of the orders add up to one, and the lift's rides to them must fit the span's longest cycle. Lagrange
multipliers turn those two conditions into a bound on the sum over tiers. The ceiling is the largest bound of any span.

Several sets of lifts are at their best when they share the totes evenly. Their shuttles are at their best when they
never ride between stations. So the ceiling holds for every arrangement, though it is looser for these.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from rackzone.model.demand_curve import demand_curve
from rackzone.model.depth import handling
from rackzone.model.motion import column_rides, lift_hops, lift_rides, lift_trip
from rackzone.model.rectangles import HOUR
from rackzone.values.arrays import Floats
from rackzone.values.scenario import Scenario

# Each grid rounds in the layout's favour, so a coarser one loosens the ceiling and never breaks it.
_SHARES, _COLUMNS, _BANDS, _CYCLES, _PRICES = 1024, 128, 48, 24, 64
_GRID = np.reshape(np.meshgrid(np.linspace(-1, 1, 9), np.linspace(-1, 1, 9)), (2, -1))  # pairs of prices to try


class _LiftCycles(NamedTuple):
    """The range of the aisle's seconds per tote. No cycle is below `rides` × the mean ride + `rest`."""

    shortest: float
    longest: float
    rides: float
    rest: float


def lift_ceiling(scenario: Scenario, crowding: float = 1.0) -> float:
    """The totes/h that the lifts alone cannot pass with any layout. `throughput_ceiling` is tighter, and slower."""
    return HOUR / _lift_cycles(scenario, _crowded_curve(scenario, crowding)).shortest * (1 + 1e-9)


def _crowded_curve(scenario: Scenario, crowding: float) -> Callable[[Floats], Floats]:
    return lambda slots: demand_curve(scenario).order_share(np.minimum(crowding * slots, 1))


def _lift_cycles(scenario: Scenario, curve: Callable[[Floats], Floats]) -> _LiftCycles:
    tiers, lift, rides = scenario.rack.tiers, scenario.lift, np.sort(lift_rides(scenario))
    within, trip = curve(np.arange(tiers + 1) / tiers), lift_trip(lift)  # the most orders that 0, 1, … tiers can get
    # At worst, one lift takes every tote alone, and the hottest go farthest.
    longest = (1 + lift.shared) * (lift.transfer_time + 2 * float(np.diff(within) @ rides[::-1]))
    rest = trip.transfers * lift.transfer_time
    if lift.shared:  # a hop is shorter than d tiers only if it ends on one of 2d − 1 tiers
        longer = 1 - within[np.minimum(2 * np.arange(1, tiers + 1) - 1, tiers)]
        rest += trip.hops * float(np.diff(lift_hops(scenario)) @ longer)
    # A trip with two totes goes at least to the farther of their tiers, and back.
    draws = 2 if lift.totes == 2 and not lift.shared else 1
    shortest = rest + trip.rides * float(np.diff(within**draws) @ rides)
    sets = scenario.stations.total_sets
    return _LiftCycles(shortest / sets, max(longest, shortest), trip.rides / sets, rest / sets)


def _lesser_rate(rates: Floats, service: Floats) -> Floats:
    return np.minimum(rates, 1 / service)


def throughput_ceiling(
    scenario: Scenario, most_served: Callable[[Floats, Floats], Floats] = _lesser_rate, crowding: float = 1.0
) -> float:
    """The totes/h that no layout can pass.

    `most_served` gives the most totes a second that a tier can serve, from those offered and its service time.
    `crowding` is 1 if a zone's totes are spread evenly over it. It is 2 if a controller can gather them in half of it.
    """
    rack, curve = scenario.rack, _crowded_curve(scenario, crowding)
    rides, cycles = np.sort(lift_rides(scenario)), _lift_cycles(scenario, curve)
    hottest_tier = float(curve(np.array([1 / rack.tiers]))[0])
    shares = hottest_tier * (1 + 1e-9) * np.linspace(0, 1, _SHARES + 1) ** 2
    service = _shortest_service(scenario, curve, shares)
    bands = np.array_split(rides, min(rack.tiers, _BANDS))
    round_trips, tiers = np.array([cycles.rides * band[0] for band in bands]), np.array([len(band) for band in bands])

    def ceiling_between(low: float, high: float) -> float:
        served = most_served(shares[1:] / low, service)
        return min(1 / low, _priced(shares[:-1], served, round_trips, tiers, high - cycles.rest, 1 / low))

    # Halve the span of lift cycles that allows the most, until it is narrow.
    spans = [(1 / cycles.shortest, cycles.shortest, cycles.longest)]
    for _ in range(_CYCLES):
        spans.sort()
        before, low, high = spans.pop()
        middle = (low * high) ** 0.5
        spans += [(min(before, ceiling_between(a, b)), a, b) for a, b in ((low, middle), (middle, high))]
    return HOUR * max(spans)[0] * (1 + 1e-9)


def _shortest_service(scenario: Scenario, curve: Callable[[Floats], Floats], shares: Floats) -> Floats:
    """The least mean service time of a tier whose order share lies between two neighbouring `shares`."""
    rack, shuttle, extra = scenario.rack, scenario.shuttle, handling(scenario)
    positions = rack.tiers * rack.columns
    columns = np.unique(np.round(rack.columns * np.linspace(0, 1, _COLUMNS) ** 1.5).astype(int))[:-1]
    # The first j columns hold at most the hottest totes, and the others at least the coldest.
    within = np.minimum(
        curve(columns / positions) / np.maximum(shares[:-1, None], 1e-300),
        1 - (1 - curve(1 - (rack.columns - columns) / positions)) / shares[1:, None],
    ).clip(0, 1)
    rises = np.diff(column_rides(scenario)[columns], prepend=0.0)
    # A dual cycle takes at least the ride to the farther of its two columns, and back.
    travel: Floats = 2 * (1 - within**2) @ rises if shuttle.cycle == "dual" else 4 * (1 - within) @ rises
    return travel + 2 * shuttle.transfer_time + extra.storing.mean + extra.fetching.mean


def _priced(shares: Floats, served: Floats, trips: Floats, tiers: Floats, budget: float, top: float) -> float:
    """Lagrange's bound on Σ served, given Σ share = 1 and Σ share·trip ≤ budget.

    Each condition gets a price. Any prices give a valid bound, so the search for good ones need not converge.
    """
    prices = np.linspace(0, top, _PRICES)
    profit = (served - prices[:, None] * shares).max(axis=1)  # convex, so interpolation overstates it
    per_share, per_second, width = top / 2, top / 2 / max(budget, 1e-300), 0.5
    best = np.inf
    for _ in range(5):
        offsets = _GRID * (width * top)
        a, b = np.abs(per_share + offsets[0]), np.abs(per_second + offsets[1] / max(budget, 1e-300))
        bounds = np.interp(a[:, None] + b[:, None] * trips, prices, profit) @ tiers + a + b * budget
        at = bounds.argmin()
        best, per_share, per_second = min(best, float(bounds[at])), float(a[at]), float(b[at])
        width /= 2.5
    return float(best)

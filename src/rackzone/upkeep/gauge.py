"""The throughput of a rack whose totes are not all in their zones, by the model and the simulator of any layout."""

from typing import NamedTuple

import numpy as np

from rackzone.advice.quotes import Quoter
from rackzone.model.motion import lift_rides, shuttle_rides
from rackzone.policies.policy import Policy
from rackzone.values.arrays import Floats, Ints
from rackzone.values.layout import MAX_ZONES, Layout, zone_grid, zone_sizes, zone_widths
from rackzone.values.scenario import Scenario


class Load(NamedTuple):
    """What a span of time asks of the rack."""

    lines: Floats  # by zone
    held: Floats | None  # totes by zone; None for the scenario's own fill
    standing: Floats  # by band: the retrievals of totes that have not been stored anew, at half a line each


class Gauge:
    """A stored tote goes anywhere in its zone, but today's may crowd one end of it. So zones are cut into bands."""

    def __init__(self, scenario: Scenario, layout: Layout, policy: Policy, quoter: Quoter) -> None:
        self._scenario, self._layout, self._policy, self._quoter = scenario, layout, policy, quoter
        rack = scenario.rack
        zones = zone_grid(rack.zone_ends(layout))
        self._bands = _bands(zones, lift_rides(scenario)[:, None] + shuttle_rides(scenario)[1:], layout.zones)
        count = int(self._bands.max()) + 1
        self._banded = Layout(boundaries=np.stack([(self._bands <= n).sum(axis=1) for n in range(count - 1)], axis=1))
        self._zone_of = np.zeros(count, dtype=np.int64)
        self._zone_of[self._bands] = zones
        sizes = zone_sizes(rack.zone_ends(layout))
        self._part = np.bincount(self._bands.ravel()) / sizes[self._zone_of]
        self.zone_slots: Ints = sizes * rack.position_slots
        # A tote overflows once no tier of its zone can take it, and by then about a place on each is still free.
        tiers = (zone_widths(rack.zone_ends(layout)) > 0).sum(axis=0)
        self.room: Ints = self.zone_slots - np.minimum(tiers * rack.aisles, self.zone_slots // 100)
        self.unzoned = quoter.throughput(Layout(), policy.name)

    def by_band(self, slots: Ints, lines: Floats) -> Floats:
        """Add up the lines of totes in these slots, which are numbered through the rack."""
        rack = self._scenario.rack
        positions = slots // (rack.position_slots // rack.aisles) % self._bands.size
        return np.bincount(self._bands.ravel()[positions], lines, len(self._part)).astype(float)

    def spread(self, lines: Floats, held: Floats | None = None) -> Load:
        """With the totes of each zone spread evenly over it."""
        return Load(lines, held, np.zeros(len(self._part)))

    def quote(self, load: Load) -> float:
        """Totes/h, as the lift policy's figures are quoted. A full zone leaves a controller little choice of tier."""
        fills = None if load.held is None else load.held / self.zone_slots
        shares = load.lines / load.lines.sum()
        return self._quoter.throughput(self._layout, self._policy.name, shares, fills) * self._unevenness(load)

    def estimate(self, load: Load) -> float:
        """The same by the policy's screen."""
        shares = load.lines / load.lines.sum()
        return self._policy.estimate(self._scenario, self._layout, shares) * self._unevenness(load)

    def _unevenness(self, load: Load) -> float:
        if not load.standing.any():
            return 1.0
        anew = np.maximum(load.lines - np.bincount(self._zone_of, load.standing), 0)
        real, even = load.standing + anew[self._zone_of] * self._part, load.lines[self._zone_of] * self._part
        rates = [self._policy.estimate(self._scenario, self._banded, lines / lines.sum()) for lines in (real, even)]
        return rates[0] / rates[1]


def _bands(zones: np.ndarray, rides: Floats, count: int) -> Ints:
    """Tiers × columns: each zone in about equal parts by the time to reach them, as many as a layout can have."""
    bands, parts = np.zeros(zones.shape, dtype=np.int64), min(MAX_ZONES // count, 4)
    for zone in range(count):
        own = rides[zones == zone]
        bands[zones == zone] = zone * parts + np.searchsorted(np.quantile(own, np.arange(1, parts) / parts), own)
    return np.unique(bands, return_inverse=True)[1].reshape(zones.shape).astype(np.int64)

"""The throughput of a rack whose totes are not all in their zones."""

from typing import NamedTuple

import numpy as np

from rackzone.calibration.bands import banded_layout, zone_bands
from rackzone.search.throughputs import Throughputs
from rackzone.values.arrays import Floats, Ints
from rackzone.values.layout import Layout, zone_grid, zone_sizes, zone_widths

_NUDGE = 0.01  # of the lines, which are shifted to a zone to see what a line costs there


class Load(NamedTuple):
    """What a span of time asks of the rack."""

    lines: Floats  # by zone
    held: Floats | None  # totes by zone; None for the scenario's own fill
    first_picks: Floats  # by band, at half a line each: retrievals of totes that still stand where they do today


class RackThroughput:
    """Turns a load into totes/h of one aisle, by the formula or the simulator as the lift policy requires.

    Both take a zone's totes to be spread evenly over it. A stored tote does go anywhere in its zone, but today's
    totes may crowd one end. So each zone is cut into bands by the ride to reach them, and the policy's estimate for
    the bands corrects the figure for the zones.

    `closed` gives, by zone, the slots that are taken by something other than the totes of the load.
    """

    def __init__(self, layout: Layout, throughputs: Throughputs, closed: Ints) -> None:
        scenario, rack = throughputs.scenario, throughputs.scenario.rack
        self._scenario, self._layout, self._throughputs, self._closed = scenario, layout, throughputs, closed
        self._policy, ends = throughputs.settings.policy, rack.zone_ends(layout)
        bands, zones, sizes = zone_bands(scenario, layout), zone_grid(ends), zone_sizes(ends)
        self._banded = banded_layout(bands)
        self._band_at = bands[:, scenario.stations.rank].ravel()  # by tier and real column
        self._zone_of_band = np.zeros(self._banded.zones, dtype=np.int64)
        self._zone_of_band[bands] = zones
        self._part_of_zone = np.bincount(bands.ravel()) / sizes[self._zone_of_band]
        self.zone_slots: Ints = sizes * rack.position_slots
        # A tote overflows once no tier of its zone can take it, and by then about one place on each is still free.
        unused = np.minimum((zone_widths(ends) > 0).sum(axis=0) * rack.aisles, self.zone_slots // 100)
        self.usable_slots: Ints = self.zone_slots - closed
        self.room: Ints = np.maximum(self.usable_slots - unused, 0)
        self.unzoned = throughputs.of(Layout())
        if closed.any():  # the baseline must be as full as the rack that it is compared with
            fill = np.array([scenario.fill + closed.sum() / rack.slots])
            self.unzoned = throughputs.of(Layout(), order_shares=np.ones(1), fills=fill)

    def by_band(self, slots: Ints, lines: Floats) -> Floats:
        """Add up the lines of the totes with these slot numbers."""
        rack = self._scenario.rack
        positions = slots // (rack.position_slots // rack.aisles) % len(self._band_at)
        return np.bincount(self._band_at[positions], lines, len(self._zone_of_band)).astype(float)

    def as_placed(self, slots: Ints, zones: Ints, lines: Floats) -> Load:
        """The load at one moment: every line goes to the place where its tote stands."""
        by_zone, held = (np.bincount(zones, each, self._layout.zones).astype(float) for each in (lines, None))
        return Load(by_zone, held, self.by_band(slots, lines))

    def spread(self, lines: Floats, held: Floats | None = None) -> Load:
        """The load with each zone's totes spread evenly over it."""
        return Load(lines, held, np.zeros(len(self._zone_of_band)))

    def of(self, load: Load) -> float:
        """The totes/h that count. In a simulation, a full zone leaves the controller little choice of tier."""
        fills = None if load.held is None else (load.held + self._closed) / self.zone_slots
        evenly = self._throughputs.of(self._layout, order_shares=load.lines / load.lines.sum(), fills=fills)
        return evenly * self._unevenness(load)

    def estimate(self, load: Load) -> float:
        """The same by the lift policy's estimate, which simulates nothing."""
        return self._estimate(self._layout, load.lines) * self._unevenness(load)

    def estimate_by_band(self, load: Load) -> float:
        """An estimate that serves only to compare one load with another, at a third of the cost."""
        stored_anew = np.maximum(load.lines - np.bincount(self._zone_of_band, load.first_picks), 0)
        return self._estimate(self._banded, load.first_picks + self._over_bands(stored_anew))

    def estimate_gain(self, shares: Floats) -> float:
        """The estimated gain over no zoning if the zones get these shares of the lines."""
        return self._estimate(self._layout, shares) / self._policy.estimate(self._scenario, Layout()) - 1

    def line_costs(self, shares: Floats) -> Floats:
        """What one more line costs in each zone, in cycles of the unzoned aisle. That is also what a move costs.

        Weighted by `shares`, the costs add up to the zoned aisle's cycle.
        """
        mixes = [shares, *(shares + _NUDGE * (whole - shares) for whole in np.eye(len(shares)))]
        cycles = np.array([1 / (1 + self.estimate_gain(mix)) for mix in mixes])
        return np.asarray(cycles[0] + (cycles[1:] - cycles[0]) / _NUDGE)

    def _unevenness(self, load: Load) -> float:
        """The factor by which the totes' places within their zones change the throughput."""
        if not load.first_picks.any():
            return 1.0
        return self.estimate_by_band(load) / self._estimate(self._banded, self._over_bands(load.lines))

    def _over_bands(self, lines: Floats) -> Floats:
        return np.asarray(lines[self._zone_of_band] * self._part_of_zone)

    def _estimate(self, layout: Layout, lines: Floats) -> float:
        return self._policy.estimate(self._scenario, layout, lines / lines.sum())

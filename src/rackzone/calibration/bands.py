"""Cut each zone into bands by ride time, to see whether today's totes crowd the near or the far end of it."""

import numpy as np

from rackzone.model.motion import lift_rides, shuttle_rides
from rackzone.values.arrays import Ints
from rackzone.values.layout import MAX_ZONES, Layout, zone_grid
from rackzone.values.scenario import Scenario

_MOST_BANDS = 4  # in one zone


def zone_bands(scenario: Scenario, layout: Layout) -> Ints:
    """The band of each position, tiers × ranks. A zone's bands are of about equal size, and the nearest is first."""
    zones = zone_grid(scenario.rack.zone_ends(layout))
    distances = np.sort(scenario.stations.distance)
    rides = lift_rides(scenario)[:, None] + shuttle_rides(scenario)[distances]
    bands, parts = np.zeros(zones.shape, dtype=np.int64), min(MAX_ZONES // layout.zones, _MOST_BANDS)
    for zone in range(layout.zones):
        own = rides[zones == zone]
        bands[zones == zone] = zone * parts + np.searchsorted(np.quantile(own, np.arange(1, parts) / parts), own)
    return np.unique(bands, return_inverse=True)[1].reshape(zones.shape).astype(np.int64)


def banded_layout(bands: Ints) -> Layout:
    """The layout that has a zone for each band."""
    ends = [(bands <= band).sum(axis=1) for band in range(int(bands.max()))]
    return Layout(boundaries=np.stack(ends, axis=1)) if ends else Layout()

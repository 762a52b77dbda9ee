"""The frame of every picture of the rack from the side: where columns and lift stations go along the x axis."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.markers import TICKRIGHT, TICKUP
from matplotlib.ticker import MaxNLocator
from numpy.typing import ArrayLike

from rackzone.report.axes import whole_ticks
from rackzone.report.palette import INK
from rackzone.values.arrays import Floats, Ints
from rackzone.values.rack import Rack
from rackzone.values.stations import Stations

_LIFT_WIDTH = 0.05  # of the rack's length; a station to scale would be too thin to see


class SideView:
    """A column is one unit wide, and the first starts at x = 0. Each station opens a gap for its lifts."""

    def __init__(self, stations: Stations) -> None:
        self.stations, self.gap = stations, _LIFT_WIDTH * stations.columns
        self._shift = self.gap * (stations.after[0] == 0)
        self.lift_starts = np.array(stations.after) + self.gap * np.arange(stations.count) - self._shift

    def left_edge(self, columns: ArrayLike) -> Floats:
        """The x at which each of these real columns starts. They count from 0."""
        gaps = np.searchsorted(self.stations.after, columns, side="right")
        return np.asarray(columns) + self.gap * gaps - self._shift

    def stretches(self, ends: Ints) -> Iterator[tuple[float, int, Ints]]:
        """For each side of each station: its x, its direction (-1 or 1), and the zones' ends in columns from there."""
        stations = self.stations
        for station, after in enumerate(stations.after):
            own = np.flatnonzero(stations.station == station)
            start = float(self.lift_starts[station])
            for x, direction, columns in ((start, -1, own[own < after]), (start + self.gap, 1, own[own >= after])):
                if len(columns):
                    yield x, direction, np.searchsorted(np.sort(stations.rank[columns]), ends)

    def draw_lifts(self, ax: Axes, rack: Rack) -> None:
        """Draw each station with an arrow at the I/O point, and scale the axes in columns, tiers and metres."""
        stations, gap = self.stations, self.gap
        io_level = min(max(rack.io_height / rack.tier_pitch + 0.5, 0.02 * rack.tiers), 0.98 * rack.tiers)
        clear = rack.tiers * (0.5 if abs(io_level / rack.tiers - 0.5) > 0.2 else 0.8)
        for start, sets in zip(self.lift_starts, stations.sets, strict=True):
            lifts = sets * (1 if stations.shared else 2)
            label = ("Lift" if lifts == 1 else f"{lifts} lifts") + ", shared" * stations.shared
            ax.fill_betweenx([0, rack.tiers], start, start + gap, color=INK, lw=0)
            ax.text(start + gap / 2, clear, label, rotation=90, ha="center", va="center", color="white", fontsize=9)
            ax.plot(start + gap / 2, io_level, ">", color="white", markersize=6)
        ax.set(xlim=(-self._shift, rack.columns + gap * stations.count - self._shift), ylim=(0, rack.tiers))
        whole_ticks(ax.yaxis)
        columns = self._round_values(rack.columns, integer=True)
        ax.set_xticks(self._along(columns), [f"{column:,.0f}" for column in columns])
        self._mark_metres(ax, rack)

    def _mark_metres(self, ax: Axes, rack: Rack) -> None:
        """Along the top and the right. Plain text is drawn several times faster than a second pair of axes."""
        ax.spines[["top", "right"]].set_visible(True)
        top, right = ax.get_xaxis_transform(), ax.get_yaxis_transform()
        ticks: dict[str, Any] = {"linestyle": "", "color": "black", "markersize": 3.5, "clip_on": False}
        beside: dict[str, Any] = {"textcoords": "offset points", "annotation_clip": False}
        lengths, heights = (
            self._round_values(rack.columns * rack.column_pitch),
            self._round_values(rack.tiers * rack.tier_pitch),
        )
        xs, ys = self._along(lengths / rack.column_pitch), heights / rack.tier_pitch
        ax.plot(xs, np.ones(len(xs)), marker=TICKUP, transform=top, scalex=False, scaley=False, **ticks)
        ax.plot(np.ones(len(ys)), ys, marker=TICKRIGHT, transform=right, scalex=False, scaley=False, **ticks)
        for x, length in zip(xs, lengths, strict=True):
            ax.annotate(f"{length:,g} m", (x, 1), (0, 6), xycoords=top, ha="center", va="bottom", **beside)
        for y, height in zip(ys, heights, strict=True):
            ax.annotate(f"{height:,g} m", (1, y), (6, 0), xycoords=right, ha="left", va="center", **beside)

    def _along(self, columns: Floats) -> Floats:
        """The x at which so many columns end."""
        return np.where(columns > 0, self.left_edge(np.ceil(columns) - 1) + columns - np.ceil(columns) + 1, 0.0)

    @staticmethod
    def _round_values(most: float, integer: bool = False) -> Floats:
        values = np.array(MaxNLocator(6, integer=integer, steps=[1, 2, 5, 10]).tick_values(0, most))
        return values[(values >= 0) & (values <= most)]

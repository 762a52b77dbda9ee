"""Where the lifts stand along the aisle, and what follows for each column.

A station is a gap in the rack where lifts meet the shuttles' rail. It takes one column pitch of rail and holds no
slots. Each column belongs to its nearest station, and the columns are ranked by their distance to it. A layout counts
columns by that rank: a zone of length L covers the L columns of the lowest rank. With the lifts at the front, rank
and column are the same thing.
"""

import functools
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from rackzone.errors import refusal
from rackzone.messages import Message, key, listed
from rackzone.values.arrays import Ints
from rackzone.values.machines import Lift
from rackzone.values.rack import Rack

Run = tuple[int, int]  # the first and the last of some neighbouring columns, counted from 1
Role = Literal["input", "output", "shared"]


class PlacedLift(NamedTuple):
    """One lift of the aisle."""

    station: int  # an index into `Stations.after`
    role: Role
    name: str  # such as "input lift" or "shared lift after column 50"


@dataclass(frozen=True)
class Stations:
    """The arrangement of an aisle's lifts. Get it from `Scenario.stations`.

    The arrays are shared and read-only. They count columns, ranks and stations from 0, and measure places and
    distances in column pitches. `after`, runs and sentences count columns from 1, as a planner does.
    """

    columns: int
    bay_columns: int
    after: tuple[int, ...]  # the column that each station stands after, from the front to the back; 0 is the front
    sets: tuple[int, ...]  # the sets of lifts at each station, which pool their buffer places
    shared: bool  # whether a set is one lift for both directions

    @property
    def count(self) -> int:
        """The number of stations."""
        return len(self.after)

    @property
    def total_sets(self) -> int:
        """The sets of lifts at all stations together."""
        return sum(self.sets)

    @property
    def lift_count(self) -> int:
        """The number of lifts in the aisle. The paper's aisle has two."""
        return len(self.lifts)

    @functools.cached_property
    def lifts(self) -> tuple[PlacedLift, ...]:
        """Every lift, from the front to the back. In each set the input lift comes before the output lift."""
        roles: tuple[Role, ...] = ("shared",) if self.shared else ("input", "output")
        found = []
        for station, sets in enumerate(self.sets):
            where = f" {self.station_in_words(station)}" if self.count > 1 else ""
            for number in range(1, sets + 1):
                which = f" {number}" if sets > 1 else ""
                found += [PlacedLift(station, role, f"{role} lift{which}{where}") for role in roles]
        return tuple(found)

    @property
    def rail_length(self) -> int:
        """The places along the rail: one for each column and one for each station."""
        return self.columns + self.count

    @functools.cached_property
    def station_place(self) -> Ints:
        """Each station's place on the rail."""
        return _read_only(np.array(self.after) + np.arange(self.count))

    @functools.cached_property
    def place(self) -> Ints:
        """Each column's place on the rail."""
        return _read_only(np.delete(np.arange(self.rail_length), self.station_place))

    @functools.cached_property
    def station(self) -> Ints:
        """The station of each column: the nearest one, or the front one of two that are equally near."""
        return _read_only(np.abs(self.place[:, None] - self.station_place).argmin(axis=1))

    @functools.cached_property
    def distance(self) -> Ints:
        """Each column's distance from its station. It is 1 for a column beside the station."""
        return _read_only(np.abs(self.place - self.station_place[self.station]))

    @functools.cached_property
    def by_rank(self) -> Ints:
        """The column of each rank: the nearest to its station first, and the front one first in a tie."""
        return _read_only(np.argsort(self.distance, kind="stable"))

    @functools.cached_property
    def rank(self) -> Ints:
        """The rank of each column. `values[..., rank]` turns values by rank into values by real column."""
        return _read_only(np.argsort(self.by_rank))

    @functools.cached_property
    def bay_lengths(self) -> Ints:
        """The zone lengths that end at whole bays on every side of every station, rising to the whole rack."""
        # A length cuts a bay if it covers some of the bay's columns but not all of them.
        bay_starts = np.arange(0, self.columns, self.bay_columns)
        cutting = np.zeros(self.columns + 1, dtype=np.int64)
        np.add.at(cutting, np.minimum.reduceat(self.rank, bay_starts) + 1, 1)
        np.add.at(cutting, np.maximum.reduceat(self.rank, bay_starts) + 1, -1)
        return _read_only(np.flatnonzero(np.cumsum(cutting) == 0)[1:])

    @property
    def warnings(self) -> tuple[str, ...]:
        """What a planner should know about this arrangement."""
        if len(self.bay_lengths) > 1 or self.columns <= 2 * self.count * self.bay_columns:
            return ()
        problem = (
            f"The rack's {self.columns} columns end with a short bay, so a zone cannot end at whole bays both beside "
            "the lifts at the far end and beside the others. The search can only give each zone whole tiers."
        )
        return (Message(problem, ("Check ", key("rack.columns"), " and ", key("rack.bay_columns"), ".")),)

    def runs(self, length: int, start: int = 0) -> tuple[Run, ...]:
        """The real columns that a zone of this length covers, less those of an inner zone of length `start`."""
        covered = (start <= self.rank) & (self.rank < length)
        edges = np.flatnonzero(np.diff(covered, prepend=False, append=False)).reshape(-1, 2)
        return tuple((first + 1, last) for first, last in edges.tolist())

    def columns_in_words(self, length: int, start: int = 0) -> str:
        """The same runs as words, such as "columns 44 to 157" or "columns 1 to 25 and 176 to 200"."""
        runs = [str(first) if first == last else f"{first} to {last}" for first, last in self.runs(length, start)]
        if not runs:
            return "no columns"
        return f"{'column' if length - start == 1 else 'columns'} {listed(runs)}"

    def station_in_words(self, station: int) -> str:
        """Where a station is: "at the front", "after column 50" or "at the far end"."""
        after = self.after[station]
        return {0: "at the front", self.columns: "at the far end"}.get(after, f"after column {after}")

    def in_words(self) -> str:
        """The whole arrangement, such as "a shared lift after column 50 and a shared lift after column 150"."""

        def lifts(sets: int) -> str:
            if self.shared:
                return "a shared lift" if sets == 1 else f"{sets} shared lifts"
            return "an input and an output lift" if sets == 1 else f"{sets} input and {sets} output lifts"

        return listed([f"{lifts(sets)} {self.station_in_words(station)}" for station, sets in enumerate(self.sets)])


def place_stations(rack: Rack, lift: Lift) -> Stations:
    """The stations of this rack. Raises InputError if one lies outside the rack or inside a bay."""
    stations = _placed(rack.columns, rack.bay_columns, lift.after_columns, lift.shared)
    if stations.count > 1 and 0 in rack.buffers:
        raise refusal(
            "rack.buffer_places",
            "a tier without a buffer cannot be served from several stations. The lift and the shuttle would hand "
            "over directly, and the shuttle can wait at only one station.",
            "Give every tier at least 1 place, or put all lifts at one station.",
        )
    return stations


@functools.lru_cache(32)
def _placed(columns: int, bay_columns: int, entries: tuple[int | str, ...], shared: bool) -> Stations:
    places = [_after_column(entry, columns, bay_columns) for entry in entries]
    after = tuple(sorted(set(places)))
    return Stations(columns, bay_columns, after, tuple(map(places.count, after)), shared)


def _after_column(entry: int | str, columns: int, bay_columns: int) -> int:
    """The column that one entry of `lift.after_columns` means. A share goes to the nearest end of a bay."""
    wanted = Fraction(entry.removesuffix("%")) * columns / 100 if isinstance(entry, str) else entry
    if wanted > columns:
        raise refusal(
            "lift.after_columns",
            (f"a lift after column {entry} is outside the rack, as ", key("rack.columns"), f" is {columns}."),
            f'Give a column from 0 to {columns}, or a share such as "50%" or "100%", which follows the rack\'s length.',
        )
    before = wanted // bay_columns * bay_columns
    behind = min(before + bay_columns, columns)
    if isinstance(entry, int) and entry not in (before, behind):
        raise refusal(
            "lift.after_columns",
            (f"a lift after column {entry} is inside a bay, as ", key("rack.bay_columns"), f" is {bay_columns}."),
            f"Put it between two bays: after column {before} or {behind}.",
        )
    return before if wanted - before <= behind - wanted else behind


def _read_only(values: NDArray[Any]) -> Ints:
    array = values.astype(np.int64)
    array.flags.writeable = False
    return array

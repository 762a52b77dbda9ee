"""The machines of one aisle during a run: what they are, where they are, and what they have done. Times are in s."""

import functools
import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from rackzone.model.depth import handling
from rackzone.model.motion import lift_hops, lift_rides, shuttle_rides
from rackzone.simulation.queues import Cells, cells_for, rings
from rackzone.simulation.records import Record, Records, Stream, blank, copied, record, table
from rackzone.simulation.zones import Zones
from rackzone.values.arrays import Floats, Ints
from rackzone.values.scenario import Scenario

# What a shuttle does. It is CHANGING_STATION on an empty ride to a tote, and HOLDING one for a full output buffer.
IDLE, RIDING, CHANGING_STATION, HOLDING = range(4)
# What a lift does. It is PARKED at the I/O point with nothing to do, BRINGING a tote to a tier, BLOCKED there by a
# full buffer, COLLECTING a tote from a tier, or RETURNING to the I/O point.
PARKED, BLOCKED, BRINGING, COLLECTING, RETURNING = range(5)
NO_TIER = -1
SLICES = 256  # equally likely times that stand for a deep rack's extra handling

Index = np.uint64  # unsigned, so that no look-up checks for a negative index

TIER = record(
    stream=Stream,  # each shuttle has its own, so that layouts meet common random numbers
    lift_leg=float,  # half the lift's transfer time, and its ride from the I/O point
    shuttle=int,  # what the shuttle does
    dock=Index,  # where the shuttle stands, or will end its trip
    empty_ride=int,  # the places that it has ridden empty to begin its next trip
    last_arrival=float,
    arrivals=int,
    refusals=int,  # arrivals that found no place
    trips=int,
    trip_sum=float,
    trip_squares=float,
)
TIER_TALLIES = ("arrivals", "refusals", "trips", "trip_sum", "trip_squares")
DOCK = record(
    tier=Index,
    station=Index,
    place=int,  # on the rail
    buffer_places=int,  # in each direction
    waiting=int,  # places of the input buffer that are taken or reserved
    finished=int,  # totes that wait for a lift to take them down
    room_since=float,  # when the input buffer last ceased to be full
)
LIFT = record(
    next_at=float,  # the time of its next event; infinite while it cannot tell
    task=int,  # what it does
    stream=Stream,
    number=Index,
    station=Index,
    carries_in=bool,
    carries_out=bool,
    plans_ahead=bool,  # its next job is settled when it turns back, which spares the event of its return
    capacity=int,
    handling=float,  # half the transfer time
    due_at=float,  # when it would hand its tote over, if nothing held it up
    home_at=float,  # when it was last at the I/O point, or will be there again
    target=int,  # the tier that it is going to
    second_target=int,  # the tier of a second tote that it brings, or NO_TIER
    collected=int,  # totes aboard for the way down
    stood=float,  # the time that it has not worked
    blocked=float,  # the part of that in which it had a tote, and no place for it
    carried=int,  # totes, in either direction
)
LIFT_TALLIES = ("stood", "blocked", "carried")
SHUTTLES = record(transfer_time=float, dual=bool)  # what all have in common
TOTALS = record(
    now=float,
    started=float,  # all tallies count from then
    elapsed=float,
    lead_times=float,
    arrival_samples=int,
    ride_samples=int,
)


class Machines(NamedTuple):
    """The state of one run. Its size does not depend on the run's length."""

    tiers: Records
    docks: Records
    lifts: Records  # in the order of `Stations.lifts`
    waiting_lifts: NDArray[np.uint8]  # room for the event loop to list some of them
    shuttles: Record
    totals: Record
    returns: Ints  # when each shuttle is back: see events.py
    calls: Records  # per station: a ring of the tiers whose totes no lift has yet set out to collect
    inbound: Records  # per tier: a ring of the docks at which totes wait for its shuttle, where totes have no records
    cells: Cells  # of both kinds of ring
    taken_in: Ints  # per station: the totes that its lifts have loaded, where totes have no records
    lift_hops: Floats  # half the transfer time, and a ride over 0, 1, … tiers
    shuttle_rides: Floats  # over 0, 1, … places
    depth_times: Floats  # zones × (storage, retrieval) × SLICES; no zones in a single-deep rack
    retrievals: Ints  # per zone
    arrival_samples: Floats  # tier, interarrival time
    ride_samples: Ints  # tier, empty ride, then the four places of a Trip
    halt: Ints  # another thread sets its one entry to end all runs


class _Plant(NamedTuple):
    """The machines of one scenario at time 0, whatever the layout. Runs copy what they change."""

    tiers: Records
    docks: Records
    lifts: Records
    shuttles: Record
    rings: Records  # `Machines.calls`, and then `Machines.inbound`
    lift_hops: Floats
    shuttle_rides: Floats


class Hardware:
    """What all runs of a layout share.

    `open_totes` is the limit of an order-driven aisle. Without one, the aisle is saturated: there is always a tote to
    take in, and only the buffers limit how many wait.
    """

    def __init__(self, scenario: Scenario, zones: Zones, open_totes: int | None) -> None:
        self._plant = plant = _build_plant(scenario, open_totes)
        self.tiers, self.docks, self.shuttle_rides = plant.tiers, plant.docks, plant.shuttle_rides
        self._zones, self._stations = len(zones.fills), zones.stations
        extras = [handling(scenario, fill).slices(SLICES) for fill in zones.fills.tolist() if scenario.rack.depth > 1]
        self._depth_times = np.array(extras, dtype=float).reshape(-1, 2, SLICES)
        self.halt = np.zeros(1, dtype=np.int64)

    @property
    def streams(self) -> int:
        """How many random streams a run needs: one for each machine."""
        return len(self.tiers) + len(self._plant.lifts)

    def idle(self, seeds: NDArray[np.uint64], samples: int = 0) -> Machines:
        """The machines at the start of a run. `seeds` are for the first lift, the tiers, and then the other lifts."""
        plant = self._plant
        tiers, lifts, empty_rings = copied(plant.tiers), copied(plant.lifts), copied(plant.rings)
        tiers["stream"] = seeds[1 : len(tiers) + 1]
        lifts["stream"][0], lifts["stream"][1:] = seeds[0], seeds[len(tiers) + 1 :]
        return Machines(
            tiers=tiers,
            docks=copied(plant.docks),
            lifts=lifts,
            waiting_lifts=np.empty(len(lifts), dtype=np.uint8),
            shuttles=plant.shuttles,
            totals=blank(TOTALS),
            returns=np.full(2 << (len(tiers) - 1).bit_length(), math.inf).view(np.int64),
            calls=empty_rings[: self._stations],
            inbound=empty_rings[self._stations :],
            cells=cells_for(empty_rings),
            taken_in=np.zeros(self._stations, dtype=np.int64),
            lift_hops=plant.lift_hops,
            shuttle_rides=plant.shuttle_rides,
            depth_times=self._depth_times,
            retrievals=np.zeros(self._zones, dtype=np.int64),
            arrival_samples=np.zeros((samples, 2)),
            ride_samples=np.zeros((samples, 6), dtype=np.int64),
            halt=self.halt,
        )


@functools.lru_cache(8)
def _build_plant(scenario: Scenario, open_totes: int | None) -> _Plant:
    rack, shuttle, stations, half = scenario.rack, scenario.shuttle, scenario.stations, scenario.lift.transfer_time / 2
    tiers, places = np.arange(rack.tiers), np.outer(rack.buffers, stations.sets)
    docks = table(DOCK, places.shape, tier=tiers[:, None], station=np.arange(stations.count), buffer_places=places)
    docks["place"] = stations.station_place
    if open_totes is None:  # a shuttle without a buffer holds one tote
        capacities = np.append(places.sum(axis=0) + rack.tiers, places.sum(axis=1) + 1)
    else:
        capacities = np.full(stations.count, open_totes)
    return _Plant(
        tiers=table(TIER, rack.tiers, lift_leg=lift_rides(scenario) + half, dock=tiers * stations.count),
        docks=docks.ravel(),
        lifts=_lifts(scenario, saturated=open_totes is None),
        shuttles=blank(SHUTTLES, transfer_time=shuttle.transfer_time, dual=shuttle.cycle == "dual"),
        rings=rings(capacities),
        lift_hops=lift_hops(scenario) + half,
        shuttle_rides=shuttle_rides(scenario),
    )


def _lifts(scenario: Scenario, saturated: bool) -> Records:
    """All lifts, as they arrive at the I/O point at time 0.

    A lift can plan ahead where nothing that happens on its way down changes its next job. That holds for one that takes
    totes in if there always are some, and for an output lift that has its station's calls to itself.
    """
    stations, lift = scenario.stations, scenario.lift
    return table(
        LIFT,
        stations.lift_count,
        task=RETURNING,
        number=np.arange(stations.lift_count),
        station=[each.station for each in stations.lifts],
        carries_in=[each.role != "output" for each in stations.lifts],
        carries_out=[each.role != "input" for each in stations.lifts],
        plans_ahead=[
            stations.sets[each.station] == 1 if each.role == "output" else saturated for each in stations.lifts
        ],
        capacity=lift.totes,
        handling=lift.transfer_time / 2,
        second_target=NO_TIER,
    )


def forget_warm_up(machines: Machines) -> Machines:
    """The same machines, whose tallies start now."""
    for tally in TIER_TALLIES:
        machines.tiers[tally] = 0
    for tally in LIFT_TALLIES:
        machines.lifts[tally] = 0
    machines.retrievals[:] = 0
    now = machines.totals["now"]
    return machines._replace(totals=blank(TOTALS, now=now, started=now))

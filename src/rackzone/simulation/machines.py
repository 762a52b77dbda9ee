"""The machines of one aisle during a run: what they are, where they are, and what they have done. Times are in s."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from rackzone.model.depth import handling
from rackzone.model.motion import lift_hops, lift_rides, shuttle_rides
from rackzone.simulation.records import Record, Records, Stream, blank, copied, record, table
from rackzone.simulation.zones import Zones
from rackzone.values.arrays import Floats, Ints
from rackzone.values.scenario import Scenario

IDLE, RIDING, HOLDING = range(3)  # a shuttle; HOLDING has a tote for a full output buffer
NO_TIER = -1
SLICES = 256  # equally likely times that stand for a deep rack's extra handling

TIER = record(
    stream=Stream,  # each shuttle has its own, so that layouts meet common random numbers
    buffers=int,  # places in each direction
    lift_leg=float,  # half the lift's transfer time, and its ride from the I/O point
    shuttle=int,
    waiting=int,  # places of the input buffer that are taken or reserved
    finished=int,  # totes that wait for the output lift
    room_since=float,  # when the input buffer last ceased to be full
    last_arrival=float,
    arrivals=int,
    refusals=int,  # arrivals that found no place
    trips=int,
    trip_sum=float,
    trip_squares=float,
)
TALLIES = ("arrivals", "refusals", "trips", "trip_sum", "trip_squares")
SHUTTLES = record(transfer_time=float, dual=bool)  # what all have in common
INPUT_LIFT = record(
    stream=Stream,
    capacity=int,
    handling=float,  # half the transfer time
    next_at=float,  # when it next loads or hands over; infinite while it cannot tell
    due_at=float,  # when it would hand over, if nothing held it up
    home_at=float,  # when it was, or will be, back at the I/O point
    target=int,  # the tier of the first tote aboard, or NO_TIER
    second_target=int,
)
OUTPUT_LIFT = record(
    capacity=int,
    next_at=float,  # when it will have the first call's tote; infinite without a call
    home_at=float,  # when it has unloaded at the I/O point
    first_call=int,
    calls=int,
    half_full=bool,  # it has one tote, and is on its way to a second
)
TOTALS = record(
    now=float,
    started=float,  # all below count from then
    elapsed=float,
    blocked=float,  # the input lift has a tote, and no place for it
    starved=float,  # it has no tote
    output_busy=float,
    lead_times=float,
    arrival_samples=int,
    ride_samples=int,
)


class Machines(NamedTuple):
    """Its size does not depend on the run's length."""

    tiers: Records
    shuttles: Record
    input_lift: Record
    output_lift: Record
    totals: Record
    returns: Ints  # when each shuttle is back: see events.py
    calls: NDArray[np.int16]  # a ring of the tiers that wait for the output lift
    lift_hops: Floats  # half the transfer time, and a ride over 0, 1, … tiers
    shuttle_rides: Floats  # over 0, 1, … columns
    depth_times: Floats  # zones × (storage, retrieval) × SLICES; no zones in a single-deep rack
    retrievals: Ints  # per zone
    arrival_samples: Floats  # tier, interarrival time
    ride_samples: Ints  # tier, storage column, retrieval column
    halt: Ints  # another thread sets its one entry to end all runs


class Hardware:
    """What all runs of a layout share. At most `most_calls` totes can wait for the output lift."""

    def __init__(self, scenario: Scenario, zones: Zones, most_calls: int) -> None:
        rack, half = scenario.rack, scenario.lift.transfer_time / 2
        self._scenario, self._zones, self._most_calls = scenario, len(zones.fills), most_calls
        self.tiers = table(TIER, rack.tiers, buffers=rack.buffers, lift_leg=lift_rides(scenario) + half)
        self.lift_hops, self.shuttle_rides = lift_hops(scenario) + half, shuttle_rides(scenario)
        extras = [handling(scenario, fill).slices(SLICES) for fill in zones.fills.tolist() if rack.depth > 1]
        self.depth_times = np.array(extras, dtype=float).reshape(-1, 2, SLICES)
        self.halt = np.zeros(1, dtype=np.int64)

    def idle(self, streams: NDArray[np.uint64], samples: int = 0) -> Machines:
        """The machines at the start of a run. `streams` has one seed for the lift, then one for each tier."""
        lift, shuttle, tiers = self._scenario.lift, self._scenario.shuttle, copied(self.tiers)
        tiers["stream"] = streams[1:]
        empty = {"target": NO_TIER, "second_target": NO_TIER}
        return Machines(
            tiers=tiers,
            shuttles=blank(SHUTTLES, transfer_time=shuttle.transfer_time, dual=shuttle.cycle == "dual"),
            input_lift=blank(
                INPUT_LIFT, stream=streams[0], capacity=lift.totes, handling=lift.transfer_time / 2, **empty
            ),
            output_lift=blank(OUTPUT_LIFT, capacity=lift.totes, next_at=math.inf),
            totals=blank(TOTALS),
            returns=np.full(2 << (len(tiers) - 1).bit_length(), math.inf).view(np.int64),
            calls=np.empty(self._most_calls, dtype=np.int16),
            lift_hops=self.lift_hops,
            shuttle_rides=self.shuttle_rides,
            depth_times=self.depth_times,
            retrievals=np.zeros(self._zones, dtype=np.int64),
            arrival_samples=np.zeros((samples, 2)),
            ride_samples=np.zeros((samples, 3), dtype=np.int64),
            halt=self.halt,
        )


def forget_warm_up(machines: Machines) -> Machines:
    """The same machines, whose counts start here."""
    for tally in TALLIES:
        machines.tiers[tally] = 0
    machines.retrievals[:] = 0
    now = machines.totals["now"]
    return machines._replace(totals=blank(TOTALS, now=now, started=now))

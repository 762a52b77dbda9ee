"""A shuttle's trips, and the buffers at which they begin and end."""

from typing import NamedTuple

from rackzone.runtime.jit import inline_kernel
from rackzone.simulation.events import set_return
from rackzone.simulation.machines import CHANGING_STATION, HOLDING, IDLE, RIDING, SLICES, Index, Machines
from rackzone.simulation.records import Record, uniform
from rackzone.values.arrays import Floats


class Trip(NamedTuple):
    """The places on the rail at which a shuttle stops in one cycle. A stop that it leaves out repeats a station's."""

    start: int  # the station at which it stands, and picks up the tote to store
    store: int
    fetch: int
    end: int  # the station of the tote that it retrieves


@inline_kernel
def riding_time(rides: Floats, trip: Trip, dual: bool) -> float:
    """The seconds of a trip's rides. In single cycles, the shuttle returns to the station between its two jobs."""
    to_column = rides[Index(abs(trip.start - trip.store))]
    if dual:
        between = rides[Index(abs(trip.store - trip.fetch))]
    else:
        between = to_column + rides[Index(abs(trip.start - trip.fetch))]
    return float(to_column + between + rides[Index(abs(trip.fetch - trip.end))])


@inline_kernel
def reach_deep(depth_times: Floats, tier: Record, zone: int, fetches: bool) -> float:
    """The seconds that a deep rack adds to a storage or a retrieval, drawn from the model's distribution."""
    return float(depth_times[zone, int(fetches), int(uniform(tier) * SLICES)]) if len(depth_times) else 0.0


@inline_kernel
def change_station(machines: Machines, number: int, dock: int) -> None:
    """Send a tier's shuttle empty to the dock at which its next tote waits. The ride counts toward its next trip."""
    tier = machines.tiers[Index(number)]
    tier.empty_ride = abs(machines.docks[Index(dock)].place - machines.docks[tier.dock].place)
    tier.shuttle, tier.dock = CHANGING_STATION, dock
    set_return(machines.returns, number, machines.totals.now + machines.shuttle_rides[tier.empty_ride])


@inline_kernel
def set_out(machines: Machines, number: int, trip: Trip, handling: float) -> None:
    """Send a tier's shuttle on a trip. `handling` is the time that it takes beyond its rides."""
    tier, totals = machines.tiers[Index(number)], machines.totals
    seconds = riding_time(machines.shuttle_rides, trip, machines.shuttles.dual) + handling
    tier.shuttle = RIDING
    set_return(machines.returns, number, totals.now + seconds)
    seconds += machines.shuttle_rides[Index(tier.empty_ride)]
    tier.trips += 1
    tier.trip_sum += seconds
    tier.trip_squares += seconds * seconds
    samples, taken = machines.ride_samples, totals.ride_samples
    if taken < len(samples):
        samples[taken, 0], samples[taken, 1] = number + 1, tier.empty_ride
        for stop in range(len(trip)):
            samples[taken, stop + 2] = trip[stop]
        totals.ride_samples += 1
    tier.empty_ride = 0


@inline_kernel
def bring_back(machines: Machines, number: int) -> bool:
    """A tier's shuttle is back with a tote. Returns whether the output buffer has a place for it."""
    tier = machines.tiers[Index(number)]
    dock = machines.docks[tier.dock]
    tier.shuttle = HOLDING
    return bool(dock.finished < max(dock.buffer_places, 1))


@inline_kernel
def has_room(tier: Record, dock: Record) -> bool:
    """Whether one of a tier's docks can take a tote from a lift. Without a buffer, the shuttle must be idle."""
    return bool(dock.waiting < max(dock.buffer_places, int(tier.shuttle == IDLE)))

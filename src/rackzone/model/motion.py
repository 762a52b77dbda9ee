"""Ride times of the lifts and the shuttles, and the paper's closed approximations of their spread."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from rackzone.errors import InputError
from rackzone.values.arrays import Floats
from rackzone.values.machines import Lift
from rackzone.values.scenario import Scenario


class LiftTrip(NamedTuple):
    """What a lift does for each tote that enters and leaves the aisle, when it always travels full."""

    rides: float  # rides between the I/O point and a tier
    hops: float  # rides between two tiers
    transfers: float  # transfer times, each of which is one loading and one unloading


# A trip rides out to its first tier, hops to each further one, and rides back. Each stop takes half a transfer time,
# and so does loading or unloading at the I/O point. A trip with two totes counts half for each.
_LIFT_TRIPS = {  # by whether the lift is shared, and by the totes that it carries
    (False, 1): LiftTrip(2.0, 0.0, 1.0),
    (False, 2): LiftTrip(1.0, 0.5, 0.75),
    (True, 1): LiftTrip(2.0, 1.0, 2.0),
    (True, 2): LiftTrip(1.0, 1.5, 1.5),
}


def lift_trip(lift: Lift) -> LiftTrip:
    """The rides, hops and transfers that make up this lift's cycle."""
    return _LIFT_TRIPS[lift.shared, lift.totes]


def ride_time(distance: ArrayLike, speed: float, acceleration: float) -> Floats:
    """Seconds from rest to rest: Eq. 3 below v²/a, where top speed is not reached, and Eq. 4 from there on."""
    metres = np.abs(np.asarray(distance, dtype=float))
    return np.where(
        metres < speed**2 / acceleration,
        2 * np.sqrt(metres / acceleration),
        metres / speed + speed / acceleration,
    )


def lift_rides(scenario: Scenario) -> Floats:
    """The lift's ride from the I/O point to each tier, in s (Eq. 31)."""
    rack, lift = scenario.rack, scenario.lift
    return ride_time(np.arange(rack.tiers) * rack.tier_pitch - rack.io_height, lift.speed, lift.acceleration)


def lift_hops(scenario: Scenario) -> Floats:
    """The lift's ride over 0, 1, … tiers, in s."""
    rack, lift = scenario.rack, scenario.lift
    return ride_time(np.arange(rack.tiers + 1) * rack.tier_pitch, lift.speed, lift.acceleration)


def lift_cycle_time(scenario: Scenario, shares: Floats) -> float:
    """One lift's mean seconds per tote, where the tiers have these shares of the orders, bottom first."""
    trip, hops = lift_trip(scenario.lift), lift_hops(scenario)[:-1]
    ride = float(shares @ lift_rides(scenario))
    hop = float(shares @ np.convolve(shares, np.append(hops[:0:-1], hops), "valid")) if trip.hops else 0.0
    return trip.rides * ride + trip.hops * hop + trip.transfers * scenario.lift.transfer_time


def shuttle_rides(scenario: Scenario) -> Floats:
    """The shuttle's ride over 0, 1, … column pitches, up to the whole rail, in s."""
    metres = np.arange(scenario.stations.rail_length) * scenario.rack.column_pitch
    return ride_time(metres, scenario.shuttle.speed, scenario.shuttle.acceleration)


def column_rides(scenario: Scenario) -> Floats:
    """The shuttle's ride to each column from that column's station, in s. The columns are in the order of rank."""
    return shuttle_rides(scenario)[scenario.stations.distance[scenario.stations.by_rank]]


def approximate_cv_single(length: float, speed: float, service_time: float) -> float:
    """The paper's Eq. 18: how much a shuttle's service time varies on an unzoned tier, in single cycles.

    The equation counts the spread of one trip, and a cycle makes two, so it is about 29% low. `evaluate` does not
    use it, and gives the exact value as each area's `service_cv`.

    Args:
        length: The length of the rack, in m.
        speed: The shuttle's top speed, in m/s.
        service_time: The mean time for one storage and one retrieval, in s.

    Returns:
        The coefficient of variation: the standard deviation of the service time, divided by its mean.

    Raises:
        InputError: If a value is not above 0.

    Example:
        >>> round(rz.approximate_cv_single(100, 2, 121), 3)
        0.239
    """
    return _round_trips(length, speed, service_time) / math.sqrt(12)


def approximate_cv_dual(length: float, speed: float, service_time: float) -> float:
    """The paper's Eq. 19: how much a shuttle's service time varies on an unzoned tier, in dual cycles.

    `evaluate` does not use it, and gives the exact value for any layout as each area's `service_cv`.

    Args:
        length: The length of the rack, in m.
        speed: The shuttle's top speed, in m/s.
        service_time: The mean time for one storage and one retrieval, in s.

    Returns:
        The coefficient of variation: the standard deviation of the service time, divided by its mean.

    Raises:
        InputError: If a value is not above 0.

    Example:
        >>> round(rz.approximate_cv_dual(100, 2, 86.7), 3)
        0.272
    """
    return _round_trips(length, speed, service_time) / math.sqrt(18)


def _round_trips(length: float, speed: float, service_time: float) -> float:
    if not (length > 0 and speed > 0 and service_time > 0):
        raise InputError("length, speed, service_time: give numbers above 0, in m, m/s and s.")
    return 2 * length / speed / service_time

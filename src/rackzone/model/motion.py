"""Ride times, and the paper's closed approximations of their spread."""

import math

import numpy as np
from numpy.typing import ArrayLike, NDArray

from rackzone.errors import InputError
from rackzone.values.scenario import Scenario


def ride_time(distance: ArrayLike, speed: float, acceleration: float) -> NDArray[np.float64]:
    """Seconds from rest to rest: Eq. 3 below v²/a, where top speed is not reached, and Eq. 4 from there on."""
    metres = np.abs(np.asarray(distance, dtype=float))
    return np.where(
        metres < speed**2 / acceleration,
        2 * np.sqrt(metres / acceleration),
        metres / speed + speed / acceleration,
    )


def lift_rides(scenario: Scenario) -> NDArray[np.float64]:
    """The lift's ride from the I/O point to each tier, in s (Eq. 31)."""
    rack, lift = scenario.rack, scenario.lift
    return ride_time(np.arange(rack.tiers) * rack.tier_pitch - rack.io_height, lift.speed, lift.acceleration)


def lift_hops(scenario: Scenario) -> NDArray[np.float64]:
    """The lift's ride over 0, 1, … tiers, in s."""
    rack, lift = scenario.rack, scenario.lift
    return ride_time(np.arange(rack.tiers + 1) * rack.tier_pitch, lift.speed, lift.acceleration)


def mean_hops(scenario: Scenario, shares: NDArray[np.float64]) -> NDArray[np.float64]:
    """The lift's mean ride from each tier to one drawn by these shares, in s."""
    hops = lift_hops(scenario)[:-1]
    return np.convolve(shares, np.append(hops[:0:-1], hops), "valid")


def lift_cycle_time(scenario: Scenario, shares: NDArray[np.float64]) -> float:
    """The lift's mean seconds per tote, for any shares of the tiers, bottom first."""
    ride, transfer = float(shares @ lift_rides(scenario)), scenario.lift.transfer_time
    if scenario.lift.totes == 1:
        return 2 * ride + transfer
    return ride + float(shares @ mean_hops(scenario, shares)) / 2 + 0.75 * transfer


def shuttle_rides(scenario: Scenario) -> NDArray[np.float64]:
    """The shuttle's ride over 0, 1, … columns, in s."""
    rack, shuttle = scenario.rack, scenario.shuttle
    return ride_time(np.arange(rack.columns + 1) * rack.column_pitch, shuttle.speed, shuttle.acceleration)


def approximate_cv_single(length: float, speed: float, service_time: float) -> float:
    """Eq. 18: the service time's coefficient of variation on an unzoned tier of `length` m, single cycles."""
    return _round_trips(length, speed, service_time) / math.sqrt(12)


def approximate_cv_dual(length: float, speed: float, service_time: float) -> float:
    """Eq. 19: the same for dual cycles."""
    return _round_trips(length, speed, service_time) / math.sqrt(18)


def _round_trips(length: float, speed: float, service_time: float) -> float:
    if not (length > 0 and speed > 0 and service_time > 0):
        raise InputError("length, speed, service_time: give numbers above 0, in m, m/s and s.")
    return 2 * length / speed / service_time

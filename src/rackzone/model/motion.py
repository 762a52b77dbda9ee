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

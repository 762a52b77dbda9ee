"""The aisles that the tests of calibration share."""

from dataclasses import replace

import rackzone as rz
from rackzone.model.motion import ride_time
from studies.aisles import reference

UNSTATED = reference()
REROUTE = UNSTATED.with_values({"controller.lift_policy": "reroute", "controller.open_totes": 50})
TURN_AWAY = UNSTATED.with_values({"controller.lift_policy": "turn-away"})
THREE = ("throughput", "lift_utilisation", "shuttle_utilisation")


def measured(aisle, **values):
    return replace(aisle, measured=rz.Measured(**values))


def figures_of(true, names=THREE):
    """What a faultless measurement of this aisle gives."""
    found = rz.simulate(true, cycles=100_000, seed=5, jobs=1)
    return {name: getattr(found, name) for name in names}


def stopwatch(true, sheet):
    """The true times of the sheet's test cycles, rounded to 0.1 s. Only for lifts at the front."""
    times, rack = [], true.rack
    for cycle in rz.calibrate(sheet).cycles:
        machine = getattr(true, cycle.machine)
        up = (cycle.target - 1) * rack.tier_pitch - rack.io_height
        metres = up if cycle.machine == "lift" else cycle.target * rack.column_pitch
        seconds = 2 * float(ride_time(metres, machine.speed, machine.acceleration)) + machine.transfer_time
        times.append((cycle.machine, cycle.target, round(seconds, 1)))
    return times

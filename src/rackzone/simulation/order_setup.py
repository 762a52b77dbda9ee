"""An order-driven aisle that is ready to run: saturated, or on lines that arrive at their own times."""

from dataclasses import dataclass

import numpy as np

from rackzone.simulation.lines import Lines, endless_lines, timed_lines
from rackzone.simulation.loop import Loop
from rackzone.simulation.machines import IDLE, Hardware, Machines
from rackzone.simulation.occupancy import fill_rack, fresh, restock
from rackzone.simulation.order_driven import Dispatcher, idle_dispatcher, reserve_again
from rackzone.simulation.records import Record, Stream, blank, record
from rackzone.simulation.settling import alike_docks, drift
from rackzone.simulation.setup import Seed, Setup
from rackzone.simulation.zones import Zones
from rackzone.values.arrays import Bools, Floats, Ints
from rackzone.values.scenario import Scenario

# The second field keeps numba from taking every record that begins with a stream for a subtype of this one.
_RANDOM = record(stream=Stream, unused=bool)
_LONGEST_WARM_UP = 200_000
_STEP_CYCLES = 700
# The most steps, and the share of a run's cycles where that is more than the least warm-up. Lanes settle more slowly.
_SETTLING, _SETTLING_LANES = (5, 0.04), (8, 0.07)


@dataclass(frozen=True)
class OrderSetup(Setup):
    """An order-driven aisle. Its `control` is the rack, evenly filled, which each run copies."""

    open_totes: int
    order_shares: Floats
    groups: Floats  # of docks that are alike

    def deliveries(self, times: Floats, zones: Ints, skus: Ints, totes: Ints, seed: Seed) -> Floats:
        """When each of the `timed_lines` reaches the I/O point, in an aisle that starts idle."""
        machines, streams = self._idle(seed)
        lines = timed_lines(times, zones, skus, totes, streams[0])
        with np.errstate(over="ignore"):
            self._advance(machines, self._dispatcher(machines, lines, blank(_RANDOM, stream=streams[1])), len(times))
        return np.array(lines.lines["delivered_at"][1:])

    def _dispatcher(self, machines: Machines, lines: Lines, random: Record) -> Dispatcher:
        rack = fresh(self.control)
        restock(rack, 0, _can_take(machines), random)
        return idle_dispatcher(machines, lines, rack, self.open_totes)

    def _warm_up(self, machines: Machines, cycles: int, streams: list[int]) -> Dispatcher:
        """Each run settles its own stock, so the error of that shows in the spread of the runs."""
        random = blank(_RANDOM, stream=streams[1])
        control = self._dispatcher(machines, endless_lines(self.order_shares, streams[0]), random)
        rack = control.rack
        most_steps, share = _SETTLING if rack.lanes is None else _SETTLING_LANES
        budget = max(self.warm_up, int(share * cycles))
        steps = min(budget // _STEP_CYCLES - 1, most_steps) if len(self.groups) > 1 else 0
        part = budget // (max(steps, 0) + 1)
        self._advance(machines, control, part - part // 2)
        for step in range(1, steps + 1):
            rack.stretches["arrivals"] = 0
            self._advance(machines, control, part)
            restock(rack, drift(rack, self.groups, step), _can_take(machines), random)
            if rack.lanes is not None:
                reserve_again(control, rack.lanes, random)
        self._advance(machines, control, part // 2)
        return control


def _can_take(machines: Machines) -> Bools:
    """`has_room` for every dock."""
    docks = machines.docks
    idle = machines.tiers["shuttle"][docks["tier"].astype(np.int64)] == IDLE
    return np.asarray(docks["waiting"] < np.maximum(docks["buffer_places"], idle))


def order_setup(scenario: Scenario, zones: Zones, loop: Loop, open_totes: int) -> OrderSetup:
    """An order-driven aisle that is ready to run. No more totes can be open than the rack holds."""
    hardware, shares = Hardware(scenario, zones, open_totes), zones.order_shares
    rack = fill_rack(scenario, zones, hardware.shuttle_rides, open_totes)
    held = rack.stored[:, 1]
    open_totes = min(open_totes, int(held.sum()))
    likely_open = min(open_totes, float((held[shares > 0] / shares[shares > 0]).min()))
    groups = alike_docks(zones, hardware, scenario.shuttle.transfer_time)
    warm_up = min(200 + int(25 * likely_open) + 4_000 * (len(groups) > 1), _LONGEST_WARM_UP)
    return OrderSetup(hardware, loop, rack, warm_up, 1.0, open_totes, shares, groups)

"""A layout that is ready to simulate, and one run of it."""

import math
from dataclasses import dataclass

import numpy as np

from rackzone.simulation.loop import Control, Loop
from rackzone.simulation.machines import Hardware, Machines, forget_warm_up

Seed = tuple[int, ...]


@dataclass(frozen=True)
class Setup:
    """An aisle's hardware with a lift policy's loop and settings."""

    hardware: Hardware
    loop: Loop
    control: Control
    warm_up: int  # cycles
    trips: float  # of the lifts that take totes in, for each tote delivered, roughly

    def run(self, cycles: int, seed: Seed, samples: int = 0) -> Machines:
        """The machines after a warm-up and so many cycles. One seed gives every layout the same random numbers."""
        machines, streams = self._idle(seed, samples)
        with np.errstate(over="ignore"):  # with the JIT off, NumPy warns of the generator's wrap-around
            control = self._warm_up(machines, cycles, streams)
            machines = forget_warm_up(machines)
            self._advance(machines, control, cycles)
        return machines

    def cycle_time(self, cycles: int, seed: Seed) -> float:
        """The mean seconds per tote in one run."""
        return float(self.run(cycles, seed).totals.elapsed) / cycles

    def _idle(self, seed: Seed, samples: int = 0) -> tuple[Machines, list[int]]:
        """The machines at the start of a run, and the seeds of two more random streams for the control."""
        seeds = np.random.SeedSequence(seed).generate_state(self.hardware.streams + 2, np.uint64).astype(np.uint64)
        return self.hardware.idle(seeds[2:], samples), seeds[:2].tolist()

    def _warm_up(self, machines: Machines, cycles: int, streams: list[int]) -> Control:
        """Bring idle machines to the steady state, for a run of `cycles`. Returns the control to go on with."""
        self._advance(machines, self.control, self.warm_up)
        return self.control

    def _advance(self, machines: Machines, control: Control, cycles: int) -> None:
        """Go on until so many more totes are delivered. Raises RuntimeError if the aisle stands still before."""
        self.loop(machines, control, cycles)
        if machines.totals["now"] == math.inf:
            raise RuntimeError(
                "The simulation has no event left, although totes are still to be delivered: every machine waits for "
                "another. This is a fault in the lift policy's rules, not in your scenario. Please report it with the "
                "scenario and the layout."
            )

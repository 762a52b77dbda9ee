"""Use `Setup.cycle_time`."""

from rackzone.simulation.setup import Setup

replicate = Setup.run

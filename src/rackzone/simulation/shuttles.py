"""A shuttle's trips."""

from rackzone.runtime.jit import inline_kernel
from rackzone.simulation.events import set_return
from rackzone.simulation.machines import HOLDING, IDLE, RIDING, SLICES, Machines
from rackzone.simulation.records import Record, uniform
from rackzone.values.arrays import Floats


@inline_kernel
def tour(rides: Floats, store: int, fetch: int) -> float:
    """From the lift to these two columns and back. Column 0 is the lift's, for a trip with one job."""
    return float(rides[store] + rides[abs(store - fetch)] + rides[fetch])


@inline_kernel
def reach_deep(depth_times: Floats, tier: Record, zone: int, fetches: bool) -> float:
    """The seconds that a deep rack adds to a storage or a retrieval, drawn from the model's distribution."""
    return float(depth_times[zone, int(fetches), int(uniform(tier) * SLICES)]) if len(depth_times) else 0.0


@inline_kernel
def set_out(machines: Machines, number: int, seconds: float, store: int, fetch: int) -> None:
    """Send a tier's shuttle on a trip to these columns."""
    tier, totals = machines.tiers[number], machines.totals
    tier.shuttle = RIDING
    set_return(machines.returns, number, totals.now + seconds)
    tier.trips += 1
    tier.trip_sum += seconds
    tier.trip_squares += seconds * seconds
    samples, taken = machines.ride_samples, totals.ride_samples
    if taken < len(samples):
        samples[taken, 0], samples[taken, 1], samples[taken, 2] = number + 1, store, fetch
        totals.ride_samples += 1


@inline_kernel
def bring_back(tier: Record) -> bool:
    """A shuttle is back with a tote. True if it can hand that over."""
    tier.shuttle = HOLDING
    return bool(tier.finished < max(tier.buffers, 1))


@inline_kernel
def has_room(tier: Record) -> bool:
    """Whether the tier can take a tote. Without a buffer, its shuttle must be idle."""
    return bool(tier.waiting < max(tier.buffers, int(tier.shuttle == IDLE)))

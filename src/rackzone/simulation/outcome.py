"""What the machines did in a simulation."""

from dataclasses import asdict, dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from rackzone.errors import InputError
from rackzone.model.evaluation import Zone, describe_zones
from rackzone.simulation.machines import TALLIES, Machines
from rackzone.simulation.runs import cycle_times, estimate
from rackzone.values.arrays import Floats
from rackzone.values.layout import Layout, zone_sizes
from rackzone.values.scenario import FORMAT, Scenario

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True)
class Tier:
    """What one tier saw after the warm-up. Times are in s, and None where nothing happened."""

    tier: int
    arrivals: int
    interarrival_time: float | None
    blocking_probability: float | None  # the share of arrivals that found no place
    service_time: float | None
    service_cv: float | None
    shuttle_utilisation: float


@dataclass(frozen=True, eq=False)
class Simulation:
    """A simulated layout. Throughput and its 95% half-width are in totes/h; the rest are shares of time."""

    scenario: Scenario = field(repr=False)
    layout: Layout
    lift_policy: str
    cycles: int
    seed: int
    throughput: float
    half_width: float
    lift_utilisation: float  # the input lift moves or transfers
    lift_blocked: float  # the input lift has a tote, and no place for it
    output_lift_utilisation: float
    shuttle_utilisation: float  # the mean over all tiers
    zones: tuple[Zone, ...]
    tiers: tuple[Tier, ...] = field(repr=False)
    _arrivals: Floats = field(repr=False)
    _rides: NDArray[np.int64] = field(repr=False)
    lead_time: float | None = None  # the mean seconds from a line's release to its delivery, where lines are released

    @property
    def system_throughput(self) -> float:
        """The totes/h of all aisles together."""
        return self.throughput * self.scenario.rack.aisles

    @property
    def open_totes(self) -> int | None:
        """The limit that it ran with, where the lift policy has one."""
        return self.scenario.open_totes

    def to_frame(self) -> "pd.DataFrame":
        """A row per tier, bottom first."""
        import pandas as pd

        return pd.DataFrame([asdict(tier) for tier in self.tiers]).apply(pd.to_numeric)

    def interarrival_samples(self) -> "pd.DataFrame":
        """Up to `samples` rows of `tier` and `interarrival_time` in s."""
        import pandas as pd

        return pd.DataFrame(_kept(self._arrivals), columns=["tier", "interarrival_time"]).astype({"tier": int})

    def ride_samples(self) -> "pd.DataFrame":
        """Up to `samples` shuttle cycles: `tier`, `storage_column`, `retrieval_column` and `distance` in m."""
        import pandas as pd

        frame = pd.DataFrame(_kept(self._rides), columns=["tier", "storage_column", "retrieval_column"])
        visits = self._rides[:, 1:]
        outward = visits.max(axis=1) if self.scenario.shuttle.cycle == "dual" else visits.sum(axis=1)
        return frame.assign(distance=2 * outward * self.scenario.rack.column_pitch)

    def to_dict(self) -> dict[str, Any]:
        """What `rackzone simulate --json` prints."""
        rack = self.scenario.rack
        numbers = {key: value for key, value in vars(self).items() if isinstance(value, int | float | str)}
        return {
            "format": FORMAT,
            **numbers,
            "system_throughput": self.system_throughput,
            "open_totes": self.open_totes,
            "lead_time": self.lead_time,
            "layout": rack.layout_dict(self.layout),
            "zones": [asdict(zone) for zone in self.zones],
            "tiers": [asdict(tier) for tier in self.tiers],
            "notes": list(self.scenario.notes),
            "warnings": list(self.scenario.warnings),
        }


def summarise(
    scenario: Scenario, layout: Layout, lift_policy: str, seed: int, cycles: int, samples: int, runs: list[Machines]
) -> Simulation:
    """Add up the runs."""

    def total(name: str) -> float:
        return float(sum(run.totals[name] for run in runs))

    def share(name: str) -> float:
        return min(total(name) / elapsed, 1.0)

    elapsed, delivered = total("elapsed"), np.sum([run.retrievals for run in runs], axis=0, dtype=float)
    tallies = zip(*(np.sum([run.tiers[name] for run in runs], axis=0).tolist() for name in TALLIES), strict=True)
    tiers = tuple(_tier(tier, elapsed, *tally) for tier, tally in enumerate(tallies, 1))
    arrivals = [run.arrival_samples[: run.totals.arrival_samples] for run in runs]
    rides = [run.ride_samples[: run.totals.ride_samples] for run in runs]
    return Simulation(
        scenario=scenario,
        layout=layout,
        lift_policy=lift_policy,
        cycles=cycles,
        seed=seed,
        **asdict(estimate(cycle_times(runs, cycles))),
        lift_utilisation=max(1 - share("blocked") - share("starved"), 0.0),
        lift_blocked=share("blocked"),
        output_lift_utilisation=share("output_busy"),
        shuttle_utilisation=sum(tier.shuttle_utilisation for tier in tiers) / len(tiers),
        zones=describe_zones(scenario, zone_sizes(scenario.rack.zone_ends(layout)), None, delivered),
        tiers=tiers,
        _arrivals=np.concatenate(arrivals)[:samples],
        _rides=np.concatenate(rides)[:samples],
        lead_time=total("lead_times") / cycles or None,
    )


def _kept(samples: NDArray[Any]) -> NDArray[Any]:
    if not len(samples):
        raise InputError("samples: none were kept. Simulate with samples=10_000, or as many as you need.")
    return samples


def _tier(tier: int, elapsed: float, arrivals: int, refusals: int, trips: int, busy: float, squares: float) -> Tier:
    return Tier(
        tier=tier,
        arrivals=arrivals,
        interarrival_time=elapsed / arrivals if arrivals else None,
        blocking_probability=refusals / arrivals if arrivals else None,
        service_time=busy / trips if trips else None,
        service_cv=max(squares * trips / busy**2 - 1, 0) ** 0.5 if trips else None,
        shuttle_utilisation=min(busy / elapsed, 1.0),
    )

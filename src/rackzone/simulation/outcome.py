"""What the machines did in a simulation."""

from dataclasses import asdict, dataclass, field
from statistics import fmean
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from rackzone.errors import InputError
from rackzone.model.evaluation import Zone, describe_zones
from rackzone.model.rectangles import HOUR
from rackzone.simulation.machines import PARKED, TIER_TALLIES, Machines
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


@dataclass(frozen=True)
class LiftUse:
    """What one lift did after the warm-up."""

    name: str  # such as "input lift" or "shared lift after column 50"
    after_column: int  # where it stands; 0 is the front
    role: str  # "input", "output" or "shared"
    utilisation: float  # the share of time that it moves or transfers
    blocked: float  # the share of time that it has a tote, and no place for it
    totes_per_hour: float  # that it carries; a shared lift counts both directions


@dataclass(frozen=True, eq=False)
class Simulation:
    """What `simulate` found for one layout in one aisle.

    Attributes:
        scenario: The scenario, with the controller that was simulated.
        layout: The layout.
        lift_policy: The name of the lift policy.
        cycles: The totes delivered after the warm-up.
        seed: The seed of the random numbers.
        throughput: The totes delivered per hour.
        half_width: Half the width of the throughput's 95% interval, in totes/h.
        lift_utilisation: The share of time that the input lift moves or transfers. With several or shared lifts, it
            is the mean over those that take totes in.
        lift_blocked: The share of time that such a lift has a tote, and no place for it.
        output_lift_utilisation: The utilisation of the output lift, or the mean over the lifts that take totes out.
        shuttle_utilisation: The mean utilisation of all shuttles.
        zones: For each zone, its `name`, `slots`, `order_share` and `delivered_share`.
        tiers: For each tier from the bottom, its arrivals, service time and utilisation. See `to_frame`.
        lead_time: The mean seconds from a line's release to its delivery. It is None unless the controller releases
            lines, as `reroute` does.
        lifts: For each lift from the front, its `name`, `after_column`, `role`, `utilisation`, `blocked` and
            `totes_per_hour`.

    Example:
        >>> found = rz.simulate(rz.load_scenario("aisle.toml"), cycles=20_000)
        >>> [lift.name for lift in found.lifts]
        ['input lift', 'output lift']
    """

    scenario: Scenario = field(repr=False)
    layout: Layout
    lift_policy: str
    cycles: int
    seed: int
    throughput: float
    half_width: float
    lift_utilisation: float
    lift_blocked: float
    output_lift_utilisation: float
    shuttle_utilisation: float
    zones: tuple[Zone, ...]
    tiers: tuple[Tier, ...] = field(repr=False)
    _arrivals: Floats = field(repr=False)
    _rides: NDArray[np.int64] = field(repr=False)
    lead_time: float | None = None
    lifts: tuple[LiftUse, ...] = field(default=(), repr=False)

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
        """Up to `samples` shuttle cycles: `tier`, `storage_column`, `retrieval_column` and `distance` in m.

        The columns are the real ones, counted from the front. A trip with one job has 0 for the other.
        """
        import pandas as pd

        tier, empty_ride, start, store, fetch, end = _kept(self._rides).T
        stations = self.scenario.stations
        column_at = np.zeros(stations.rail_length, dtype=np.int64)
        column_at[stations.place] = np.arange(1, stations.columns + 1)
        between = store if self.scenario.shuttle.cycle == "dual" else start
        places = empty_ride + np.abs(np.diff([start, store, between, fetch, end], axis=0)).sum(axis=0)
        return pd.DataFrame(
            {
                "tier": tier,
                "storage_column": column_at[store],
                "retrieval_column": column_at[fetch],
                "distance": places * self.scenario.rack.column_pitch,
            }
        )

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
            "lifts": [asdict(lift) for lift in self.lifts],
            "zones": [asdict(zone) for zone in self.zones],
            "tiers": [asdict(tier) for tier in self.tiers],
            "notes": list(map(str, self.scenario.notes)),
            "warnings": list(map(str, self.scenario.warnings)),
        }


def summarise(
    scenario: Scenario, layout: Layout, lift_policy: str, seed: int, cycles: int, samples: int, runs: list[Machines]
) -> Simulation:
    """Add up the runs of one simulation."""

    def total(name: str) -> float:
        return float(sum(run.totals[name] for run in runs))

    elapsed, delivered = total("elapsed"), np.sum([run.retrievals for run in runs], axis=0, dtype=float)
    tallies = zip(*(np.sum([run.tiers[name] for run in runs], axis=0).tolist() for name in TIER_TALLIES), strict=True)
    tiers = tuple(_tier(tier, elapsed, *tally) for tier, tally in enumerate(tallies, 1))
    lifts = _lift_uses(scenario, runs, elapsed)
    taking_in, taking_out = ([lift for lift in lifts if lift.role != other] for other in ("output", "input"))
    arrivals = [run.arrival_samples[: run.totals.arrival_samples] for run in runs]
    rides = [run.ride_samples[: run.totals.ride_samples] for run in runs]
    return Simulation(
        scenario=scenario,
        layout=layout,
        lift_policy=lift_policy,
        cycles=cycles,
        seed=seed,
        **asdict(estimate(cycle_times(runs, cycles))),
        lift_utilisation=fmean(lift.utilisation for lift in taking_in),
        lift_blocked=fmean(lift.blocked for lift in taking_in),
        output_lift_utilisation=fmean(lift.utilisation for lift in taking_out),
        shuttle_utilisation=sum(tier.shuttle_utilisation for tier in tiers) / len(tiers),
        zones=describe_zones(scenario, zone_sizes(scenario.rack.zone_ends(layout)), None, delivered),
        tiers=tiers,
        _arrivals=np.concatenate(arrivals)[:samples],
        _rides=np.concatenate(rides)[:samples],
        lead_time=total("lead_times") / cycles or None,
        lifts=lifts,
    )


def _lift_uses(scenario: Scenario, runs: list[Machines], elapsed: float) -> tuple[LiftUse, ...]:
    def stood(run: Machines) -> Floats:
        """A lift's standing is tallied when it sets out, so that of one still parked is added here."""
        parked_for = run.totals["now"] - np.maximum(run.lifts["home_at"], run.totals["started"])
        return np.asarray(run.lifts["stood"] + (run.lifts["task"] == PARKED) * parked_for.clip(0))

    stations = scenario.stations
    working = (1 - np.sum([stood(run) for run in runs], axis=0) / elapsed).clip(0, 1)
    blocked = (np.sum([run.lifts["blocked"] for run in runs], axis=0) / elapsed).clip(0, 1)
    carried = np.sum([run.lifts["carried"] for run in runs], axis=0) * HOUR / elapsed
    figures = zip(stations.lifts, working.tolist(), blocked.tolist(), carried.tolist(), strict=True)
    return tuple(LiftUse(lift.name, stations.after[lift.station], lift.role, *own) for lift, *own in figures)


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

"""The aisles that the studies and benchmarks share."""

from dataclasses import replace
from importlib import resources

import numpy as np

import rackzone as rz


def reference(demand: rz.Classes | rz.Curve | None = None, **rack: object) -> rz.Scenario:
    """The paper's aisle, whose drives and pitches are a reconstruction, with other demand or rack values."""
    aisle = rz.load_scenario(str(resources.files("rackzone") / "examples" / "aisle.toml"))
    rack = {"zones_from": "bottom", "max_fill": None, "location_code": None} | rack
    aisle = aisle.with_values({f"rack.{key}": value for key, value in rack.items()})
    return replace(aisle, demand=demand or aisle.demand, upkeep=None)


def classes(*shares: tuple[float, float]) -> rz.Classes:
    """Classes A, B… from pairs of a slot share and an order share."""
    return rz.Classes([{"name": chr(65 + n), "slots": s, "orders": o} for n, (s, o) in enumerate(shares)])


def random_aisle(random: np.random.Generator) -> rz.Scenario:
    """From a few long tiers, where the shuttles bind, to many short ones, where the lift does."""
    tiers, hot = int(random.integers(5, 51)), round(random.uniform(0.5, 0.85), 2)
    warm = round(0.7 * (1 - hot), 2)
    return rz.Scenario(
        rz.Rack(
            tiers=tiers,
            columns=int(random.integers(40, 301)),
            column_pitch=random.uniform(0.4, 0.7),
            tier_pitch=random.uniform(0.3, 0.6),
            buffer_places=int(random.choice([1, 1, 2, 3, 5])),
            io_height=float(random.choice([0, 0, 0.1 * tiers])),
        ),
        rz.Lift(speed=random.uniform(2, 6), acceleration=random.uniform(3, 8), transfer_time=random.uniform(2, 5)),
        rz.Shuttle(
            speed=random.uniform(1.5, 4),
            acceleration=random.uniform(1, 3),
            transfer_time=random.uniform(5, 10),
            cycle=str(random.choice(["dual", "dual", "dual", "single"])),
        ),
        classes((0.2, hot), (0.3, warm), (0.5, 1 - hot - warm)),
    )


def random_hardware(random: np.random.Generator, aisle: rz.Scenario) -> rz.Scenario:
    """The aisle with lanes up to four deep, mostly with two-tote lifts, and zones around a raised I/O point."""
    rack = aisle.rack
    return aisle.with_values(
        {
            "rack.depth": int(random.choice([1, 2, 2, 3, 4])),
            "rack.fill": random.uniform(0.6, 0.95),
            "rack.io_height": random.uniform(0, 0.5) * rack.tiers * rack.tier_pitch,
            "rack.zones_from": "io",
            "shuttle.depth_time": random.uniform(0.5, 2),
            "lift.totes": int(random.choice([1, 2, 2])),
        }
    )


def random_lifts(random: np.random.Generator, aisle: rz.Scenario, sets: int, shared: bool) -> rz.Scenario:
    """The aisle with this many sets of lifts: spread evenly, from end to end, all at one station, or anywhere."""
    columns = aisle.rack.columns
    arrangements = [
        (np.arange(sets) + 0.5) / sets,
        np.linspace(0, 1, sets),
        np.full(sets, random.choice([0, random.random()])),
        random.integers(0, 9, sets) / 8,
    ]
    after = np.round(columns * arrangements[random.choice(4, p=[0.3, 0.2, 0.15, 0.35])]).astype(int)
    return aisle.with_values({"lift.after_columns": after.tolist(), "lift.shared": shared})


def random_rectangles(random: np.random.Generator, rack: rz.Rack, zones: int, count: int) -> np.ndarray:
    """Nested rectangles, count × (zones − 1) × 2; the rack needs more columns than there are zones."""
    lengths = np.sort(random.integers(1, rack.columns - zones + 2, (count, zones - 1))) + np.arange(zones - 1)
    return np.stack([lengths, np.sort(random.integers(1, rack.tiers + 1, (count, zones - 1)))], axis=2)

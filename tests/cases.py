"""Scenarios and layouts for the tests."""

from dataclasses import replace

import numpy as np

import rackzone as rz
from studies.aisles import classes, random_aisle, reference

TWO_CLASSES = classes((0.2, 0.6), (0.8, 0.4))

# Classes, cycle and rectangles; then totes/h by the literal sums, and simulated for turn-away and for wait.
KNOWN = [
    (3, "dual", [], 474.1268, 476.8, 415.1),
    (2, "dual", [(40, 40)], 481.1033, 483.3, 446.1),
    (2, "dual", [(200, 8)], 502.9139, 498.0, 284.0),
    (2, "dual", [(110, 15)], 538.2883, 540.2, 429.2),
    (2, "dual", [(115, 14)], 538.8913, 540.5, 421.2),
    (2, "dual", [(67, 24)], 521.7060, 524.2, 459.9),
    (3, "dual", [(114, 14), (114, 35)], 544.7655, 547.0, 458.0),
    (3, "dual", [(115, 14), (160, 25)], 556.0769, 557.9, 420.0),
    (3, "dual", [(73, 22), (100, 40)], 522.7560, 525.3, 485.0),
    (3, "single", [], 457.7634, 459.6, 335.6),
    (3, "single", [(114, 14), (114, 35)], 524.2545, 525.0, 374.0),
]


def known_scenario(class_count, cycle, rectangles):
    aisle = reference(TWO_CLASSES if class_count == 2 else None).with_values({"shuttle.cycle": cycle})
    return replace(aisle, layout=rz.Layout(rectangles))


def small_aisle(seed, most_tiers=8, most_columns=24):
    """Any kind of demand, both ranges of the ride time, uneven buffers, and loads from idle to past the pole."""
    random = np.random.default_rng(seed)
    tiers = int(random.integers(1, most_tiers + 1))
    aisle = random_aisle(random).with_values(
        {
            "rack.tiers": tiers,
            "rack.columns": int(random.integers(1, most_columns + 1)),
            "rack.column_pitch": float(random.choice([0.1, 0.5, 3.0])),
            "rack.buffer_places": random.integers(0, 4, tiers) if seed % 2 else 1,
            "rack.io_height": random.uniform(0, 4),
            "shuttle.transfer_time": float(random.choice([0, 2, 9, 40])),
            "shuttle.cycle": ["dual", "single", "dual"][seed % 3],
        }
    )
    demands = [
        aisle.demand,
        rz.Curve(0.2, random.uniform(0.2, 0.95)),
        rz.Orders(range(40), random.geometric(0.1, 40) - 1),
        classes((0.1, 0.5), (0.2, 0.3), (0.3, 0.2), (0.4, 0.0)),
    ]
    return replace(aisle, demand=demands[random.integers(4)])


FEATURES = ("depth", "two totes", "around the I/O point", "bays", "aisles")


def built_aisle(seed, features=FEATURES, most_tiers=8, most_columns=24):
    """`small_aisle`, with some of the hardware that the paper's lacks."""
    aisle, random = small_aisle(seed, most_tiers, most_columns), np.random.default_rng([seed, 1])
    rack = aisle.rack
    values = {
        "depth": {
            "rack.depth": random.integers(2, 9),
            "shuttle.depth_time": 1.2,
            "rack.fill": random.uniform(0.2, 0.5),
        },
        "two totes": {"lift.totes": 2},
        "around the I/O point": {
            "rack.zones_from": "io",
            "rack.io_height": random.integers(-2, 2 * rack.tiers + 2) * rack.tier_pitch / 2,
        },
        "bays": {"rack.bay_columns": min(int(random.integers(2, 5)), rack.columns)},
        "aisles": {"rack.aisles": 3},
    }
    return aisle.with_values({key: value for feature in features for key, value in values[feature].items()})


def random_layout(scenario, seed, free=False):
    random, rack = np.random.default_rng(seed), scenario.rack
    while True:
        cuts = int(random.integers(0, 5))
        rectangles = np.sort(random.integers(1, (rack.columns + 1, rack.tiers + 1), (cuts, 2)), axis=0)
        boundaries = np.sort(random.integers(0, rack.columns + 1, (rack.tiers, cuts)))
        try:
            return scenario.layout_or_today(rz.Layout(boundaries=boundaries) if free else rz.Layout(rectangles))
        except rz.InputError:
            continue

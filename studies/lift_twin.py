"""How near the simulator comes to a plain twin that tracks every tote, on random arrangements of lifts."""

from dataclasses import replace

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from scipy import stats

import rackzone as rz
from studies.aisles import random_aisle, random_hardware, random_lifts, random_rectangles
from studies.common import parser, save, show
from tests import tote_aisle


def compare(number: int, batch: int) -> dict[str, object]:
    """The racks are small, so that the twin can first turn the stock over four times. Every second one may be deep."""
    random = np.random.default_rng(number)
    size = {"rack.tiers": int(random.integers(4, 11)), "rack.columns": int(random.integers(30, 71))}
    aisle = random_aisle(random).with_values(size)
    aisle = random_hardware(random, aisle) if number % 2 else aisle
    aisle = random_lifts(random, aisle, int(random.integers(1, 5)), shared=bool(random.random() < 0.4))
    aisle = replace(aisle, controller=rz.Controller(lift_policy="reroute", open_totes=int(random.integers(5, 50))))
    layout = rz.Layout(random_rectangles(random, aisle.rack, 2, 1)[0])
    twin = tote_aisle.Aisle(aisle, layout, aisle.open_totes, number)
    twin.run(min(4 * round(aisle.rack.slots * aisle.fill), 10 * batch))
    tracked = [twin.run(batch)[0] for _ in range(10)]
    ours = rz.simulate(aisle, layout, cycles=200 * batch).throughput
    return {
        "rack": f"{aisle.rack.tiers}×{aisle.rack.columns}",
        "depth": aisle.rack.depth,
        "fill": aisle.fill,
        "after_columns": str(list(aisle.lift.after_columns)),
        "shared": aisle.lift.shared,
        "lift_totes": aisle.lift.totes,
        "layout": str(layout),
        "throughput": ours,
        "difference_percent": 100 * (ours / stats.hmean(tracked) - 1),
        "twin_error_percent": 100 * stats.sem(tracked) / ours,
    }


def main() -> None:
    flags = parser("lift_twin", __doc__).parse_args()
    table = pd.DataFrame([compare(0, 50)] if flags.quick else [compare(number, 1_500) for number in range(24)])
    show(table)
    figure = Figure(figsize=(7, 4), layout="constrained")
    ax = figure.subplots()
    for depth, part in table.groupby("depth"):
        ax.errorbar(part.index, part["difference_percent"], 2 * part["twin_error_percent"], fmt="o", label=f"{depth}")
    ax.axhline(0, color="black", lw=0.8)
    ax.set(xlabel="Aisle", ylabel="Simulator against twin (%), with the twin's 95% interval")
    ax.legend(title="Depth")
    save(flags.out, "lift_twin", table, figure)


if __name__ == "__main__":
    main()

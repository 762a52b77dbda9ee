"""How near the formula's relocations and service time come to a rack in which every tote is tracked."""

from itertools import product

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

import rackzone as rz
from studies.aisles import reference
from studies.common import parser, save, show
from tests import naive
from tests.tote_aisle import Store

DEPTHS, FILLS, COLUMNS = (2, 3, 4, 6, 8), (0.2, 0.5, 0.7, 0.85, 0.95, 0.98), (200, 20)


def deep_aisle(depth: int, fill: float, **rack: object) -> rz.Scenario:
    return reference(depth=depth, fill=fill, **rack).with_values({"shuttle.depth_time": 1.0})


def tracked(aisle: rz.Scenario, cycles: int) -> tuple[float, float, float]:
    """Relocations per retrieval, and the mean and the variation of a dual cycle, without zones."""
    store, times = Store(aisle, rz.Layout(), seed=0), []
    for cycle in range(-aisle.rack.slots, cycles):
        if cycle == 0:
            store.relocations, times = 0, []
        tote = store.reserve(0)
        lane, column = store.promise(0), tote.lane.column
        times.append(naive.service_time(aisle, lane.column, column) + store.take(tote) + store.put(tote, lane))
        store.stored[0].append(tote)
    return store.relocations / cycles, float(np.mean(times)), float(np.std(times) / np.mean(times))


def main() -> None:
    flags, rows = parser("depth_error", __doc__).parse_args(), []
    for columns, depth, fill in [(20, 2, 0.5)] if flags.quick else product(COLUMNS, DEPTHS, FILLS):
        if fill <= deep_aisle(depth, 0.5, columns=columns).rack.fullest:
            aisle = deep_aisle(depth, fill, tiers=1, columns=columns)
            formula, (relocations, mean, _) = rz.evaluate(aisle), tracked(aisle, 2_000 if flags.quick else 150_000)
            errors = (formula.relocations / relocations - 1, formula.areas[0].service_time / mean - 1)
            rows.append((columns, depth, fill, *(100 * error for error in errors)))
    table = pd.DataFrame(rows, columns=["columns", "depth", "fill", "relocations_percent", "service_time_percent"])
    show(table)
    figure = Figure(figsize=(10, 4), layout="constrained")
    for ax, name in zip(figure.subplots(1, 2), table.columns[3:], strict=True):
        for depth, part in table[table["columns"] == table["columns"].max()].groupby("depth"):
            ax.plot(part["fill"], part[name], "-o", label=f"{depth}")
        ax.axhline(0, color="black", lw=0.8)
        ax.set(title=name.removesuffix("_percent").replace("_", " ").capitalize(), xlabel="Fill", ylabel="Error (%)")
    ax.legend(title="Depth")
    save(flags.out, "depth_error", table, figure)


if __name__ == "__main__":
    main()

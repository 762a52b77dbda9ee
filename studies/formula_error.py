"""Where the paper's formula can be trusted: its error against a simulation of each lift policy."""

from dataclasses import replace

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

import rackzone as rz
from rackzone.policies import POLICIES
from studies.aisles import random_aisle, random_hardware, random_rectangles
from studies.common import parser, save, show

SEED = 2026
ERRORS = {
    "formula_turn_away": "Formula against turn-away",
    "formula_wait": "Formula against wait",
    "formula_reroute": "Formula against reroute",
}


def measure(aisle: rz.Scenario, kind: str, layout: rz.Layout, cycles: int) -> dict[str, object]:
    formula = rz.evaluate(replace(aisle, controller=None), layout)
    turn_away, wait, reroute = (rz.simulate(aisle, layout, lift_policy=p, cycles=cycles).throughput for p in POLICIES)
    ratios = [formula.throughput / simulated for simulated in (turn_away, wait, reroute)]
    return {
        "tiers": aisle.rack.tiers,
        "columns": aisle.rack.columns,
        "buffer_places": aisle.rack.buffer_places,
        "open_totes": aisle.open_totes,
        "depth": aisle.rack.depth,
        "lift_totes": aisle.lift.totes,
        "layout": kind,
        "highest_load": max(area.utilisation for area in formula.areas),
        "refused_percent": 100 * (1 - formula.throughput / formula.lift_ceiling),
        **{name: 100 * (ratio - 1) for name, ratio in zip(ERRORS, ratios, strict=True)},
    }


def summary(table: pd.DataFrame, by: pd.Series) -> pd.DataFrame:
    """The median and the largest size of each error, in per cent."""
    sizes = table[list(ERRORS)].abs().groupby(by, observed=True)
    cells = sizes.median().map("{:.1f}".format) + " / " + sizes.max().map("{:.1f}".format)
    return cells.assign(layouts=sizes.size()).reset_index()


def main() -> None:
    flags = parser("formula_error", __doc__).parse_args()
    random, rows = np.random.default_rng(SEED), []
    for number in range(2 if flags.quick else 300):
        aisle = random_hardware(random, random_aisle(random)) if number % 2 else random_aisle(random)
        layouts = {
            "unzoned": rz.Layout(),
            "optimised": rz.optimize(aisle.with_values({"rack.zones_from": "io"}), simulate=False, trials=1).layout,
            "random": rz.Layout(random_rectangles(random, aisle.rack, 3, 1)[0]),
        }
        limit = {"controller.lift_policy": "reroute", "controller.open_totes": round(5 * 40 ** random.random())}
        aisle = aisle.with_values(limit | {"rack.zones_from": "io"})
        rows += [measure(aisle, *layout, 20_000 if flags.quick else 200_000) for layout in layouts.items()]
    table = pd.DataFrame(rows)
    print("Size of the error in per cent, median / largest\n")
    refused = pd.cut(table["refused_percent"], [-1, 1, 5, 15, 100], labels=["to 1%", "1-5%", "5-15%", "over 15%"])
    open_totes = pd.cut(table["open_totes"], [0, 19, 59, 200], labels=["5-19", "20-59", "60-200"])
    columns = (table[name] for name in ("layout", "buffer_places", "depth", "lift_totes"))
    for by in (pd.Series("all", table.index, name="of"), *columns, refused, open_totes):
        show(summary(table, by))

    figure = Figure(figsize=(12, 4), layout="constrained")
    axes = figure.subplots(1, 3)
    for ax, (name, title) in zip(axes, ERRORS.items(), strict=True):
        counted = name.endswith("reroute")
        for (kind, part), marker in zip(table.groupby("layout"), "o^s", strict=True):
            across = part["open_totes" if counted else "refused_percent"]
            ax.scatter(across, part[name], s=9, marker=marker, alpha=0.6, label=kind)
        ax.axhline(0, color="black", lw=0.8)
        ax.set(title=title, xlabel="Totes refused, by the formula (%)", ylabel="Error (%)")
        if counted:
            ax.set(xlabel="Open totes", xscale="log", xticks=[5, 20, 50, 200], xticklabels=["5", "20", "50", "200"])
    axes[1].legend(title="Layout")
    save(flags.out, "formula_error", table, figure)


if __name__ == "__main__":
    main()

"""Where the paper's formula can be trusted: its error against both lift policies, and that of our wait screen."""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

import rackzone as rz
from rackzone.model.tables import build_aisle
from rackzone.policies import POLICIES
from rackzone.search.pool import Pool
from rackzone.search.space import build_space
from studies.aisles import random_aisle, random_rectangles
from studies.common import parser, save, show

SEED = 2026  # not the one that the screen's two terms were fitted on
ERRORS = {
    "formula_turn_away": "Formula against turn-away",
    "formula_wait": "Formula against wait",
    "screen_wait": "Wait screen against wait",
}


def measure(aisle: rz.Scenario, kind: str, layout: rz.Layout, cycles: int) -> dict[str, object]:
    formula = rz.evaluate(aisle, layout)
    turn_away, wait = (
        rz.simulate(aisle, layout, lift_policy=policy, cycles=cycles).throughput for policy in ("turn-away", "wait")
    )
    chain = np.array([(*rectangle, 0) for rectangle in layout.rectangles], dtype=np.int64).reshape(-1, 3)
    screen = Pool(build_aisle(aisle), build_space(aisle), POLICIES["wait"]).score(chain)
    ratios = (formula.throughput / turn_away, formula.throughput / wait, screen / wait)
    return {
        "tiers": aisle.rack.tiers,
        "columns": aisle.rack.columns,
        "buffer_places": aisle.rack.buffer_places,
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
    for _ in range(3 if flags.quick else 300):
        aisle = random_aisle(random)
        layouts = {
            "unzoned": rz.Layout(),
            "optimised": rz.optimize(aisle, simulate=False, trials=1).layout,
            "random": rz.Layout(random_rectangles(random, aisle.rack, 3, 1)[0]),
        }
        rows += [measure(aisle, *layout, 20_000 if flags.quick else 500_000) for layout in layouts.items()]
    table = pd.DataFrame(rows)
    print("Size of the error in per cent, median / largest\n")
    refused = pd.cut(table["refused_percent"], [-1, 1, 5, 15, 100], labels=["to 1%", "1-5%", "5-15%", "over 15%"])
    for by in (pd.Series("all", table.index, name="of"), table["layout"], table["buffer_places"], refused):
        show(summary(table, by))

    figure = Figure(figsize=(12, 4), layout="constrained")
    for ax, (name, title) in zip(figure.subplots(1, 3), ERRORS.items(), strict=True):
        for (kind, part), marker in zip(table.groupby("layout"), "o^s", strict=True):
            ax.scatter(part["refused_percent"], part[name], s=9, marker=marker, alpha=0.6, label=kind)
        ax.axhline(0, color="black", lw=0.8)
        ax.set(title=title, xlabel="Totes refused, by the formula (%)", ylabel="Error (%)")
    figure.legend(*ax.get_legend_handles_labels(), title="Layout", loc="outside right upper")
    save(flags.out, "formula_error", table, figure)


if __name__ == "__main__":
    main()

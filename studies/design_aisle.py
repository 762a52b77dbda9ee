"""For a required capacity and throughput: the trade-off between aisles, tiers and columns, zoned and unzoned.

An aisle costs two lifts and a tier costs a shuttle. Orders are taken to spread evenly over the aisles.
"""

import math
from dataclasses import replace
from pathlib import Path

import pandas as pd
from matplotlib.figure import Figure

import rackzone as rz
from studies.aisles import reference
from studies.common import parser, save, show

MOST_COLUMNS = 20_000


def designs(base: rz.Scenario, slots: int, aisles: int, most_tiers: int, policy: str) -> pd.DataFrame:
    """Each height, with the shortest rack that holds the slots. Throughput is the whole warehouse's."""
    rows = []
    for tiers in range(1, most_tiers + 1):
        columns = math.ceil(slots / (2 * aisles * tiers))
        if columns <= MOST_COLUMNS:
            aisle = replace(base, layout=None).with_values({"rack.tiers": tiers, "rack.columns": columns})
            found = rz.optimize(aisle, range(1, 4), lift_policy=policy, simulate=policy == "wait", trials=4)
            row = {"aisles": aisles, "tiers": tiers, "columns": columns, "shuttles": aisles * tiers}
            figures = {"unzoned": aisles * found.unzoned_throughput, "zoned": aisles * found.throughput}
            rows.append(row | figures | {"rectangles": str(found.layout)})
    return pd.DataFrame(rows)


def main() -> None:
    flags = parser("design_aisle", __doc__)
    flags.add_argument("--scenario", type=Path, help="for the drives, pitches and demand; the paper's by default")
    flags.add_argument("--slots", type=int, default=48_000, help="the capacity required")
    flags.add_argument("--throughput", type=float, default=2_000, help="the totes/h required")
    flags.add_argument("--lift-policy", choices=["turn-away", "wait"], default="turn-away")
    flags.add_argument("--most-aisles", type=int, default=6)
    flags.add_argument("--most-tiers", type=int, default=40)
    given = flags.parse_args()
    most_aisles, most_tiers = (2, 3) if given.quick else (given.most_aisles, given.most_tiers)
    if min(given.slots, given.throughput, most_aisles, most_tiers) <= 0:
        flags.error("--slots, --throughput, --most-aisles and --most-tiers must be above 0")
    if given.slots > 2 * most_aisles * most_tiers * MOST_COLUMNS:
        flags.error("no rack holds that many --slots; allow more aisles or tiers")
    try:
        base = rz.load_scenario(given.scenario) if given.scenario else reference()
        parts = [designs(base, given.slots, n, most_tiers, given.lift_policy) for n in range(1, most_aisles + 1)]
    except rz.InputError as error:
        flags.error(str(error))
    table = pd.concat(parts, ignore_index=True)

    figure = Figure(figsize=(10, 4.5), layout="constrained")
    for ax, kind in zip(figure.subplots(1, 2, sharey=True), ("unzoned", "zoned"), strict=True):
        table[f"{kind}_suffices"] = table[kind] >= given.throughput
        fewest = table[table[f"{kind}_suffices"]].groupby("aisles").head(1)
        print(f"{kind.capitalize()}: the fewest shuttles that give {given.throughput:,.0f} totes/h")
        if fewest.empty:
            print("No design does. Allow more aisles or tiers.\n")
        else:
            show(fewest[["aisles", "tiers", "columns", "shuttles", kind, *["rectangles"] * (kind == "zoned")]], 0)
        for aisles, part in table.groupby("aisles"):
            ax.plot(part["shuttles"], part[kind], label=f"{aisles}")
        ax.plot(fewest["shuttles"], fewest[kind], "o", color="black")
        ax.axhline(given.throughput, color="black", linestyle="--", lw=0.8)
        ax.set(title=f"{given.slots:,} slots, {kind}, {given.lift_policy}", xlabel="Shuttles", ylabel="Totes/h")
    ax.legend(title="Aisles", loc="upper left", bbox_to_anchor=(1, 1))
    save(given.out, "design_aisle", table, figure)


if __name__ == "__main__":
    main()

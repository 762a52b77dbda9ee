"""For a required capacity and throughput: aisles and tiers against deeper lanes, two-tote lifts and zoning.

An aisle costs two lifts and a tier costs a shuttle. Orders are taken to spread evenly over the aisles.
"""

import math
from dataclasses import replace
from itertools import product
from pathlib import Path

import pandas as pd
from matplotlib.figure import Figure

import rackzone as rz
from rackzone.model.tables import build_aisle
from rackzone.policies import POLICIES
from rackzone.policies.policy import Policy
from rackzone.search.pool import Pool
from rackzone.search.space import build_space
from rackzone.values.rack import MAX_COLUMNS
from studies.aisles import reference
from studies.common import parser, save, show

ZONINGS = {"unzoned": 1, "zoned": 3}  # the most zones
NEAR = 0.97  # of the throughput required: a rack whose estimate is lower is not worth a search


def rack_for(base: rz.Scenario, slots: int, aisles: int, tiers: int, depth: int) -> rz.Scenario | None:
    """The shortest rack of whole bays that holds the slots, or None if that is too long."""
    bay = base.rack.bay_columns
    columns = bay * math.ceil(slots / (2 * depth * aisles * tiers * bay))
    values = {"rack.aisles": aisles, "rack.tiers": tiers, "rack.columns": columns, "rack.depth": depth}
    return base.with_values(values | {"rack.buffer_places": max(base.rack.buffers)}) if columns <= MAX_COLUMNS else None


def estimate(rack: rz.Scenario, policy: Policy, most_zones: int) -> float:
    """All aisles' totes/h by the policy's screen, for quickly polished rectangles."""
    pool = Pool(build_aisle(rack), build_space(rack), policy)
    for zones in range(2, most_zones + 1):
        pool.split_best(zones, 4)
    return rack.rack.aisles * max(pool.score(chain) for n in range(1, most_zones + 1) for chain in pool.best(n))


def lowest_that_suffices(racks: list[rz.Scenario], policy: Policy, most_zones: int, required: float) -> dict:
    """The first of these racks to give the totes/h required, as `optimize` quotes them. Empty if none does."""
    for rack in (rack for rack in racks if estimate(rack, policy, most_zones) >= NEAR * required):
        found = rz.optimize(rack, range(1, most_zones + 1), simulate=policy.simulated, trials=2, prove=False)
        if found.system_throughput >= required:
            size = {"tiers": rack.rack.tiers, "columns": rack.rack.columns}
            figures = {"shuttles": rack.rack.aisles * rack.rack.tiers, "throughput": found.system_throughput}
            return size | figures | {"rectangles": str(found.layout)}
    return {}


def plot(table: pd.DataFrame, title: str) -> Figure:
    figure = Figure(figsize=(10, 4.2), layout="constrained")
    for ax, zoning in zip(figure.subplots(1, 2, sharex=True, sharey=True), ZONINGS, strict=True):
        for (depth, totes), part in table[table["zoning"] == zoning].groupby(["depth", "lift_totes"]):
            style = {"color": f"C{depth - 1}", "linestyle": "-" if totes == 1 else "--", "marker": "os"[totes - 1]}
            ax.plot(part["aisles"], part["shuttles"], label=f"{depth} deep, {totes}-tote lifts", **style)
        ax.set(title=zoning.capitalize(), xlabel="Aisles", ylabel="Fewest shuttles", xticks=table["aisles"].unique())
    ax.legend(loc="upper left", bbox_to_anchor=(1, 1), frameon=False)
    figure.suptitle(title)
    return figure


def main() -> None:
    flags = parser("design_aisle", __doc__)
    flags.add_argument("--scenario", type=Path, help="for the drives, pitches and demand; the paper's by default")
    flags.add_argument("--slots", type=int, default=48_000, help="the capacity required")
    flags.add_argument("--throughput", type=float, default=2_000, help="the totes/h required")
    flags.add_argument("--lift-policy", type=str.lower, choices=POLICIES, help="the scenario's, or else the paper's")
    flags.add_argument("--open-totes", type=int, help="in one aisle")
    flags.add_argument("--depths", type=int, nargs="+", default=[1, 2, 3])
    flags.add_argument("--depth-time", type=float, help="s for each place deeper; the scenario's, or else 1")
    flags.add_argument("--most-aisles", type=int, default=6)
    flags.add_argument("--most-tiers", type=int, default=40)
    given = flags.parse_args()
    if min(given.slots, given.throughput, given.most_aisles, given.most_tiers, *given.depths) <= 0:
        flags.error("--slots, --throughput, --depths, --most-aisles and --most-tiers must be above 0")
    counts, rows = range(1, given.most_aisles + 1), []
    try:
        base = replace(rz.load_scenario(given.scenario) if given.scenario else reference(), layout=None)
        base, name = base.under(given.lift_policy, given.open_totes)
        depth_time = (base.shuttle.depth_time or 1.0) if given.depth_time is None else given.depth_time
        base = base.with_values({"controller.lift_policy": name, "shuttle.depth_time": depth_time})
        choices = product(given.depths, (1, 2), counts) if not given.quick else [(2, 2, counts[-1])]
        for depth, totes, aisles in choices:
            lifts = base.with_values({"lift.totes": totes})
            racks = [rack_for(lifts, given.slots, aisles, tiers + 1, depth) for tiers in range(given.most_tiers)]
            for zoning, most in ZONINGS.items():
                found = lowest_that_suffices(list(filter(None, racks)), POLICIES[name], most, given.throughput)
                rows.append({"zoning": zoning, "depth": depth, "lift_totes": totes, "aisles": aisles} | found)
    except rz.InputError as error:
        flags.error(str(error))
    table = pd.DataFrame([row for row in rows if "shuttles" in row])
    if table.empty:
        flags.exit(1, f"No design gives {given.throughput:,.0f} totes/h. Allow more aisles or tiers.\n")
    print(f"The fewest shuttles that give {given.throughput:,.0f} totes/h\n")
    show(table.sort_values(["zoning", "aisles"], kind="stable"), 0)
    save(
        given.out, "design_aisle", table, plot(table, f"{given.slots:,} slots, {given.throughput:,.0f} totes/h, {name}")
    )


if __name__ == "__main__":
    main()

"""Cut histories at a day, recommend from the lines before it, and score the zones on the period that follows."""

from collections import Counter
from dataclasses import replace

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

import rackzone as rz
from rackzone.advice.assignment import list_skus
from rackzone.search.settings import Settings, Work
from rackzone.search.throughputs import Throughputs
from studies.aisles import reference
from studies.common import parser, save, show
from studies.histories import HISTORIES

REROUTE = {"controller.lift_policy": "reroute", "controller.open_totes": 50}


def later_shares(result: rz.Result, later: list[str]) -> np.ndarray:
    """SKU by SKU. Each takes equal space, and what does not fit spills outward: listed ones by rank, then new ones."""
    listed, lines = list_skus(result.scenario, result.layout), Counter(later)
    homes = dict(zip(listed.ranking.skus, listed.zones.tolist(), strict=True))
    homes |= {sku: listed.new_sku_zone for sku in lines if sku not in homes}
    room = [zone.slots / result.scenario.rack.slots * len(homes) for zone in result.evaluation.zones]
    shares = np.zeros(len(room))
    for sku, zone in homes.items():
        while room[zone] < 0.5 and zone < len(room) - 1:
            zone += 1
        room[zone] -= 1
        shares[zone] += lines[sku] / len(later)
    return shares


def score(
    aisle: rz.Scenario, orders: rz.Orders, cut: int, review_days: int, upkeep: bool, zones: int = 4
) -> dict[str, float]:
    """`cut` counts days from the first. Gains are in per cent."""
    history = orders.history
    day = int(history.day.min()) + cut
    following = history.among((history.day >= day) & (history.day < day + review_days))
    later = np.repeat(orders.skus[following.sku], 1 if following.lines is None else following.lines.astype(int))
    scenario = replace(aisle, demand=orders._before(day)).reviewed(review_days if upkeep else None, None)
    result = rz.optimize(scenario, range(1, zones + 1), prove=False, simulate=aisle.controller is not None, trials=4)
    throughputs = Throughputs(scenario, Settings(lift_policy=result.lift_policy), Work(2))
    achieved = throughputs.of(result.layout, order_shares=later_shares(result, later.tolist()))
    gains = vars(result.expected) | {"on_past": result.gain}
    gains["achieved"] = achieved / throughputs.of(rz.Layout()) - 1
    found = {name: 100 * gains[name] for name in ("on_past", "gain", "low", "high", "achieved")}
    covered = gains["low"] <= gains["achieved"] <= gains["high"] or result.layout.zones == 1
    return found | {"zones": result.layout.zones, "covered": covered}


def made_up(name: str, seed: int) -> tuple[rz.Orders, list[int], int]:
    """The orders, three cuts at the start of a step, and the days between reviews."""
    make, review_days = HISTORIES[name]
    orders = rz.read_orders(make(np.random.default_rng(seed)))
    days = np.unique(orders.history.day - orders.history.day.min())
    last = np.searchsorted(days, days[-1] - review_days, side="right") - 1
    return orders, days[[int(last * share) for share in (0.6, 0.8, 1)]].tolist(), review_days


def plot(table: pd.DataFrame) -> Figure:
    figure = Figure(figsize=(6, 5), layout="constrained")
    axes = figure.subplots()
    for name, rows in table[table["upkeep"]].groupby("history"):
        axes.errorbar(rows["gain"], rows["achieved"], xerr=rows["high"] - rows["gain"], fmt="o", lw=0.6, label=name)
    axes.axline((0, 0), slope=1, color="grey", linestyle=":")
    axes.set(xlabel="Expected gain and its range (%)", ylabel="Achieved in the next period (%)")
    axes.legend()
    return figure


def main() -> None:
    flags = parser("next_period", __doc__)
    flags.add_argument("--orders", nargs=2, action="append", metavar=("FILE", "CUTS"), help="such as lines.csv 182,243")
    flags.add_argument("--seeds", type=int, default=3, help="of each made-up history, where no file is given")
    flags.add_argument("--formula", action="store_true", help="by the formula, not simulated under reroute")
    given = flags.parse_args()
    aisle = reference() if given.quick or given.formula else reference().with_values(REROUTE)
    if given.orders:
        cases = [(file, rz.read_orders(file), list(map(int, cuts.split(","))), 28) for file, cuts in given.orders]
    else:
        names, seeds = (["small shop"], 1) if given.quick else (HISTORIES, given.seeds)
        cases = [(name, *made_up(name, seed)) for name in names for seed in range(seeds)]
    table = pd.DataFrame(
        {"history": name, "upkeep": upkeep, "cut": cut, **score(aisle, orders, cut, review_days, upkeep)}
        for name, orders, cuts, review_days in cases
        for upkeep in (False, True)
        for cut in cuts[: 1 if given.quick else None]
    )
    show(table.drop(columns="cut").groupby(["history", "upkeep"], sort=False).mean().reset_index())
    save(given.out, "next_period", table, plot(table))


if __name__ == "__main__":
    main()

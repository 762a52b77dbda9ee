"""Score `reslot` tote by tote on the weeks that follow: against the plain rule, and over a run of monthly reviews."""

import tempfile
from collections import Counter
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

import rackzone as rz
from rackzone.search.settings import Settings, Work
from rackzone.search.throughputs import Throughputs
from rackzone.values.layout import zone_grid
from studies.aisles import reference
from studies.common import parser, save, show
from studies.histories import fashion, small_shop
from studies.next_period import REROUTE

TOTES, DAYS = 4, 28  # of each SKU; between reviews
CYCLES = 400_000
CODE = "{tier:02}-{column:03}-{side}"


class Warehouse:
    """A single-deep aisle that tracks every tote. It shares no code with what it scores but the throughput."""

    def __init__(self, aisle: rz.Scenario, skus: list[str], seed: int) -> None:
        self.aisle, self.random = aisle, np.random.default_rng(seed)
        self.zone_of = {
            CODE.format(tier=tier + 1, column=column + 1, side=side): int(zone)
            for (tier, column), zone in np.ndenumerate(zone_grid(aisle.rack.zone_ends(aisle.layout)))
            for side in "LR"
        }
        self.free = [[] for _ in range(aisle.layout.zones)]
        places = self.random.permutation(list(self.zone_of)).tolist()
        self.totes = {sku: [places.pop() for _ in range(TOTES)] for sku in skus}
        for place in places:
            self.free[self.zone_of[place]].append(place)

    def scenario(self, past: rz.Orders, folder: Path) -> rz.Scenario:
        """As a planner gets it: by exporting the lines and the stock."""
        rows = [(place, sku) for sku, places in self.totes.items() for place in places]
        pd.DataFrame(rows, columns=["location", "sku"]).to_csv(folder / "stock.csv", index=False)
        lines = pd.DataFrame({"sku": past.skus[past.history.sku], "date": pd.to_datetime(past.history.time, unit="s")})
        return replace(self.aisle, demand=rz.read_orders(lines, rz.OrderOptions(stock=folder / "stock.csv")))

    def move(self, sku: str, source: str, target: str) -> None:
        self.free[self.zone_of[target]].remove(target)
        self.free[self.zone_of[source]].append(source)
        self.totes[sku][self.totes[sku].index(source)] = target

    def plain_rule(self, homes: dict[str, int], moves: int, hot_too: bool) -> None:
        """The coldest totes of the hottest zone first, each to the outermost zone with room, up to its own.

        `homes` is by rank. With `hot_too`, the hottest totes move in whenever no cold one can leave.
        """
        totes = [(sku, n) for sku in homes for n in range(len(self.totes.get(sku, ())))]
        coldest_first = totes[::-1]

        def zone(tote: tuple[str, int]) -> int:
            return self.zone_of[self.totes[tote[0]][tote[1]]]

        def try_move(tote: tuple[str, int], targets: range) -> bool:
            target = next((each for each in targets if self.free[each]), None)
            if target is not None:
                self.move(tote[0], self.totes[tote[0]][tote[1]], self.free[target][-1])
            return target is not None

        while moves:
            before = moves
            for tote in sorted(coldest_first, key=zone):
                moves -= moves > 0 and try_move(tote, range(homes[tote[0]], zone(tote), -1))
            for tote in totes if hot_too else ():
                moves -= moves > 0 and try_move(tote, range(homes[tote[0]], zone(tote)))
            if moves == before:
                return

    def pick(self, skus: list[str], homes: dict[str, int], new_zone: int) -> tuple[np.ndarray, np.ndarray]:
        """The zones' shares of the retrievals and storages, and their mean fills. New SKUs come in as there is room."""
        zones = len(self.free)
        lines, free = np.zeros(zones), np.zeros(zones)

        def store(sku: str) -> str | None:
            home = homes.get(sku, new_zone)
            room = next((self.free[z] for z in (*range(home, zones), *reversed(range(home))) if self.free[z]), None)
            return room and room.pop(self.random.integers(len(room)))

        for number, sku in enumerate(skus):
            if not self.totes.get(sku):
                self.totes[sku] = list(filter(None, (store(sku) for _ in range(TOTES))))
            if not (places := self.totes[sku]):
                lines[-1] += 2
                continue
            tote = self.random.integers(len(places))
            lines[self.zone_of[places[tote]]] += 1
            self.free[self.zone_of[places[tote]]].append(places[tote])
            places[tote] = store(sku)
            lines[self.zone_of[places[tote]]] += 1
            if number % 100 == 0:
                free += list(map(len, self.free))
        sizes = np.bincount(list(self.zone_of.values()))
        return lines / lines.sum(), 1 - free / -(-len(skus) // 100) / sizes


def following(orders: rz.Orders, day: int) -> list[str]:
    history = orders.history.among((orders.history.day >= day) & (orders.history.day < day + DAYS))
    return orders.skus[history.sku[np.argsort(history.time, kind="stable")]].tolist()


def sku_zones(found: rz.Reslotting) -> tuple[dict[str, int], int]:
    listed = found._workings.listed
    return dict(zip(listed.ranking.skus.tolist(), listed.zones.tolist(), strict=True)), listed.new_sku_zone


def gains(found: rz.Reslotting, warehouse: Warehouse, later: list[str]) -> tuple[float, float]:
    """In per cent, week by week: from the zones' shares of the lines alone, and with the zones as full as they were.

    In the second, a tote waits for a free slot of a zone that is full to the brim.
    """
    throughputs = Throughputs(found.scenario, Settings(lift_policy=found.lift_policy, seed=1), Work(2), CYCLES)
    weeks = [warehouse.pick(week.tolist(), *sku_zones(found)) for week in np.array_split(later, DAYS // 7)]
    times = [
        [1 / throughputs.of(found.layout, None, shares, each) for each in (None, fills)] for shares, fills in weeks
    ]
    first, second = 100 * (1 / np.mean(times, axis=0) / throughputs.of(rz.Layout()) - 1)
    return first, second


def by_budget(aisle: rz.Scenario, orders: rz.Orders, day: int, budgets: list[int | None], folder: Path) -> pd.DataFrame:
    """The stock lies at random, and the moves are made at once."""
    past, later, rows = orders._before(day), following(orders, day), []
    skus = sorted(past.skus[past.lines > 0])
    scenario = Warehouse(aisle, skus, 0).scenario(past, folder)
    for budget in budgets:
        found = rz.reslot(scenario, moves=budget)
        ours, plain, hot_too = (Warehouse(aisle, skus, 0) for _ in range(3))
        for move in found.moves:
            ours.move(move.sku, move.source, move.target)
        homes = sku_zones(found)[0]
        plain.plain_rule(homes, len(found.moves), False)
        hot_too.plain_rule(homes, len(found.moves), True)
        row = {"budget": budget, "moves": len(found.moves), "predicted": 100 * found.gain}
        for name, warehouse in (("reslot", ours), ("plain", plain), ("hot_too", hot_too)):
            row[name], row[f"{name}_full"] = gains(found, warehouse, later)
        rows.append(row)
    return pd.DataFrame(rows)


def by_month(aisle: rz.Scenario, orders: rz.Orders, days: list[int], steady: bool, folder: Path) -> pd.DataFrame:
    """Each review's moves are made, and the next one starts from the stock that the picks leave."""
    first, rows, before = orders._before(days[0]), [], None
    warehouse = Warehouse(aisle, sorted(first.skus[first.lines > 0]), 0)
    for number, day in enumerate(days):
        scenario = warehouse.scenario(orders._before(day), folder)
        found = rz.reslot(scenario, previous=folder / f"{number - 1}" if steady and number else None)
        if steady:
            rz.export(found, folder / f"{number}")
        for move in found.moves:
            warehouse.move(move.sku, move.source, move.target)
        homes = sku_zones(found)[0]
        achieved = gains(found, warehouse, following(orders, day))
        if before:
            changed = Counter(homes.get(sku, zone) != zone for sku, zone in before.items())[True]
            row = {"previous": steady, "review": number, "changed": changed, "moves": len(found.moves)}
            row |= {"predicted": 100 * found.gain, "reslot": achieved[0], "reslot_full": achieved[1]}
            rows.append(row | {"told_of_last": found.promise and 100 * found.promise.delivered})
        before = homes
    return pd.DataFrame(rows)


def plot(table: pd.DataFrame) -> Figure:
    figure = Figure(figsize=(6, 4.5), layout="constrained")
    axes = figure.subplots()
    table.sort_values("moves").plot("moves", ["predicted", "reslot_full", "hot_too_full", "plain_full"], ax=axes)
    axes.set(xlabel="Moves", ylabel="Gain over no zoning in the next four weeks (%)")
    return figure


def main() -> None:
    flags = parser("monthly_review", __doc__)
    flags.add_argument("--orders", metavar="FILE", help="a year of dated lines; else a made-up one")
    flags.add_argument("--part", choices=["budgets", "months"], help="only one of the two")
    given = flags.parse_args()
    aisle = replace(
        reference(location_code=CODE).with_values(REROUTE), layout=rz.Layout([(76, 7), (147, 15), (200, 24)])
    )
    if given.quick:
        aisle = replace(reference(location_code=CODE, tiers=8, columns=45), layout=rz.Layout([(25, 3)]))
    orders = rz.read_orders(given.orders or (small_shop if given.quick else fashion)(np.random.default_rng(0)))
    start, end, tables = int(orders.history.day.min()), int(orders.history.day.max()), []
    with tempfile.TemporaryDirectory() as name:
        if given.part != "months":
            budgets = [20] if given.quick else [0, 30, 100, 300, 1000, 3000, 10_000, None]
            tables.append(by_budget(aisle, orders, start + 243, budgets, Path(name)))
            show(tables[-1], 1)
        if given.part != "budgets":
            days = list(range(start + 91, end - DAYS + 2, DAYS))[: 2 if given.quick else None]
            tables.append(pd.concat(by_month(aisle, orders, days, steady, Path(name)) for steady in (False, True)))
            show(tables[-1], 1)
            show(tables[-1].drop(columns=["review", "told_of_last"]).groupby("previous").mean().reset_index())
    table = pd.concat(tables).reindex(columns=[*dict.fromkeys([*pd.concat(tables), "hot_too_full", "plain_full"])])
    save(given.out, "monthly_review", table, plot(table[: len(tables[0])]))


if __name__ == "__main__":
    main()

"""`reslot` against `optimize` on the same orders, and against itself on ten times the slots, SKUs and lines."""

import tempfile
import time
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

import rackzone as rz
from benchmarks.timing import Row, ratio
from studies.aisles import reference
from studies.monthly_review import CODE, Warehouse
from studies.next_period import REROUTE


def site(tiers: int, columns: int, folder: Path) -> rz.Scenario:
    """Nine tenths full at random, with 15 lines a slot over 243 days."""
    random, slots = np.random.default_rng(0), 2 * tiers * columns
    zones = rz.Layout([(int(x * columns), int(y * tiers)) for x, y in ((0.38, 0.18), (0.74, 0.38), (1, 0.6))])
    aisle = replace(reference(location_code=CODE, tiers=tiers, columns=columns), layout=zones)
    skus, rates = np.char.add("S", np.arange(slots * 9 // 40).astype(str)), random.lognormal(0, 1.2, slots * 9 // 40)
    lines = pd.DataFrame({"sku": random.choice(skus, 15 * slots, p=rates / rates.sum())})
    lines["date"] = pd.to_datetime(20_000 + random.integers(243, size=len(lines)), unit="D")
    return Warehouse(aisle, skus.tolist(), 0).scenario(rz.read_orders(lines), folder).reviewed(28, None)


def cpu_seconds(job: Callable[..., object], scenario: rz.Scenario, repeats: int, **settings: object) -> float:
    """The least. Each run gets its own copy of the orders and the stock, so that none finds another's work cached."""
    orders, times = scenario.demand, []
    for _ in range(repeats):
        start = time.process_time()
        job(replace(scenario, demand=orders._changed(stock_list=replace(orders.stock_list))), jobs=1, **settings)
        times.append(time.process_time() - start)
    return min(times)


def run(quick: bool) -> list[Row]:
    rows, repeats, sizes = [], 1 if quick else 2, ((10, 40), (20, 200)) if quick else ((40, 200), (80, 1000))
    with tempfile.TemporaryDirectory() as folder:
        small, large = (site(*size, Path(folder)) for size in sizes)
    for name, values in [("no controller stated", {}), ("reroute", REROUTE)][: 1 if quick else None]:
        one, ten = (scenario.with_values(values) for scenario in (small, large))
        searching = cpu_seconds(rz.optimize, one, repeats, simulate=not quick)
        for moves in (None, 3_000):
            what, took = (
                f"{name}, {f'{moves:,}' if moves else 'repaying'} moves",
                cpu_seconds(rz.reslot, one, repeats, moves=moves),
            )
            tenfold = cpu_seconds(rz.reslot, ten, 1, moves=moves and 10 * moves)
            rows += [(f"{what}: time against `optimize`", ratio(took, searching))]
            rows += [("… ten times the slots and moves", ratio(tenfold, took))]
    return rows

"""`reslot` against `optimize` on the same orders, against itself on ten times the size, and against release 0.2."""

import shutil
import subprocess
import tempfile
import time
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

import rackzone as rz
from benchmarks.timing import Row, ratio
from benchmarks.versions import ROOT, Version
from studies.aisles import reference
from studies.monthly_review import CODE, Warehouse
from studies.next_period import REROUTE

RELEASE = "a496b81"  # 0.2.0
_LARGE_SITE = """
rack = {{ aisles = {aisles}, tiers = {tiers}, columns = {columns}, column_pitch = 0.5, tier_pitch = 0.6, \
buffer_places = 1, location_code = "{{aisle:02}}-{{tier:02}}-{{column:03}}-{{side}}" }}
lift = {{ speed = 4.0, acceleration = 5.0, transfer_time = 2.8 }}
shuttle = {{ speed = 2.0, acceleration = 2.0, transfer_time = 6.0 }}
upkeep = {{ review_days = 28 }}
layout = {{ rectangles = {zones} }}
demand = {{ orders = "orders.csv", stock = "stock.csv" }}
"""
# The peak is read from /proc, as getrusage would report the benchmark's own if that is higher.
_COMMAND = """
import atexit, re, sys, rackzone.cli
atexit.register(lambda: print(re.search(r"VmHWM:\\s*(\\d+)", open("/proc/self/status").read())[1]))
sys.argv = ["rackzone", *{arguments!r}.split()]
rackzone.cli.main()
"""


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


def write_large_site(folder: Path, aisles: int, tiers: int, columns: int, totes: int) -> None:
    """Totes at random, four to a SKU, and five lines a tote over 112 days."""
    random, shape = np.random.default_rng(0), (aisles, tiers, columns, 2)
    skus, rates = np.char.add("S", np.arange(totes // 4).astype(str)), random.lognormal(0, 1.2, totes // 4)
    slots = zip(*np.unravel_index(random.permutation(np.prod(shape))[:totes], shape), strict=True)
    codes = [f"{aisle + 1:02}-{tier + 1:02}-{column + 1:03}-{'LR'[side]}" for aisle, tier, column, side in slots]
    pd.DataFrame({"location": codes, "sku": skus.repeat(4)}).to_csv(folder / "stock.csv", index=False)
    days = pd.to_datetime(np.sort(20_000 + random.integers(112, size=5 * totes)), unit="D")
    lines = pd.DataFrame({"sku": random.choice(skus, 5 * totes, p=rates / rates.sum()), "date": days})
    lines.to_csv(folder / "orders.csv", index=False)
    zones = [[int(x * columns), int(y * tiers)] for x, y in ((0.38, 0.18), (0.74, 0.38), (1, 0.6))]
    (folder / "site.toml").write_text(_LARGE_SITE.format(aisles=aisles, tiers=tiers, columns=columns, zones=zones))


def against_the_release() -> list[Row]:
    """The whole command on 20 aisles and 300,000 totes. It needs Linux, and the release's commit in this checkout."""
    rows = []
    with tempfile.TemporaryDirectory() as scratch:
        ours, theirs = Version(ROOT, Path(scratch, "ours")), Version(Path(scratch, "source"), Path(scratch, "theirs"))
        subprocess.run(["git", "archive", "--output", Path(scratch, "source.zip"), RELEASE], cwd=ROOT, check=True)
        shutil.unpack_archive(Path(scratch, "source.zip"), theirs.source)
        ours.folder.mkdir()
        write_large_site(ours.folder, 20, 40, 210, 300_000)
        shutil.copytree(ours.folder, theirs.folder)
        for flags in ["", " --lift-policy reroute --open-totes 50 --moves 3000 --out results"]:
            command, turns = f"reslot site.toml{flags}", []
            for _ in range(3):  # the first turn compiles, and is not counted
                turns.append([_measure(version, command) for version in (ours, theirs)])
            (wall, cpu, peak), (their_wall, their_cpu, their_peak) = np.min(turns[1:], axis=0)
            times = f"{ratio(wall, their_wall)}; processor time {ratio(cpu, their_cpu)}"
            rows += [(f"`{command}`: time against release 0.2", times)]
            rows += [("… peak memory", f"{peak / their_peak:.2f}× ({peak:,.0f} MB against {their_peak:,.0f} MB)")]
    return rows


def _measure(version: Version, command: str) -> tuple[float, float, float]:
    """Wall and processor seconds, and the peak memory in MB."""
    times, printed = version.python("-c", _COMMAND.format(arguments=command))
    return *times, int(printed.split()[-1]) / 1024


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
    return rows if quick else rows + against_the_release()  # which compiles both versions' kernels

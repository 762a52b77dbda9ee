"""Reading and ranking a long order history, against a bare pandas.read_csv of the same file."""

import sys
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.timing import Row, in_new_process, ratio
from rackzone.advice.classification import classify
from rackzone.io.order_options import OrderOptions
from rackzone.io.orders import read_orders

SKUS = 50_000
BLOCK = 100_000
REPEATS = 3
FILTERED = OrderOptions(where=["Plant=North", "Movement type=261,601"], from_date="2025-02-01", issues="negative")


def write_history(path: Path, lines: int, prefix: str = "A-") -> None:
    """A year of skewed demand: about three lines an order, each order at its own second, 2% returns."""
    random = np.random.default_rng(0)
    ids = np.array([f"{prefix}{number:06}" for number in random.permutation(SKUS)])
    blocks = lines // BLOCK
    seconds = 365 * 86_400 // blocks
    with path.open("w", encoding="utf-8") as file:
        file.write("OrderNo,SKU,Quantity,Timestamp\n")
        for block in range(blocks):
            order = np.sort(random.integers(BLOCK // 3, size=BLOCK))
            second = block * seconds + np.sort(random.integers(seconds, size=BLOCK // 3))[order]
            columns = (
                10_000_000 + block * BLOCK + order,
                ids[(SKUS * random.random(BLOCK) ** 3).astype(int)],
                random.geometric(0.2, BLOCK) * np.where(random.random(BLOCK) < 0.02, -1, 1),
                np.datetime_as_string(np.datetime64("2025-01-01T00:00:00") + second),
            )
            rows = zip(*(column.tolist() for column in columns), strict=True)
            file.writelines(f"{number},{sku},{quantity},{stamp}\n" for number, sku, quantity, stamp in rows)


def write_ledger(path: Path, lines: int) -> None:
    """A year of movements at two sites, issues negative, with line numbers. The last 1% of rows come twice."""
    random = np.random.default_rng(0)
    ids = np.array([f"A-{number:06}" for number in random.permutation(SKUS)])
    with path.open("w", encoding="utf-8") as file:
        file.write("Document,Line,Posting Date,Plant,Movement type,Material,Quantity\n")
        for start in range(0, lines, BLOCK):
            row = np.arange(start, start + BLOCK)
            kind = random.choice([601, 261, 101, 311], BLOCK, p=[0.6, 0.2, 0.15, 0.05])
            columns = (
                4_900_000_000 + row // 4,
                1 + row % 4,
                np.datetime_as_string(np.datetime64("2025-01-01") + row * 365 // lines),
                random.choice(["North", "South"], BLOCK, p=[0.8, 0.2]),
                kind,
                ids[(SKUS * random.random(BLOCK) ** 3).astype(int)],
                random.geometric(0.2, BLOCK) * np.where(kind == 101, 6, -1),
            )
            rows = [",".join(cells) + "\n" for cells in zip(*(map(str, c.tolist()) for c in columns), strict=True)]
            file.writelines(rows)
        file.writelines(rows[-lines // 100 :])


def check_equal(path: Path, options: OrderOptions) -> None:
    """Lines per SKU, and those before the backtest's cut, are what plain pandas finds."""
    orders, table = read_orders(path, options), pd.read_csv(path, dtype={"SKU": str})
    if options.where:
        table = table.query("Plant == 'North' and `Movement type` in (261, 601) and `Posting Date` >= '2025-02-01'")
        table = table.drop_duplicates().rename(columns={"Material": "SKU", "Posting Date": "Timestamp"})
    else:
        table = table[table["Quantity"] > 0]
    so_far = table["Timestamp"].value_counts(sort=False).sort_index().cumsum()  # whole numbers, so a tie stays one
    earlier = table[table["Timestamp"] <= (10 * so_far - 7 * len(table)).abs().idxmin()]
    for ours, rows in ((orders.lines, table), (orders.earlier_lines, earlier)):
        theirs = rows["SKU"].value_counts().reindex(orders.skus, fill_value=0)
        if ours is None or theirs.sum() != len(rows) or not np.array_equal(ours, theirs):
            raise AssertionError("read_orders and pandas count different lines per SKU")


def read_and_classify(path: Path, options: OrderOptions) -> None:
    classify(read_orders(path, options))


def measure(job: Callable[..., object], *arguments: object) -> tuple[float, float, float]:
    """Seconds by the clock and of CPU time, without the imports, and the peak memory in bytes (NaN on Windows)."""
    start, used = time.perf_counter(), time.process_time()
    job(*arguments)
    seconds = time.perf_counter() - start, time.process_time() - used
    if sys.platform == "win32":
        return *seconds, float("nan")
    import resource

    return *seconds, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (1 if sys.platform == "darwin" else 1024)


def bare_read(path: Path) -> None:
    """Without pyarrow's arrays for text, which pandas takes where it can and which are slower to fill."""
    with pd.option_context("mode.string_storage", "python"):
        pd.read_csv(path)


def run(quick: bool) -> list[Row]:
    """Times are the best of a few alternating runs."""
    lines, rows = 500_000 if quick else 5_000_000, []
    kinds = (
        ("order lines", write_history, OrderOptions()),
        ("order lines with numeric ids", partial(write_history, prefix="7"), OrderOptions()),
        ("a ledger with three filters", write_ledger, FILTERED),
    )
    for kind, write, options in kinds:
        with tempfile.TemporaryDirectory() as folder:
            write(path := Path(folder, "orders.csv"), lines)
            in_new_process(check_equal, path, options)
            jobs = ((read_and_classify, path, options), (bare_read, path))
            runs = np.array([[in_new_process(measure, *job) for job in jobs] for _ in range(1 if quick else REPEATS)])
        (ours, bare), what = runs.min(axis=0), f"classify {kind}, {lines:,} rows"
        rows.append((f"{what}: time against pandas.read_csv", ratio(ours[0], bare[0])))
        rows.append((f"{what}: CPU time against pandas.read_csv", ratio(ours[1], bare[1])))
        rows.append((f"{what}: peak memory", f"{runs[:, 0, 2].max() / 1e9:.2f} GB"))
    return rows

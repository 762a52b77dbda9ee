"""Reading and ranking a long order history, against a bare pandas.read_csv of the same file."""

import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.timing import Row, in_new_process
from rackzone.advice.classification import classify
from rackzone.io.orders import read_orders

SKUS = 50_000
BLOCK = 100_000
REPEATS = 3


def write_history(path: Path, lines: int) -> None:
    """A year of skewed demand: about three lines an order, each order at its own second, 2% returns."""
    random = np.random.default_rng(0)
    ids = np.array([f"A-{number:06}" for number in random.permutation(SKUS)])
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


def check_equal(path: Path) -> None:
    """Lines per SKU, and those before the backtest's cut, are what plain pandas finds."""
    orders, table = read_orders(path), pd.read_csv(path)
    table = table[table["Quantity"] > 0]
    share = table["Timestamp"].value_counts(normalize=True, sort=False).sort_index().cumsum()
    earlier = table[table["Timestamp"] <= (share - 0.7).abs().idxmin()]
    for ours, rows in ((orders.lines, table), (orders.earlier_lines, earlier)):
        theirs = rows["SKU"].value_counts().reindex(orders.skus, fill_value=0)
        if ours is None or theirs.sum() != len(rows) or not np.array_equal(ours, theirs):
            raise AssertionError("read_orders and pandas count different lines per SKU")


def read_and_classify(path: Path) -> None:
    classify(read_orders(path))


def measure(job: Callable[[Path], object], path: Path) -> tuple[float, float]:
    """Seconds without the imports, and the whole process's peak memory in bytes (NaN on Windows)."""
    start = time.perf_counter()
    job(path)
    seconds = time.perf_counter() - start
    if sys.platform == "win32":
        return seconds, float("nan")
    import resource

    return seconds, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (1 if sys.platform == "darwin" else 1024)


def run(quick: bool) -> list[Row]:
    """Rows of what, measured and target. Times are the best of a few alternating runs."""
    lines = 1_000_000 if quick else 10_000_000
    with tempfile.TemporaryDirectory() as folder:
        short, long = Path(folder, "short.csv"), Path(folder, "long.csv")
        write_history(short, lines // 10)
        write_history(long, lines)
        in_new_process(check_equal, long)
        jobs = ((read_and_classify, long), (pd.read_csv, long), (read_and_classify, short))
        runs = np.array([[in_new_process(measure, *job) for job in jobs] for _ in range(1 if quick else REPEATS)])
    ours, bare, tenth = runs[:, :, 0].min(axis=0)
    peak = runs[:, 0, 1].max()
    return [
        (
            f"classify {lines:,} lines: time against pandas.read_csv",
            f"{ours / bare:.2f}× ({ours:.2f} s against {bare:.2f} s)",
            "at most 2×",
        ),
        (f"classify {lines:,} lines: peak memory", f"{peak / 1e9:.2f} GB", "under 1.5 GB"),
        (
            f"classify {lines:,} lines: time per line against {lines // 10:,}",
            f"{ours / tenth / 10:.2f}×",
            "about 1× or less",
        ),
    ]

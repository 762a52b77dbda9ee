"""Whole commands, cold and warm, against a process that only imports what they must; and studies on two cores."""

import os
import subprocess
import sys
import tempfile
import time
import uuid
from pathlib import Path

from benchmarks.timing import Row, ratio, speed_up

_FLOOR = ("-c", "import numba, optuna")


def _measure(arguments: tuple[str, ...], folder: str) -> tuple[float, float]:
    """Seconds, and peak memory in MB where the system tells it."""
    environment = os.environ | {"NUMBA_CACHE_DIR": os.path.join(folder, "cache")}
    start, quiet = time.perf_counter(), subprocess.DEVNULL
    with subprocess.Popen([sys.executable, *arguments], cwd=folder, env=environment, stdout=quiet, stderr=quiet) as run:
        peak = float("nan")
        if hasattr(os, "wait4"):
            _, run.returncode, usage = os.wait4(run.pid, 0)
            peak = usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)
    assert run.returncode == 0, arguments
    return time.perf_counter() - start, peak


def run(quick: bool) -> list[Row]:
    repeats, rows = 1 if quick else 3, []
    with tempfile.TemporaryDirectory() as folder:

        def rackzone(command: str, repeats: int = 1) -> tuple[float, float]:
            return min(_measure(("-m", "rackzone", *command.split()), folder) for _ in range(repeats))

        rackzone("init --with-orders")
        floor = min(_measure(_FLOOR, folder)[0] for _ in range(repeats + 1))
        orders = "optimize aisle.toml --orders synthetic_orders.csv --out results"
        warm = ["--help", "evaluate aisle.toml", "optimize aisle.toml --no-simulate", "optimize aisle.toml", orders]
        for command, cold in [("optimize aisle.toml", True), *((c, False) for c in warm[: 2 if quick else None])]:
            seconds, peak = rackzone(command, 1 if cold else repeats)
            what = f"`{command}`, {'cold' if cold else 'warm'}, time against importing numba and Optuna"
            target = "about 5 s" if command == "optimize aisle.toml" and not cold else "none"
            rows.append((what, f"{ratio(seconds, floor)}; peak {peak:.0f} MB", target))

        tiers = ",".join(map(str, range(10, 12 if quick else 50)))
        study = f"study aisle.toml --vary rack.tiers={tiers} --vary rack.columns=100,200,300"
        both = speed_up(lambda jobs: rackzone(f"{study} --jobs {jobs} --out {uuid.uuid4().hex}"), repeats)
        tables = {path.read_bytes() for path in Path(folder).glob("*/results.csv")}
        assert len(tables) == 1
    return [*rows, ("a study on two cores against one", both, "1.6×")]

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
_ORDERS = "--orders synthetic_orders.csv"
_WARM = (
    "--help",
    "evaluate aisle.toml",
    "optimize aisle.toml --no-simulate",
    "optimize aisle.toml",
    "optimize aisle.toml --lift-policy reroute --open-totes 50",
    f"optimize aisle.toml {_ORDERS} --no-simulate",
    f"optimize largest.toml {_ORDERS} --no-simulate",
    f"optimize aisle.toml {_ORDERS} --out results",
    f"optimize aisle.toml {_ORDERS} --out results --lift-policy reroute --open-totes 50",
    f"optimize largest.toml {_ORDERS} --timeout 5",
)


def measure(arguments: tuple[str, ...], folder: str) -> tuple[float, float]:
    """Seconds, and peak memory in MB where the system tells it. The kernels are cached in the folder."""
    environment = os.environ | {"NUMBA_CACHE_DIR": os.path.join(folder, "cache")}
    start, quiet = time.perf_counter(), subprocess.DEVNULL
    with subprocess.Popen([sys.executable, *arguments], cwd=folder, env=environment, stdout=quiet, stderr=quiet) as run:
        peak = float("nan")
        if hasattr(os, "wait4"):
            _, run.returncode, usage = os.wait4(run.pid, 0)
            peak = usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)
    assert run.returncode == 0, arguments
    return time.perf_counter() - start, peak


def write_examples(folder: str) -> None:
    """aisle.toml, the synthetic orders, and largest.toml with 1,000 tiers and 20,000 columns."""
    measure(("-m", "rackzone", "init", "--with-orders"), folder)
    text = Path(folder, "aisle.toml").read_text(encoding="utf-8")
    largest = text.replace("tiers = 40 ", "tiers = 1000 ").replace("columns = 200 ", "columns = 20000 ")
    Path(folder, "largest.toml").write_text(largest, encoding="utf-8")


def run(quick: bool) -> list[Row]:
    repeats, rows = 1 if quick else 2, []
    with tempfile.TemporaryDirectory() as folder:

        def rackzone(command: str, repeats: int = 1) -> tuple[float, float]:
            return min(measure(("-m", "rackzone", *command.split()), folder) for _ in range(repeats))

        write_examples(folder)
        floor = min(measure(_FLOOR, folder)[0] for _ in range(repeats + 1))
        for command, cold in [("optimize aisle.toml", True), *((c, False) for c in _WARM[: 2 if quick else None])]:
            seconds, peak = rackzone(command, 1 if cold else repeats)
            what = f"`{command}`, {'cold' if cold else 'warm'}, time against importing numba and Optuna"
            rows.append((what, f"{ratio(seconds, floor)}; peak {peak:.0f} MB"))

        tiers = ",".join(map(str, range(10, 11 if quick else 30)))
        study = f"study aisle.toml --vary rack.tiers={tiers} --vary rack.columns=100,200,300"
        both = speed_up(lambda jobs: rackzone(f"{study} --jobs {jobs} --out {uuid.uuid4().hex}"), 1)
        tables = {path.read_bytes() for path in Path(folder).glob("*/results.csv")}
        assert len(tables) == 1
    return [*rows, ("a study on two cores against one", both)]

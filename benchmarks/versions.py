"""This version's time against that of another one, which is installed beside it. The two take turns."""

import shutil
import sys
import tempfile
from pathlib import Path

from benchmarks.commands import measure, write_examples
from benchmarks.timing import Row, ratio

_ORDERS = "optimize aisle.toml --orders synthetic_orders.csv"
_REROUTE = " --lift-policy reroute --open-totes 50"
_COMMANDS = {  # ours, and theirs where it differs
    "optimize aisle.toml": None,
    f"optimize aisle.toml{_REROUTE}": "optimize aisle.toml",
    f"{_ORDERS} --out results": None,
    f"{_ORDERS} --out results{_REROUTE}": f"{_ORDERS} --out results",
    f"{_ORDERS} --no-simulate --zones 4 --gap 0": f"{_ORDERS} --no-simulate --zones 3",
    "optimize largest.toml --orders synthetic_orders.csv --no-simulate": None,
}
_CALLS = {  # and the layouts in one
    "rz.evaluate(aisle, layout).throughput": 1,
    "rz.evaluate_batch(aisle, chains, jobs=1)": 100_000,
}
_TIMING = """
import pathlib, timeit, numpy as np, rackzone as rz
aisle, layout = rz.load_scenario("aisle.toml", "synthetic_orders.csv"), rz.Layout([(115, 14), (160, 25)])
chains = np.sort(np.random.default_rng(0).integers(1, (199, 41), (100_000, 2, 2)), axis=1) + [(0, 0), (1, 0)]
pathlib.Path("seconds").write_text(str(min(timeit.repeat(lambda: {call}, number={number}, repeat=30)) / {number}))
"""


def run(python: str, quick: bool) -> list[Row]:
    with tempfile.TemporaryDirectory() as ours, tempfile.TemporaryDirectory() as theirs:
        sides = ((ours, sys.executable), (theirs, python))
        for side in sides:
            write_examples(*side)

        def command(text: str, folder: str, python: str) -> float:
            return measure(("-m", "rackzone", *text.split()), folder, python)[0]

        def cold(text: str, folder: str, python: str) -> float:
            shutil.rmtree(Path(folder, "cache"), ignore_errors=True)
            return command(text, folder, python)

        def call(text: str, folder: str, python: str) -> float:
            measure(("-c", _TIMING.format(call=text, number=1 + 100 // _CALLS[text])), folder, python)
            return float(Path(folder, "seconds").read_text()) / _CALLS[text]

        jobs = [(cold, "optimize aisle.toml", None), *((command, *pair) for pair in _COMMANDS.items())]
        rows = []
        for job, text, other in [*jobs, *((call, text, None) for text in _CALLS)]:
            turns = [(job(text, *sides[0]), job(other or text, *sides[1])) for _ in range(1 if quick else 3)]
            what = f"`{text}`{', cold' * (job is cold)}" + (f" against `{other}`" if other else "")
            rows.append((what, ratio(*map(min, zip(*turns, strict=True)))))
    return rows

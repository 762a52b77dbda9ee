"""This version's time against that of an earlier commit, on the same interpreter. The two take turns."""

import compileall
import os
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from benchmarks.timing import Row, ratio

ROOT = Path(__file__).parents[1]
NAMES = ("report", "reroute", "first", "calls", "tests")
_REPORT = "optimize aisle.toml --orders {orders} --out results"
_REROUTE = " --lift-policy reroute --open-totes 50"
_CALLS = {  # and the layouts in one
    "rz.evaluate_batch(aisle, layouts, jobs=1)": 100_000,
    "rz.evaluate(aisle, layout).throughput": 1,
}
_TIMING = """
import time, timeit, numpy as np, rackzone as rz
aisle, layout = rz.load_scenario("aisle.toml", {orders!r}), rz.Layout([(115, 14), (160, 25)])
layouts = np.sort(np.random.default_rng(0).integers(1, (199, 41), (100_000, 2, 2)), axis=1) + [(0, 0), (1, 0)]
print(min(timeit.repeat(lambda: {call}, timer=time.process_time, number={number}, repeat=100)) / {number})
"""


class Times(NamedTuple):
    wall: float  # s
    cpu: float  # s, with the processes that it started


class Version(NamedTuple):
    source: Path
    folder: Path  # for its inputs, results and kernels

    def python(self, *arguments: str, in_source: bool = False) -> tuple[Times, str]:
        places = {"PYTHONPATH": str(self.source / "src"), "NUMBA_CACHE_DIR": str(self.folder / "cache")}
        started, before = time.perf_counter(), os.times()
        done = subprocess.run(
            [sys.executable, *arguments],
            cwd=self.source if in_source else self.folder,
            env=os.environ | places,
            capture_output=True,
            text=True,
        )
        if done.returncode:
            raise SystemExit(f"{self.source}: {' '.join(arguments)} failed:\n{(done.stdout + done.stderr)[-2000:]}")
        return Times(time.perf_counter() - started, sum(os.times()[2:4]) - sum(before[2:4])), done.stdout

    def command(self, text: str, cold: bool = False) -> Times:
        for stale in ("results", "cache")[: 1 + cold]:
            shutil.rmtree(self.folder / stale, ignore_errors=True)
        return self.python("-m", "rackzone", *text.split())[0]

    def call(self, text: str, orders: str) -> Times:
        code = _TIMING.format(call=text, number=1 + 100 // _CALLS[text], orders=orders)
        return Times(*[float(self.python("-c", code)[1]) / _CALLS[text]] * 2)

    def tests(self, cold: bool) -> Times:
        if cold:
            shutil.rmtree(self.folder / "cache", ignore_errors=True)
        return self.python("-m", "pytest", "-n", "auto", "--dist", "worksteal", in_source=True)[0]


def run(commit: str, names: Sequence[str], scenario: Path | None, orders: Path | None, quick: bool) -> Iterator[Row]:
    """The scenario and the orders are the earlier version's examples, unless they are given."""
    with tempfile.TemporaryDirectory() as scratch:
        ours, theirs = Version(ROOT, Path(scratch, "ours")), Version(Path(scratch, "source"), Path(scratch, "theirs"))
        archive = Path(scratch, "source.zip")
        subprocess.run(["git", "archive", "--output", archive, commit], cwd=ROOT, check=True)
        shutil.unpack_archive(archive, theirs.source)
        examples = theirs.source / "src" / "rackzone" / "examples"
        orders = orders or examples / "synthetic_orders.csv"
        lines = "orders" + "".join(orders.suffixes)
        for version in (ours, theirs):
            compileall.compile_dir(version.source / "src", quiet=1)  # as installing does
            version.folder.mkdir()
            shutil.copy(scenario or examples / "aisle.toml", version.folder / "aisle.toml")
            shutil.copy(orders, version.folder / lines)
        report, turns = _REPORT.format(orders=lines), 1 if quick else 3

        def row(what: str, job: Callable[[Version], Times], turns: int = turns) -> Row:
            times = [(job(ours), job(theirs)) for _ in range(turns)]
            wall, cpu = ([min(turn[side][kind] for turn in times) for side in range(2)] for kind in range(2))
            return what, ratio(*wall) + (f"; processor time {ratio(*cpu)}" if cpu != wall else "")

        if "first" in names:
            for text in ("optimize aisle.toml", report):
                yield row(f"`{text}`, first run", lambda version, text=text: version.command(text, cold=True))
        if "report" in names:  # one turn more, which may compile
            yield row(f"`{report}`", lambda version: version.command(report), turns + 1)
        if "reroute" in names:
            commands = {ours: f"{report}{_REROUTE} --review-days 28", theirs: report + _REROUTE}
            what = f"`{commands[ours]}`, against the same without `--review-days`"
            yield row(what, lambda version: version.command(commands[version]), turns + 1)
        for text in _CALLS if "calls" in names else ():
            yield row(f"`{text}`, per layout", lambda version, text=text: version.call(text, lines))
        for cold in (True, False) if "tests" in names else ():
            yield row(f"`make test`{', first run' * cold}", lambda version, cold=cold: version.tests(cold), 1)

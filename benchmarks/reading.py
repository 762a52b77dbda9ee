"""Reading order files: the same lines in few files and in many, and five million lines against release 0.2.0."""

import os
import shutil
import subprocess
import sys
import tempfile
from itertools import pairwise
from pathlib import Path

import numpy as np

from benchmarks.classify import BLOCK, write_history, write_ledger
from benchmarks.timing import Row, ratio

ROOT = Path(__file__).parents[1]
RELEASE = "a496b81"
REPEATS = 3
LEDGER = "where=['Plant=North', 'Movement type=261,601'], from_date='2025-02-01', issues='negative'"
_TIMING = """
import sys, time, rackzone as rz
read, options = rz.read_orders, rz.OrderOptions({options})
wall, cpu = time.perf_counter(), time.process_time()
orders = read(sys.argv[1], options)
print(time.perf_counter() - wall, time.process_time() - cpu, orders.lines.sum(), len(orders.skus))
"""


def read_in_turns(jobs: list[tuple[Path, Path]], repeats: int, options: str = "") -> np.ndarray:
    """Each job's least seconds by the clock and of CPU time. A job is a source tree, and the file or folder to read."""

    def read(source: Path, orders: Path) -> list[float]:
        command = [sys.executable, "-c", _TIMING.format(options=options), str(orders)]
        paths = os.environ | {"PYTHONPATH": str(source / "src")}
        return list(map(float, subprocess.run(command, env=paths, stdout=subprocess.PIPE, check=True).stdout.split()))

    runs = np.array([[read(*job) for job in jobs] for _ in range(repeats)])
    if np.ptp(runs[:, :, 2:], axis=(0, 1)).any():
        raise AssertionError("the readings do not find the same lines and SKUs")
    return runs[:, :, :2].min(axis=0)


def split(whole: Path, files: int) -> Path:
    """A folder with the same rows in so many files, each with the headings."""
    heading, *rows = whole.read_text("utf-8").splitlines(keepends=True)
    (folder := whole.with_name(f"{files} files")).mkdir()
    for number, (start, end) in enumerate(pairwise(np.linspace(0, len(rows), files + 1, dtype=int))):
        (folder / f"{number}.csv").write_text(heading + "".join(rows[start:end]), "utf-8")
    return folder


def many_files(scratch: Path, quick: bool) -> list[Row]:
    """Time is linear in the number of files if a further file costs the same, however many there are."""
    lines, counts = (BLOCK, (10, 200, 800)) if quick else (5 * BLOCK, (365, 2190, 8760))
    write_history(whole := scratch / "short.csv", lines)
    seconds = read_in_turns([(ROOT, split(whole, files)) for files in counts], 1 if quick else REPEATS)[:, 0]
    early, late = np.maximum(np.diff(seconds) / np.diff(counts), 1e-9)
    few, some, many = (f"{files:,}" for files in counts)
    return [
        (f"read {lines:,} lines in {many} files, against {few} files", ratio(seconds[2], seconds[0])),
        (f"time per further file from {some} to {many}, against that from {few} to {some}", ratio(late, early)),
    ]


def against_release(scratch: Path, quick: bool) -> list[Row]:
    lines, archive = (2 if quick else 50) * BLOCK, scratch / "release.zip"
    what = f"read {lines:,} rows"
    if (
        not shutil.which("git")
        or subprocess.run(["git", "archive", "-o", archive, RELEASE, "src"], cwd=ROOT).returncode
    ):
        return [(f"{what}, against release 0.2.0", "not measured, as this checkout lacks its commit")]
    shutil.unpack_archive(archive, release := scratch / "release")
    subprocess.run([sys.executable, "-m", "compileall", "-q", release / "src", ROOT / "src"], check=True)
    rows = []
    for kind, write, options in (("order lines", write_history, ""), ("a filtered ledger", write_ledger, LEDGER)):
        write(path := scratch / "long.csv", lines)
        ours, theirs = read_in_turns([(ROOT, path), (release, path)], 1 if quick else REPEATS, options)
        rows.append((f"{what} of {kind}: time against release 0.2.0", ratio(ours[0], theirs[0])))
        rows.append((f"{what} of {kind}: CPU time against release 0.2.0", ratio(ours[1], theirs[1])))
    return rows


def run(quick: bool) -> list[Row]:
    """Times are the best of a few alternating runs, each in a new process and without the imports."""
    with tempfile.TemporaryDirectory() as scratch:
        return many_files(Path(scratch), quick) + against_release(Path(scratch), quick)

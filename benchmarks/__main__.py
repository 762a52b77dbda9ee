"""Print each figure as a ratio to a baseline from the same run: python -m benchmarks [--quick] [NAME ...]"""

import argparse
import os
import platform
from pathlib import Path

from benchmarks import versions
from benchmarks.timing import in_new_process, rows_of
from rackzone.runtime.threads import job_count

_SHARED = {"__init__", "__main__", "baselines", "timing", "versions"}  # every other module here is a benchmark
NAMES = tuple(sorted({path.stem for path in Path(__file__).parent.glob("*.py")} - _SHARED))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME", help=f"some of {', '.join(NAMES)}; all by default")
    parser.add_argument("--quick", action="store_true", help="check that they run; the figures mean little")
    against = parser.add_argument_group("against another version", f"NAME is then of {', '.join(versions.NAMES)}")
    against.add_argument("--against", metavar="COMMIT", help="instead, compare with the rackzone of this commit")
    against.add_argument("--scenario", type=Path, metavar="FILE", help="in place of the example's aisle")
    against.add_argument("--orders", type=Path, metavar="FILE", help="in place of the example's orders")
    given = parser.parse_args()
    known = versions.NAMES if given.against else NAMES
    if unknown := set(given.names) - set(known):
        parser.error(f"unknown: {', '.join(unknown)}")
    print(f"{job_count(None)} cores, {platform.machine()}, Python {platform.python_version()}\n")
    print("| what | measured |\n| --- | --- |")
    if given.against:
        rows = versions.run(given.against, given.names or known, given.scenario, given.orders, given.quick)
    else:
        os.environ["OPENBLAS_NUM_THREADS"] = "1"  # the baselines get one core, as we do
        rows = (row for name in given.names or known for row in in_new_process(rows_of, name, given.quick))
    for row in rows:
        print(f"| {' | '.join(row)} |", flush=True)


if __name__ == "__main__":
    main()

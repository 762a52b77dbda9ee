"""Print each figure as a ratio to a baseline from the same run: python -m benchmarks [--quick] [NAME ...]"""

import argparse
import os
import platform

from benchmarks import versions
from benchmarks.timing import in_new_process, rows_of
from rackzone.runtime.threads import job_count

NAMES = ("kernel", "search", "bound", "simulator", "forecast", "classify", "commands", "page")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME", help=f"some of {', '.join(NAMES)}; all by default")
    parser.add_argument("--quick", action="store_true", help="check that they run; the figures mean little")
    parser.add_argument("--against", metavar="PYTHON", help="instead, compare with the rackzone of this interpreter")
    arguments = parser.parse_args()
    if unknown := set(arguments.names) - set(NAMES):
        parser.error(f"unknown: {', '.join(unknown)}")
    os.environ["OPENBLAS_NUM_THREADS"] = "1"  # the baselines get one core, as we do
    print(f"{job_count(None)} cores, {platform.machine()}, Python {platform.python_version()}\n")
    print("| what | measured |\n| --- | --- |")
    groups = [(versions.run, arguments.against)] if arguments.against else []
    for function, subject in groups or [(rows_of, name) for name in arguments.names or NAMES]:
        for row in in_new_process(function, subject, arguments.quick):
            print(f"| {' | '.join(row)} |", flush=True)


if __name__ == "__main__":
    main()

"""Print each figure as a ratio to a baseline from the same run: python -m benchmarks [--quick] [NAME ...]"""

import argparse
import os
import platform

from benchmarks.timing import in_new_process, rows_of

NAMES = ("kernel", "simulator", "search", "classify", "commands", "page")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME", help=f"some of {', '.join(NAMES)}; all by default")
    parser.add_argument("--quick", action="store_true", help="check that they run; the figures mean little")
    arguments = parser.parse_args()
    if unknown := set(arguments.names) - set(NAMES):
        parser.error(f"unknown: {', '.join(unknown)}")
    os.environ["OPENBLAS_NUM_THREADS"] = "1"  # the baselines get one core, as we do
    print(f"{os.cpu_count()} cores, {platform.machine()}, Python {platform.python_version()}\n")
    print("| what | measured | target |\n| --- | --- | --- |")
    for name in arguments.names or NAMES:
        for row in in_new_process(rows_of, name, arguments.quick):
            print(f"| {' | '.join(row)} |", flush=True)


if __name__ == "__main__":
    main()

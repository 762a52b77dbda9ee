"""How every command ends: its files, its warnings, and its answer as text or JSON."""

import importlib
import threading
import time
from collections.abc import Callable, Collection
from pathlib import Path
from typing import Any

import rackzone as rz
from rackzone.cli.terminal import say, warn, write, write_json


def import_plotting_beside() -> None:
    """For a report to come, while the search's kernels leave the interpreter idle."""
    threading.Thread(target=importlib.import_module, args=("matplotlib.figure",)).start()


def present(
    found: Any, as_json: bool, view: Callable[[Any], None], out: Path | None = None, end: float | None = None
) -> None:
    try:  # files first, since a closed pipe ends the printing; and the answer even if they fail
        written = [] if out is None else rz.export(found, out, timeout=None if end is None else end - time.monotonic())
    finally:
        print_found(found, as_json, view)
    if written:
        say(f"Wrote {', '.join(path.name for path in written)} to {out}.")


def print_found(found: Any, as_json: bool, view: Callable[[Any], None], told: Collection[str] = ()) -> None:
    document = found.to_dict()
    doubts = found.scenario.warnings if hasattr(found, "scenario") else document["warnings"]
    warn(doubt for doubt in doubts if doubt not in told)  # about the input, so they stand above the answer
    if as_json:
        write_json(document)
    else:
        view(found)
    if document["notes"] and not as_json:
        write("\nHow the orders were read", "bold")
    for note in document["notes"]:
        write(note, stderr=as_json)
    warn(warning for warning in document["warnings"] if warning not in (*doubts, *told))

"""How every command ends: its files, its warnings, and its answer as text or JSON."""

import importlib
import threading
import time
from collections.abc import Callable, Collection, Mapping
from pathlib import Path
from typing import Any

import rackzone as rz
from rackzone.cli.terminal import say, warn, write, write_json


def import_plotting_beside() -> None:
    """Start importing matplotlib for the report now, as the interpreter is idle while the search's kernels run."""
    threading.Thread(target=importlib.import_module, args=("matplotlib.figure",)).start()


def present(
    found: Any,
    as_json: bool,
    view: Callable[[Any], None],
    out: Path | None = None,
    end: float | None = None,
    *,
    detail: bool = True,
    byline: Mapping[str, Any] | None = None,
) -> None:
    """Write the files into `out`, by the time `end` if one is given, and then print the answer with `view`.

    Without `detail`, the notes on how the input was read are left out. `byline` comes from `report_flags`.
    """
    try:  # files first, since a closed pipe ends the printing; and the answer even if they fail
        timeout = None if end is None else end - time.monotonic()
        written = [] if out is None else rz.export(found, out, timeout=timeout, **byline or {})
    finally:
        print_found(found, as_json, view, detail=detail)
    if written:
        say(f"Wrote {', '.join(path.name for path in written)} to {out}.")


def print_found(
    found: Any, as_json: bool, view: Callable[[Any], None], told: Collection[str] = (), detail: bool = True
) -> None:
    """Print the answer, with its notes and all its warnings but those already `told`."""
    # A search's JSON holds the backtest, which would be run for nothing if only the text is wanted.
    lazy = hasattr(type(found), "backtest") and not as_json
    document = {"notes": found.scenario.notes, "warnings": found.warnings} if lazy else found.to_dict()
    doubts = found.scenario.warnings if hasattr(found, "scenario") else document["warnings"]
    warn(doubt for doubt in doubts if doubt not in told)  # about the input, so they stand above the answer
    if as_json:
        write_json(document)
    else:
        view(found)
    notes = document["notes"] if detail or as_json else ()
    if notes and not as_json:
        write("\nHow the orders were read", "bold")
    for note in notes:
        write(note, stderr=as_json)
    warn(warning for warning in document["warnings"] if warning not in (*doubts, *told))

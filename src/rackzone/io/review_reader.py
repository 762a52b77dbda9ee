"""Read the folder of the last review, or a zip of it. Its lists count as they stand, also if somebody edited them."""

import io
import json
import math
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from rackzone.errors import InputError, located
from rackzone.forecast.timeline import lay_out_in_time
from rackzone.io.files import reading
from rackzone.io.history_file import HISTORY
from rackzone.io.own_files import MOVES, RESULT, SKUS, STOCK
from rackzone.io.result_files import NAME_THE_FOLDER, list_rows, read_files
from rackzone.messages import Message, flag
from rackzone.upkeep.last_review import Entry, LastReview, ListedMove
from rackzone.values.controller import PAPERS_POLICY
from rackzone.values.history import History
from rackzone.values.layout import Layout
from rackzone.values.rack import Rack

_READ = (RESULT, SKUS, STOCK, HISTORY)


def read_review(path: Path, rack: Rack) -> LastReview:
    """What the last run told the warehouse, and what it promised. Raises InputError if it is for another rack."""
    with reading(path):
        files = read_files(path, _READ)
        if missing := [name for name in (RESULT, SKUS) if name not in files]:
            raise InputError(Message(f"there is no {missing[0]}.", NAME_THE_FOLDER, flag("previous")))
        try:
            document = json.loads(files[RESULT])
            layout, names = Layout(boundaries=document["layout"]["boundaries"]), [z["name"] for z in document["zones"]]
            slots, new = sum(zone["slots"] for zone in document["zones"]), document.get("new_sku_zone") or names[-1]
            gain, new_zone = float((document.get("expected") or document)["gain"]), names.index(new)
            review_days = int(document.get("review_days", 0)) or None
        except (ValueError, LookupError, TypeError, AttributeError, RecursionError):
            problem = f"{RESULT} is no result as rackzone writes it."
            raise InputError(Message(problem, NAME_THE_FOLDER, flag("previous"))) from None
        if slots != rack.slots or len(layout.boundaries or ()) != rack.tiers:
            problem = f"it is for another rack, of {slots:,} slots on {len(layout.boundaries or ()):,} tiers."
            raise InputError(Message(problem, "Name this rack's last run, or leave it out.", flag("previous")))
        with located(SKUS):
            skus = dict(_entries(files[SKUS], names))
        with located(STOCK):
            stock = [(row["location"], row["sku"]) for _, row in list_rows(files.get(STOCK), "location", "sku")]
    return LastReview(
        layout=layout,
        skus=skus,
        new_sku_zone=new_zone,
        gain=gain,
        lift_policy=document.get("lift_policy", PAPERS_POLICY),
        open_totes=document.get("open_totes"),
        review_days=review_days,
        history_end=_history_end(files.get(HISTORY)),
        stock=stock,
        moves=read_moves(path),
        files=tuple(str(path / name) for name in (*files, MOVES)) if path.is_dir() else (str(path),),
    )


def read_moves(path: Path) -> tuple[ListedMove, ...]:
    """The move list of a review. Empty for any other folder of results."""
    with reading(path), located(MOVES):
        return tuple(_moves(read_files(path, [MOVES]).get(MOVES)))


def _entries(data: bytes, names: list[str]) -> Iterator[tuple[str, Entry]]:
    for number, row in list_rows(data, "sku", "zone"):
        if (zone := row["zone"].upper()) not in names:
            raise InputError(f"row {number:,}: there is no zone {row['zone']!r}. Use one of: {', '.join(names)}.")
        totes = max(round(_number(row.get("stock")) or 1), 1)
        yield row["sku"], Entry(names.index(zone), totes, _number(row.get("expected_lines")))


def _moves(data: bytes | None) -> Iterator[ListedMove]:
    for place, (_, row) in enumerate(list_rows(data, "sku", "from", "to"), 1):
        step = round(_number(row.get("step")) or place)
        yield ListedMove(step, row["sku"], row["from"], row["to"], row.get("tote_id", ""))


def _number(cell: Any) -> float | None:
    try:
        number = float(cell.replace(",", "."))
    except (AttributeError, ValueError):
        return None
    return number if math.isfinite(number) else None


def _history_end(data: bytes | None) -> int | None:
    """Where the forecast ended it, which is before any stray dates."""
    if data is None:
        return None
    import pyarrow as pa
    import pyarrow.parquet as pq

    try:
        column = pq.ParquetFile(io.BytesIO(data)).read(["time"])["time"]
        time = np.sort(column.cast(pa.timestamp("s")).cast(pa.int64()).to_numpy())
    except (pa.ArrowException, KeyError, OSError):
        return None
    if not len(time):
        return None
    return int(time[lay_out_in_time(History(np.zeros(len(time), np.int32), time), 1).starts[-1] - 1])

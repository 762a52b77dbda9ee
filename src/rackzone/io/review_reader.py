"""Read the folder of the last review, or a zip of it. Its lists count as they stand, also if somebody edited them."""

import csv
import io
import json
import math
import zipfile
import zlib
from collections.abc import Iterator
from pathlib import Path, PurePosixPath
from typing import Any

import numpy as np

from rackzone.errors import InputError, located
from rackzone.forecast.timeline import lay_out_in_time
from rackzone.io.files import marked_encoding, reading
from rackzone.io.history_file import HISTORY
from rackzone.io.own_files import MOVES, RESULT, SKUS, STOCK
from rackzone.io.sheets import from_text
from rackzone.messages import Message, flag
from rackzone.upkeep.last_review import Entry, LastReview, ListedMove
from rackzone.values.controller import PAPERS_POLICY
from rackzone.values.history import History
from rackzone.values.layout import Layout
from rackzone.values.rack import Rack

_READ = (RESULT, SKUS, STOCK, MOVES, HISTORY)
_MAX_BYTES = 2**30
_REMEDY = "Name the folder that the last run wrote from your orders."


def read_review(path: Path, rack: Rack) -> LastReview:
    """It must be for a rack of this size."""
    with reading(path):
        files = _files(path)
        if missing := [name for name in (RESULT, SKUS) if name not in files]:
            raise InputError(Message(f"there is no {missing[0]}.", _REMEDY, flag("previous")))
        try:
            document = json.loads(files[RESULT])
            layout, names = Layout(boundaries=document["layout"]["boundaries"]), [z["name"] for z in document["zones"]]
            slots, new = sum(zone["slots"] for zone in document["zones"]), document.get("new_sku_zone") or names[-1]
            gain, new_zone = float((document.get("expected") or document)["gain"]), names.index(new)
            review_days = int(document.get("review_days", 0)) or None
        except (ValueError, LookupError, TypeError, AttributeError, RecursionError):
            problem = f"{RESULT} is no result as rackzone writes it."
            raise InputError(Message(problem, _REMEDY, flag("previous"))) from None
        if slots != rack.slots or len(layout.boundaries or ()) != rack.tiers:
            problem = f"it is for another rack, of {slots:,} slots on {len(layout.boundaries or ()):,} tiers."
            raise InputError(Message(problem, "Name this rack's last run, or leave it out.", flag("previous")))
        with located(SKUS):
            skus = dict(_entries(files[SKUS], names))
        with located(STOCK):
            stock = [(row["location"], row["sku"]) for _, row in _rows(files.get(STOCK), "location", "sku")]
        with located(MOVES):
            moves = tuple(_moves(files.get(MOVES)))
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
        moves=moves,
        files=tuple(str(path / name) for name in files) if path.is_dir() else (str(path),),
    )


def _files(path: Path) -> dict[str, bytes]:
    if path.is_dir():
        return {name: (path / name).read_bytes() for name in _READ if (path / name).is_file()}
    try:
        with zipfile.ZipFile(path) as archive:
            members = {PurePosixPath(each.filename).name: each for each in archive.infolist()}
            small = [name for name in _READ if name in members and members[name].file_size <= _MAX_BYTES]
            return {name: archive.read(members[name]) for name in small}
    except FileNotFoundError:
        raise InputError(Message("there is no such folder.", _REMEDY, flag("previous"))) from None
    except (zipfile.BadZipFile, zlib.error, RuntimeError, EOFError):
        raise InputError(Message("this is neither a folder nor a zip of one.", _REMEDY, flag("previous"))) from None


def _rows(data: bytes | None, *needed: str) -> Iterator[tuple[int, dict[str, str]]]:
    """With their numbers. A spreadsheet may have saved them in its own encoding, and with its own separator."""
    if data is None:
        return
    try:
        text = data.decode(marked_encoding(data) or "utf-8-sig")
    except UnicodeDecodeError:
        raise InputError("it is not Unicode text any more. Save it as CSV UTF-8.") from None
    rows = csv.reader(io.StringIO(text, newline=""), delimiter=max(",;\t", key=text.partition("\n")[0].count))
    try:
        header = [heading.strip().lower() for heading in next(rows, [])]
        if lacking := [name for name in needed if name not in header]:
            raise InputError(f"there is no column '{lacking[0]}'. Use the list as rackzone wrote it.")
        for number, row in enumerate(rows, 2):
            if any(cells := [cell.strip() for cell in row]):
                yield number, dict.fromkeys(needed, "") | dict(zip(header, map(from_text, cells), strict=False))
    except csv.Error as error:
        raise InputError(
            f"row {rows.line_num:,} cannot be read ({error}). Use the list as rackzone wrote it."
        ) from None


def _entries(data: bytes, names: list[str]) -> Iterator[tuple[str, Entry]]:
    for number, row in _rows(data, "sku", "zone"):
        if (zone := row["zone"].upper()) not in names:
            raise InputError(f"row {number:,}: there is no zone {row['zone']!r}. Use one of: {', '.join(names)}.")
        totes = max(round(_number(row.get("stock")) or 1), 1)
        yield row["sku"], Entry(names.index(zone), totes, _number(row.get("expected_lines")))


def _moves(data: bytes | None) -> Iterator[ListedMove]:
    for place, (_, row) in enumerate(_rows(data, "sku", "from", "to"), 1):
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

"""Tell the files that an export wrote from those that somebody has edited since, and from others of the same name.

The report's last line records a digest of every file, so the record goes wherever the folder is copied.
"""

import hashlib
import json
import re
import zipfile
from collections.abc import Iterable
from enum import Enum
from pathlib import Path

from rackzone.io.history_file import HISTORY, OVERRIDES

RESULT, SCENARIO, REPORT = "result.json", "scenario.toml", "report.html"
SLOTS, SKUS, MOVES, CHANGES, STOCK = "slots.csv", "skus.csv", "moves.csv", "changes.csv", "stock_after.csv"
LOCATIONS, DESIGNS = "locations_used.csv", "designs.csv"

# A list that has lost one of these headings is no longer that list.
_HEADINGS = {
    SLOTS: {"tier", "column", "zone"},
    SKUS: {"sku", "zone"},
    MOVES: {"sku", "from", "to"},
    CHANGES: {"sku", "new_zone"},
    STOCK: {"sku", "location"},
    OVERRIDES: {"sku"},
    DESIGNS: {"offer", "aisles", "tiers"},
    LOCATIONS: {"location", "tier", "column"},
}
_WORKBOOKS = [name.replace(".csv", ".xlsx") for name in _HEADINGS if name not in (OVERRIDES, LOCATIONS)]
FILES = (RESULT, SCENARIO, HISTORY, *_HEADINGS, *_WORKBOOKS, REPORT)
_RESULT_KEYS = (
    {"format", "layout", "unzoned_throughput", "zones"},
    {"format", "layout", "median_wait"},
    {"format", "best", "by_offer", "front"},
    {"format", "predicted", "explanations"},
)
_MARKS = {
    REPORT: re.compile(rb'<footer>rackzone \d|<meta name="generator" content="rackzone'),
    SCENARIO: re.compile(rb"# The aisle (and layout that the lists|with the layout that rackzone)|\[shuttle]"),
    HISTORY: re.compile(rb"\APAR1"),
}
_RECORD = re.compile(rb"<!-- SHA-256 of the files as rackzone wrote them: (\{[^<>]*}) -->\n")
_MAX_BYTES = 2**26


class Standing(Enum):
    """Whose a file is. The value is what the name of its copy says, where one is kept."""

    OURS = "ours"
    EDITED = "edited"
    UNSURE = "earlier"  # of an export that left no record
    FOREIGN = "foreign"


def holds_results(folder: Path) -> bool:
    """Whether an earlier export is there."""
    return _is_kind(folder / RESULT)


def standings(folder: Path) -> dict[str, Standing]:
    """The standing of each file in the folder that has the name of an exported one."""
    record, earlier = _read_record(folder / REPORT), holds_results(folder)

    def standing(path: Path) -> Standing:
        if not earlier or not path.is_file():
            return Standing.FOREIGN
        if path.name in record and record[path.name] == _digest(path):
            return Standing.OURS
        if not _is_kind(path) or (record and path.name not in record):
            return Standing.FOREIGN
        if record:
            return Standing.EDITED
        return Standing.OURS if path.name in (RESULT, REPORT) else Standing.UNSURE

    return {name: standing(path) for name in FILES if (path := folder / name).exists() or path.is_symlink()}


def add_record(report: Path, others: Iterable[Path]) -> None:
    """End the report with the digests of itself and of the other files."""
    digests = json.dumps({path.name: _digest(path) for path in (*others, report)})
    with report.open("ab") as file:
        file.write(f"<!-- SHA-256 of the files as rackzone wrote them: {digests} -->\n".encode())


def name_for_copy(path: Path, standing: Standing) -> str:
    """The name under which a file is kept: skus.edited.csv, say, or skus.edited-2.csv if that is taken."""
    number, copy = 1, path.with_suffix(f".{standing.value}{path.suffix}")
    while copy.exists() or copy.is_symlink():
        number += 1
        copy = path.with_suffix(f".{standing.value}-{number}{path.suffix}")
    return copy.name


def _digest(path: Path) -> str | None:
    try:
        if path.name == REPORT:
            return hashlib.sha256(_RECORD.sub(b"", _head(path))).hexdigest()
        with path.open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()
    except OSError:
        return None


def _read_record(report: Path) -> dict[str, str]:
    try:
        found = _RECORD.findall(_head(report)) if report.is_file() else []
        return dict(json.loads(found[-1])) if found else {}
    except (OSError, ValueError, RecursionError):
        return {}


def _head(path: Path, size: int = _MAX_BYTES) -> bytes:
    with path.open("rb") as file:
        return file.read(size)


def _is_kind(path: Path) -> bool:
    """Whether this is what an export writes under that name, even if it was changed and saved by another program."""
    try:
        if not path.is_file():
            return False
        if path.suffix == ".xlsx":
            return zipfile.is_zipfile(path)
        if path.suffix == ".csv":
            header = _head(path, 4096).replace(b"\0", b"").partition(b"\n")[0].decode("ascii", "ignore")
            return _HEADINGS[path.name] <= set(re.findall(r"\w+", header.lower()))
        if path.name in _MARKS:
            return bool(_MARKS[path.name].search(_head(path)))
        document = json.loads(_head(path))
        return isinstance(document, dict) and any(document.keys() >= keys for keys in _RESULT_KEYS)
    except (OSError, ValueError, RecursionError):
        return False

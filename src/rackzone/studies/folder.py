"""A study's output folder: what it was run on, its journal and its table."""

import json
from collections.abc import Iterable
from dataclasses import asdict
from pathlib import Path
from typing import Any

from rackzone import __version__
from rackzone.errors import InputError
from rackzone.io.files import check_writable, reading, text_writer, write_together
from rackzone.io.sheets import write_csv
from rackzone.search.settings import Settings
from rackzone.values.fingerprint import describe
from rackzone.values.scenario import FORMAT, Scenario

RESULTS, JOURNAL, BASIS = "results.csv", "journal.log", "study.json"
_UNSET = "its default"
_BEFORE_VERSIONS = "0.1.0"  # the version that wrote a study.json without a version in it


def basis_of(scenario: Scenario, settings: Settings, keys: Iterable[str]) -> dict[str, Any]:
    """All that decides a case's row, apart from the values varied. A stored study is found by its digest."""
    chosen: dict[str, Any] = json.loads(json.dumps(asdict(settings)))
    if settings.gap is None:  # studies that were stored before this setting existed must keep their digest
        del chosen["gap"]
    return describe(scenario) | chosen | {"vary": ", ".join(sorted(keys))}


def check_folder(folder: Path, scenario: Scenario, basis: dict[str, Any]) -> None:
    """Refuse a folder that holds anything but this study."""
    check_writable(folder, (RESULTS, JOURNAL, BASIS), scenario.input_files)
    if not (folder / BASIS).exists():
        if (folder / RESULTS).exists():
            raise InputError(f"{folder / RESULTS}: no study wrote this, so it is kept. Name another folder.")
        return
    with reading(folder / BASIS):
        try:
            stored = json.loads((folder / BASIS).read_bytes())
            stated, before = stored["format"], dict(stored["basis"])
        except (ValueError, KeyError, TypeError):
            raise InputError("this is no study's file, or it is damaged. Name another folder.") from None
        if stated != FORMAT:
            raise InputError(f"format {stated!r} is not known to this release. Upgrade rackzone.")
    changes = [
        "the demand"
        if key == "demand"
        else f"{key} from {before.get(key, _UNSET)!r:.40} to {basis.get(key, _UNSET)!r:.40}"
        for key in before | basis
        if basis.get(key) != before.get(key)
    ]
    if changes:
        raise InputError(
            f"{folder}: the scenario or the flags have changed since this study began: {'; '.join(changes)}. "
            "Old and new results are never mixed. Name another folder, or change them back."
        )


def save_basis(folder: Path, basis: dict[str, Any]) -> None:
    """Mark the folder as this study's. Its rows can come from each version that has worked on it, so all are kept."""
    earlier = [version for version in _versions(folder / BASIS) if version != __version__]
    document = {"format": FORMAT, "version": __version__, "earlier_versions": earlier, "basis": basis}
    write_together(folder, {BASIS: text_writer(json.dumps(document, indent=2) + "\n")})


def _versions(path: Path) -> list[str]:
    try:
        stored = json.loads(path.read_bytes())
        return [*map(str, stored.get("earlier_versions", [])), str(stored.get("version", _BEFORE_VERSIONS))]
    except (OSError, ValueError, TypeError):
        return []


def save_table(folder: Path, records: list[dict[str, Any]]) -> None:
    """Write results.csv, with a row for each case."""
    rows = [list(records[0]), *(list(record.values()) for record in records)]
    write_together(folder, {RESULTS: lambda path: write_csv(path, rows, encoding="utf-8")})

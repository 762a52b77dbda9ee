"""Replace a folder's earlier results, and lose nothing that somebody else wrote there."""

from collections.abc import Collection, Iterable, Mapping
from pathlib import Path

from rackzone.errors import InputError
from rackzone.io.files import Writer, check_writable, copy_writer, write_together
from rackzone.io.own_files import REPORT, Standing, add_record, name_for_copy, standings
from rackzone.runtime.progress import log

_WHY_KEPT = {
    Standing.EDITED: "%s was changed after rackzone wrote it. That version is kept as %s.",
    Standing.UNSURE: "%s has no record to show whether it was changed. That version is kept as %s.",
}


def check_folder(folder: Path, names: Collection[str], inputs: Iterable[str]) -> dict[str, Standing]:
    """Refuse a folder that cannot take these files. Returns the earlier results, which will all make way."""
    found = standings(folder)
    earlier: dict[str, Standing] = {name: whose for name, whose in found.items() if whose is not Standing.FOREIGN}
    check_writable(folder, dict.fromkeys([*names, *earlier]), inputs)
    for name in names:
        if found.get(name) is Standing.FOREIGN:
            raise InputError(
                f"{folder / name}: this is no earlier result as rackzone wrote it, and would be overwritten. "
                "Move it, or name another folder."
            )
    return earlier


def replace_results(folder: Path, writers: Mapping[str, Writer], inputs: Iterable[str]) -> list[Path]:
    """Write these files, one of which is the report, all together or not at all. Returns their paths."""
    earlier = check_folder(folder, writers, inputs)
    copies = {
        name: name_for_copy(folder / name, standing) for name, standing in earlier.items() if standing in _WHY_KEPT
    }
    others = {name: write for name, write in writers.items() if name != REPORT}

    def write_report(path: Path) -> None:
        writers[REPORT](path)
        add_record(path, (path.with_name(name) for name in others))

    stale = [name for name in earlier if name not in writers]  # they belong to another layout
    kept = {copy: copy_writer(folder / name) for name, copy in copies.items()}
    write_together(folder, {**kept, **dict.fromkeys(stale), **others, REPORT: write_report})
    for name, copy in copies.items():
        log.warning(_WHY_KEPT[earlier[name]], folder / name, copy)
    if removed := [name for name in stale if name not in copies]:
        log.info("Removed %s from %s, which belonged to the earlier result.", ", ".join(removed), folder)
    return [folder / name for name in writers]

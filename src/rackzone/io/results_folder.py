"""Replace a folder's earlier results, and lose nothing that somebody else wrote there."""

from collections.abc import Collection, Iterable, Mapping
from contextlib import suppress
from pathlib import Path

from rackzone.errors import InputError
from rackzone.io.files import Writer, Writers, check_writable, copy_writer, write_together
from rackzone.io.own_files import FILES, REPORT, Standing, add_record, name_for_copy, standings
from rackzone.runtime.progress import log

_MOST_CHECKS = 5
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
    """Write these files, one of which is the report, all together or not at all. Returns their paths.

    An earlier result that somebody has edited is kept under another name. That is decided only once the new files are
    ready, because an edit may be saved while they are being written.
    """
    inputs = list(inputs)
    check_folder(folder, writers, inputs)
    others = {name: write for name, write in writers.items() if name != REPORT}
    earlier: dict[str, Standing] = {}
    copies: dict[str, str] = {}

    def write_report(path: Path) -> None:
        writers[REPORT](path)
        add_record(path, (path.with_name(name) for name in others))

    def make_way() -> Writers:
        earlier.update(_check_at_rest(folder, writers, inputs))
        copies.update({name: name_for_copy(folder / name, why) for name, why in earlier.items() if why in _WHY_KEPT})
        stale = [name for name in earlier if name not in writers]  # they belong to another layout
        return {copy: copy_writer(folder / name) for name, copy in copies.items()} | dict.fromkeys(stale)

    write_together(folder, {**others, REPORT: write_report}, make_way)
    for name, copy in copies.items():
        log.warning(_WHY_KEPT[earlier[name]], folder / name, copy)
    if removed := [name for name in earlier if name not in writers and name not in copies]:
        log.info("Removed %s from %s, which belonged to the earlier result.", ", ".join(removed), folder)
    return [folder / name for name in writers]


def _check_at_rest(folder: Path, names: Collection[str], inputs: Collection[str]) -> dict[str, Standing]:
    """`check_folder`, repeated until no file has changed while it ran. It takes seconds where the lists are long."""
    for _ in range(_MOST_CHECKS):
        before = _file_states(folder)
        earlier = check_folder(folder, names, inputs)
        if _file_states(folder) == before:
            return earlier
    raise InputError(f"{folder}: another program keeps changing the results there. Close it, or name another folder.")


def _file_states(folder: Path) -> dict[str, tuple[int, int, int]]:
    states = {}
    for name in FILES:
        with suppress(FileNotFoundError):
            facts = (folder / name).stat()
            states[name] = facts.st_ino, facts.st_size, facts.st_mtime_ns
    return states

"""The files in a folder of results, or in a zip of one."""

import csv
import io
import tempfile
import zipfile
import zlib
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from pathlib import Path, PurePosixPath

from rackzone.errors import InputError
from rackzone.io.files import marked_encoding, reading
from rackzone.io.history_file import HISTORY, OVERRIDES
from rackzone.io.own_files import LOCATIONS, RESULT, SCENARIO, SKUS
from rackzone.io.sheets import from_text
from rackzone.messages import Message, flag

NAME_THE_FOLDER = "Name the folder that the last run wrote from your orders."
_MAX_BYTES = 2**30  # of one file in a zip
_DAMAGED = (zipfile.BadZipFile, zlib.error, RuntimeError, EOFError, NotImplementedError)


def is_review(path: Path) -> bool:
    """Whether this is a folder of results or a zip of one, judged by the names of its files alone."""
    try:
        if path.is_dir():
            return (path / RESULT).is_file()
        if not path.is_file():  # a pipe can be read only once
            return False
        with zipfile.ZipFile(path) as archive:
            return RESULT in _members(archive)
    except (OSError, ValueError, *_DAMAGED):
        return False


def read_files(path: Path, names: Collection[str]) -> dict[str, bytes]:
    """The contents of those of these files that the folder or the zip has."""
    if path.is_dir():
        return {name: (path / name).read_bytes() for name in names if (path / name).is_file()}
    try:
        with zipfile.ZipFile(path) as archive:
            members = _members(archive)
            small = [name for name in names if name in members and members[name].file_size <= _MAX_BYTES]
            return {name: archive.read(members[name]) for name in small}
    except FileNotFoundError:
        raise InputError(Message("there is no such folder.", NAME_THE_FOLDER, flag("previous"))) from None
    except _DAMAGED:
        problem = "this is neither a folder nor a zip of one."
        raise InputError(Message(problem, NAME_THE_FOLDER, flag("previous"))) from None


@contextmanager
def unpacked(path: Path, names: Collection[str] = (SCENARIO, SKUS, HISTORY, OVERRIDES, LOCATIONS)) -> Iterator[Path]:
    """The folder itself, or a temporary one with these files of the zip. By default, all that a scenario names."""
    if path.is_dir():
        yield path
        return
    with tempfile.TemporaryDirectory(prefix="rackzone-", ignore_cleanup_errors=True) as folder:
        with reading(path):
            for name, data in read_files(path, names).items():
                Path(folder, name).write_bytes(data)
        yield Path(folder)


def _members(archive: zipfile.ZipFile) -> dict[str, zipfile.ZipInfo]:
    """By name, the files beside the outermost result.json. A folder within, such as a replay's, has one of its own."""
    paths = {PurePosixPath(each.filename.replace("\\", "/")): each for each in archive.infolist()}
    folders = [path.parent for path in paths if path.name == RESULT and "__MACOSX" not in path.parts]
    folder = min(folders, key=lambda each: len(each.parts), default=None)
    return {path.name: member for path, member in paths.items() if folder in (None, path.parent)}


def list_rows(data: bytes | None, *needed: str) -> Iterator[tuple[int, dict[str, str]]]:
    """The rows of one of our own lists, with their numbers. A spreadsheet may have saved it again in its own way."""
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

"""File errors in plain words, and writing that leaves either the old files or the new ones."""

import codecs
import os
import shutil
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path

from rackzone.errors import InputError, located
from rackzone.runtime.staging import probe, staging

Writer = Callable[[Path], object]
Writers = Mapping[str, Writer | None]  # by file name


def marked_encoding(head: bytes) -> str | None:
    """The wide encoding that a byte-order mark announces. UTF-32's mark begins with UTF-16's, so it goes first."""
    if head.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return "utf-32"
    return "utf-16" if head.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)) else None


@contextmanager
def reading(path: Path) -> Iterator[None]:
    """Turn whatever stops the reading of a file into an InputError that names it."""
    with located(path):
        try:
            yield
        except FileNotFoundError:
            raise InputError("there is no such file. Check the name and the folder.") from None
        except OSError as error:
            raise InputError(
                f"it cannot be read ({error.strerror or error}). Check the path and your rights to it, "
                "and close the file in other programs."
            ) from None


@contextmanager
def writing(place: Path) -> Iterator[None]:
    """Turn whatever stops the writing of a file into an InputError that names the place."""
    try:
        yield
    except OSError as error:
        raise InputError(
            f"{place}: cannot write there ({error.strerror or error}). Name a folder that you may write to and "
            "that has room, and close its files in other programs."
        ) from None


def check_writable(folder: Path, names: Iterable[str], inputs: Iterable[str]) -> None:
    """Refuse, before any work, a folder that cannot take these files, or where one would replace an input."""
    kept = [Path(name) for name in inputs if os.path.exists(name)]
    with writing(folder):
        for path in (folder / name for name in names):
            if path.exists() and any(path.samefile(given) for given in kept):
                raise InputError(f"{path}: this is an input, and would be overwritten. Name another folder.")
            if path.is_dir():
                raise InputError(f"{path}: a folder has the name of a result. Move it, or name another folder.")
            _check_closed(path)
        nearest = next(path for path in (folder, *folder.absolute().parents) if path.exists())
        probe(nearest)


def _check_closed(path: Path) -> None:
    """Windows replaces no file that Excel has open, or that is read-only. Nor does it open one for writing."""
    try:
        if path.is_file() and (os.name == "nt" or os.access(path, os.W_OK)):
            path.open("r+b").close()
    except PermissionError:
        raise InputError(
            f"{path}: it cannot be replaced, as it is open in another program, such as Excel, or read-only. "
            "Close it, or name another folder."
        ) from None


def write_together(folder: Path, writers: Writers, last_look: Callable[[], Writers] = dict) -> None:
    """Write all the files or none of them. A writer of None removes its file.

    The files are written to a staging folder in order, and then swapped in. A failure puts the old ones back.
    `last_look` is called between the two, for what depends on the folder as it is by then. The files that it names are
    swapped in first.
    """

    def stage(files: Writers) -> None:
        for file, write in files.items():
            if write is not None:
                write(aside / file)
                with (aside / file).open("r+b") as written:
                    os.fsync(written.fileno())

    with writing(folder):
        folder.mkdir(parents=True, exist_ok=True)
        with staging(folder) as aside:
            stage(writers)
            stage(late := last_look())
            for file in (*late, *writers):
                if (folder / file).exists():
                    _keep(folder / file, aside / f"{file}.old")
            _swap(folder, aside, [*late, *writers])


def text_writer(text: str) -> Writer:
    """A writer that saves this text as UTF-8."""
    return lambda path: path.write_text(text, encoding="utf-8", errors="backslashreplace", newline="\n")


def copy_writer(source: Path) -> Writer:
    """Copies a file with its date, but not its rights: a read-only copy could not be flushed."""

    def write(path: Path) -> None:
        shutil.copyfile(source, path)
        os.utime(path, ns=(source.stat().st_atime_ns, source.stat().st_mtime_ns))

    return write


def _keep(path: Path, copy: Path) -> None:
    try:
        os.link(path, copy)
    except OSError:  # a file system without hard links
        shutil.copy2(path, copy)


def _swap(folder: Path, aside: Path, files: list[str]) -> None:
    def put(source: Path, file: str) -> None:
        if source.exists():
            os.replace(source, folder / file)
        else:
            (folder / file).unlink(missing_ok=True)

    try:
        for file in files:
            put(aside / file, file)
    except BaseException:
        for file in files:
            with suppress(OSError):
                put(aside / f"{file}.old", file)
        raise

"""The files that are meant by a name, a folder, a pattern or an archive."""

import glob
import gzip
import os
import re
import stat
import zipfile
import zlib
from collections.abc import Collection, Iterator, Sequence
from contextlib import contextmanager
from io import BufferedIOBase
from pathlib import Path, PurePath
from tempfile import gettempdir, mkstemp
from typing import IO

from rackzone.io.files import reading
from rackzone.io.tables.limits import Allowance
from rackzone.io.tables.wording import quoted, refusal

GZIP, ZIP = b"\x1f\x8b", b"PK\x03\x04"


def files_of(given: Sequence[Path], besides: Collection[str] = ()) -> list[Path]:
    """Each once. A folder or a pattern stands for its files in the order of their names, `besides` some."""
    found, others = dict[str, Path](), set(map(os.path.realpath, besides))
    for path in given:
        with reading(path):
            if "\0" in str(path):
                raise FileNotFoundError
            inside = [path]
            if path.is_dir() or (not path.exists() and re.search(r"[*?]", str(path))):
                pattern = Path(glob.escape(str(path)), "**") if path.is_dir() else str(path).replace("[", "[[]")
                files = map(Path, sorted(glob.glob(str(pattern), recursive=True), key=_in_order))
                inside = [f for f in files if f.is_file() and _is_data(f.name) and os.path.realpath(f) not in others]
            if not inside:
                problem = "the folder holds no file." if path.is_dir() else "there is no such file."
                raise refusal(problem, "Check the name and the folder.")
            found |= {os.path.realpath(file): file for file in inside}
    return list(found.values())


def _in_order(name: str) -> list[str]:
    """Day 2 comes before day 10."""
    return [part.zfill(20) if part.isdigit() else part for part in re.split(r"(\d+)", name.casefold())]


def _is_data(name: str) -> bool:
    """Not what a system or an open workbook leaves in a folder, nor a scenario or a word about the data."""
    return not re.match(r"\.|~\$|thumbs\.db|desktop\.ini|readme|.*\.(toml|md|pdf|log)$", PurePath(name).name, re.I)


def head_of(path: Path) -> bytes:
    if not stat.S_ISREG(path.stat().st_mode):
        raise refusal("this is a pipe or a device, which cannot be read twice.", "Save the data to a file.")
    with path.open("rb") as file:
        return file.read(4096)


def unpacked(path: Path, folder: Path, allowance: Allowance) -> Iterator[tuple[str, str, Path]]:
    """The files in it, each with its name there and the kind of archive; or else the file itself."""
    head = head_of(path)
    with _unpacking():
        if head.startswith(GZIP):
            with gzip.open(path) as source:
                yield "", ", in a .gz", _copy(source, folder, allowance)
        elif head.startswith(ZIP) and not is_workbook(path):
            with zipfile.ZipFile(path) as archive:
                members = [member for member in archive.infolist() if not member.is_dir() and _is_data(member.filename)]
                if not members or any(member.flag_bits & 1 for member in members):
                    problem = "is protected by a password" if members else "holds no file"
                    raise refusal(f"the archive {problem}.", "Unpack it first.")
                for member in sorted(members, key=lambda member: _in_order(member.filename)):
                    with archive.open(member) as inner:
                        yield member.filename * (len(members) > 1), ", in a .zip", _copy(inner, folder, allowance)
        else:
            allowance.take(path.stat().st_size)
            yield "", "", path


def is_workbook(path: Path) -> bool:
    with _unpacking(), zipfile.ZipFile(path) as archive:
        names = archive.namelist()
    found = any(name.lower().endswith("workbook.xml") for name in names)
    if not found and {"mimetype", "[Content_Types].xml"} & set(names):
        raise refusal("this is an office file other than xlsx or xls.", "Save it as xlsx or CSV.")
    return found


@contextmanager
def _unpacking() -> Iterator[None]:
    try:
        yield
    except (gzip.BadGzipFile, zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError, UnicodeError) as error:
        remedy = "Export or download it again, or unpack it first."
        raise refusal(f"it is damaged or cannot be unpacked ({quoted(error)}).", remedy) from None


def _copy(source: IO[bytes] | BufferedIOBase, folder: Path, allowance: Allowance) -> Path:
    handle, name = mkstemp(dir=folder)
    with open(handle, "wb", buffering=0) as file:
        while block := source.read(1 << 22):
            allowance.take(len(block))
            try:
                while block:
                    block = block[file.write(block) :]
            except OSError as error:
                remedy = "Make room there, or unpack it yourself."
                raise refusal(f"it cannot be unpacked into {gettempdir()} ({error.strerror}).", remedy) from None
    return Path(name)

"""The files that are meant by a name, a folder, a pattern or an archive."""

import glob
import gzip
import lzma
import os
import re
import stat
import struct
import zipfile
import zlib
from collections.abc import Collection, Iterator, Sequence
from contextlib import contextmanager
from io import BufferedIOBase
from pathlib import Path, PurePath, PurePosixPath
from tempfile import gettempdir, mkstemp
from typing import IO, NamedTuple

from rackzone.errors import InputError
from rackzone.io.files import reading
from rackzone.io.tables.limits import Allowance
from rackzone.io.tables.wording import quoted, refusal

GZIP, ZIP = b"\x1f\x8b", b"PK\x03\x04"
_NO_DATA = re.compile(
    r"(\.|~\$|thumbs\.db|desktop\.ini).*"  # what a system or an open workbook leaves in a folder
    r"|_(success|(common_)?metadata|committed_.*|started_.*)"  # what Spark, Hive or Dask write beside their data
    r"|readme.*|.*\.(toml|md|pdf|log)",  # a scenario, or a word about the data
    re.I | re.S,
)
_HIDDEN_FOLDER = re.compile(r"\.(?!\.$).+|__macosx|_temporary|\$recycle\.bin", re.I | re.S)
# A damaged archive fails in whichever decoder meets the damage.
_DAMAGE = (zipfile.BadZipFile, zlib.error, lzma.LZMAError, struct.error, EOFError, NotImplementedError, ValueError)


def files_of(given: Sequence[Path], besides: Collection[str] = ()) -> list[Path]:
    """The files to read, each once. A folder or a pattern stands for its files by name, except those in `besides`."""
    found, others = dict[str, Path](), set(map(os.path.realpath, besides))
    for path in given:
        with reading(path):
            if "\0" in str(path):
                raise FileNotFoundError
            inside = [path]
            if path.is_dir() or (not path.exists() and re.search(r"[*?]", str(path))):
                pattern = Path(glob.escape(str(path)), "**") if path.is_dir() else str(path).replace("[", "[[]")
                files = map(Path, sorted(glob.glob(str(pattern), recursive=True), key=_in_order))
                depth = len(path.parts) if path.is_dir() else -1  # a pattern names its folders itself
                inside = [file for file in files if file.is_file() and _is_data(PurePath(*file.parts[depth:]))]
                inside = [file for file in inside if os.path.realpath(file) not in others]
            if not inside:
                problem = "the folder holds no file." if path.is_dir() else "there is no such file."
                raise refusal(problem, "Check the name and the folder.")
            found |= {os.path.realpath(file): file for file in inside}
    return list(found.values())


def _in_order(name: str) -> list[str]:
    """Day 2 comes before day 10."""
    return [part.zfill(20) if part.isdigit() else part for part in re.split(r"(\d+)", name.casefold())]


def _is_data(path: PurePath) -> bool:
    """Whether a file in a folder or an archive may hold a table. `path` begins below that folder."""
    *folders, name = path.parts or ("",)
    return not _NO_DATA.fullmatch(name) and not any(map(_HIDDEN_FOLDER.fullmatch, folders))


def head_of(path: Path) -> bytes:
    if not stat.S_ISREG(path.stat().st_mode):
        raise refusal("this is a pipe or a device, which cannot be read twice.", "Save the data to a file.")
    with path.open("rb") as file:
        return file.read(4096)


class Member(NamedTuple):
    """A file that is ready to be read."""

    name: str  # within its archive, with / between folders; empty if there is no archive
    packing: str  # such as ", in a .zip"
    file: Path
    members: int = 1  # in that archive


def unpacked(path: Path, folder: Path, allowance: Allowance) -> Iterator[Member]:
    """The files in an archive, unpacked into `folder`. Any other file stands for itself."""
    head = head_of(path)
    with _unpacking():
        if head.startswith(GZIP):
            with gzip.open(path) as source:
                yield Member("", ", in a .gz", _copy(source, folder, allowance))
        elif head.startswith(ZIP) and not is_workbook(path):
            with zipfile.ZipFile(path) as archive:
                # The format asks for / between folders, but some Windows programs write backslashes.
                names = [(entry.filename.replace("\\", "/"), entry) for entry in archive.infolist()]
                members = [(name, entry) for name, entry in names if name[-1:] != "/" and _is_data(PurePosixPath(name))]
                if not members or any(entry.flag_bits & 1 for _, entry in members):
                    problem = "is protected by a password" if members else "holds no file"
                    raise refusal(f"the archive {problem}.", "Unpack it first.")
                for name, entry in sorted(members, key=lambda member: _in_order(member[0])):
                    with archive.open(entry) as inner:
                        yield Member(name.lstrip("/"), ", in a .zip", _copy(inner, folder, allowance), len(members))
        else:
            allowance.take(path.stat().st_size)
            yield Member("", "", path)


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
    except (*_DAMAGE, OSError) as error:
        # Without a number, an OSError comes from the gzip or bzip2 decoder and not from the system.
        if isinstance(error, InputError) or (isinstance(error, OSError) and error.errno is not None):
            raise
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

"""The one file in a .gz or .zip, unpacked aside and no further than the size limit."""

import gzip
import tempfile
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path, PurePosixPath
from typing import IO

from rackzone.errors import InputError
from rackzone.io.tables import limits
from rackzone.io.tables.remarks import listed, quoted

GZIP, ZIP = b"\x1f\x8b", b"PK\x03\x04"


def is_packed(path: Path, head: bytes) -> bool:
    """An xlsx file is a zip archive too, but no packed file."""
    if not head.startswith(ZIP):
        return head.startswith(GZIP)
    try:
        with zipfile.ZipFile(path) as archive:
            names = archive.namelist()
    except (zipfile.BadZipFile, ValueError, NotImplementedError):
        raise InputError("the workbook or zip archive is damaged. Export or download it again.") from None
    if any(name.lower().endswith("workbook.xml") for name in names):
        return False
    if {"mimetype", "[Content_Types].xml"} & set(names):
        raise InputError("this is an office file other than xlsx or xls. Save it as xlsx or CSV.")
    return True


@contextmanager
def unpacked(path: Path, head: bytes) -> Iterator[Path]:
    with tempfile.TemporaryDirectory(prefix="rackzone-", ignore_cleanup_errors=True) as folder:
        target = Path(folder, "unpacked")
        try:
            with ExitStack() as stack:
                if head.startswith(GZIP):
                    _copy(stack.enter_context(gzip.open(path)), target)
                else:
                    archive = stack.enter_context(zipfile.ZipFile(path))
                    _copy(stack.enter_context(archive.open(_only_member(archive))), target)
        except (gzip.BadGzipFile, zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError) as error:
            raise InputError(
                f"it is damaged or cannot be unpacked ({quoted(error)}). Download it again, or unpack it first."
            ) from None
        yield target


def _only_member(archive: zipfile.ZipFile) -> zipfile.ZipInfo:
    members = [
        member
        for member in archive.infolist()
        if not member.is_dir() and not PurePosixPath(member.filename).name.startswith((".", "Thumbs.db"))
    ]
    if len(members) != 1:
        held = listed((member.filename for member in members), 5) or "no file"
        raise InputError(f"the archive holds {held}. Unpack it, and give the one file that is meant.")
    if members[0].flag_bits & 1:
        raise InputError("the archive is protected by a password. Unpack it first.")
    _check_size(members[0].file_size)
    return members[0]


def _copy(source: IO[bytes] | gzip.GzipFile, target: Path) -> None:
    size = 0
    with target.open("wb", buffering=0) as file:
        while block := source.read(1 << 22):
            _check_size(size := size + len(block))
            try:
                while block:
                    block = block[file.write(block) :]
            except OSError as error:
                raise InputError(
                    f"it cannot be unpacked into {tempfile.gettempdir()} ({error.strerror}). Make room there, "
                    "or unpack it yourself."
                ) from None


def _check_size(size: int) -> None:
    if size > limits.FILE_BYTES:
        raise InputError(f"it unpacks to more than the limit of {limits.FILE_BYTES / 1e9:g} GB. {limits.SHORTEN}")

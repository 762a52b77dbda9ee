"""Open a file as what its content shows it to be, whatever its name says."""

import stat
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from pathlib import Path

from rackzone.errors import InputError
from rackzone.io import files
from rackzone.io.orders import limits
from rackzone.io.orders.delimited import open_delimited
from rackzone.io.orders.remarks import Remarks
from rackzone.io.orders.table import SheetChoice, Table

_ZIP, _OLE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_GIVE = "Give a CSV, TSV, xlsx or xls file."
_PACKED = "a compressed file. Unpack it first."
_OTHER_KINDS = {
    b"%PDF-": f"a PDF document, not a table. {_GIVE}",
    b"PAR1\x15": f"a Parquet file. {_GIVE}",
    b"SQLite format 3": f"a database. {_GIVE}",
    b"\x1f\x8b": _PACKED,
    b"BZh91AY": _PACKED,
    b"\xfd7zXZ": _PACKED,
    b"7z\xbc\xaf": _PACKED,
    b"Rar!\x1a": _PACKED,
    b"\x28\xb5\x2f\xfd": _PACKED,
}


@contextmanager
def reading(path: Path) -> Iterator[None]:
    """`files.reading`, with the remedy for an export that fills the memory."""
    with files.reading(path):
        try:
            yield
        except MemoryError:
            raise InputError(f"there is not enough memory to read it. {limits.SHORTEN}") from None


def open_table(
    path: Path, sheet: SheetChoice, encoding: str | None, wanted: Collection[str], remarks: Remarks
) -> Table:
    """`wanted` holds the headings that the user named, which mark the header row and the sheet."""
    head = _head(path)
    if head.startswith((_ZIP, _OLE)):
        from rackzone.io.orders.workbook import open_workbook

        return open_workbook(path, head.startswith(_ZIP), sheet, wanted, remarks)
    for mark, kind in _OTHER_KINDS.items():
        if head.startswith(mark):
            raise InputError(f"this is {kind}")
    if sheet.name is not None:
        remarks.warnings.append(f"{sheet.flag} was ignored: this is a text file, which has no sheets.")
    return open_delimited(path, head, encoding, wanted, remarks)


def _head(path: Path) -> bytes:
    try:
        status = path.stat()
    except ValueError:  # a name that no file can have
        raise FileNotFoundError from None
    if stat.S_ISDIR(status.st_mode):
        raise InputError(f"this is a folder. {_GIVE}")
    if not stat.S_ISREG(status.st_mode):
        raise InputError("this is a pipe or a device, which cannot be read twice. Save the data to a file.")
    if status.st_size > limits.FILE_BYTES:
        raise InputError(
            f"it has {status.st_size / 1e9:,.1f} GB, over the limit of {limits.FILE_BYTES / 1e9:g} GB. "
            + limits.SHORTEN
        )
    with path.open("rb") as file:
        if head := file.read(4096):
            return head
    raise InputError("the file is empty. Export it again.")

"""Open a file as what its content shows it to be, whatever its name says."""

import stat
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import replace
from pathlib import Path

import pandas as pd

from rackzone.errors import InputError, located
from rackzone.io import files
from rackzone.io.tables import limits
from rackzone.io.tables.delimited import open_delimited
from rackzone.io.tables.frames import open_frame, open_parquet
from rackzone.io.tables.header import Sought
from rackzone.io.tables.packed import GZIP, ZIP, is_packed, unpacked
from rackzone.io.tables.remarks import Remarks
from rackzone.io.tables.table import Table

Source = Path | pd.DataFrame

_OLE, _PARQUET = b"\xd0\xcf\x11\xe0", b"PAR1\x15"
_GIVE = "Give a CSV, TSV, xlsx, xls or Parquet file."
_PACKED = "a compressed file other than .gz or .zip. Unpack it first."
_OTHER_KINDS = {
    b"%PDF-": f"a PDF document, not a table. {_GIVE}",
    b"SQLite format 3": f"a database. {_GIVE}",
    b"BZh91AY": _PACKED,
    b"\xfd7zXZ": _PACKED,
    b"7z\xbc\xaf": _PACKED,
    b"Rar!\x1a": _PACKED,
    b"\x28\xb5\x2f\xfd": _PACKED,
}


@contextmanager
def reading(source: Source) -> Iterator[None]:
    """`files.reading`, with the remedy for an export that fills the memory."""
    with files.reading(source) if isinstance(source, Path) else located("DataFrame"):
        try:
            yield
        except MemoryError:
            raise InputError(f"there is not enough memory to read it. {limits.SHORTEN}") from None


@contextmanager
def open_table(source: Source, sought: Sought, remarks: Remarks) -> Iterator[Table]:
    """Its chunks can be read until the block ends."""
    with ExitStack() as stack:
        table = _open_file(source, sought, remarks, stack) if isinstance(source, Path) else open_frame(source)
        if sought.sheet is not None and table.sheet is None:
            remarks.warnings.append(f"{sought.sheet_flag} was ignored: only a workbook has sheets.")
        yield table


def _open_file(path: Path, sought: Sought, remarks: Remarks, stack: ExitStack, inner: bool = False) -> Table:
    head = _head(path)
    if head[257:263] in (b"ustar\0", b"ustar "):
        raise InputError("this is a tar archive. Unpack it first.")
    if is_packed(path, head):
        if inner:
            raise InputError("it holds another archive. Unpack it first.")
        table = _open_file(stack.enter_context(unpacked(path, head)), sought, remarks, stack, inner=True)
        return replace(table, form=f"{table.form}, in a {'.gz' if head.startswith(GZIP) else '.zip'}")
    if head.startswith((ZIP, _OLE)):
        from rackzone.io.tables.workbook import open_workbook

        return open_workbook(path, head.startswith(ZIP), sought, remarks)
    if head.startswith(_PARQUET):
        return stack.enter_context(open_parquet(path))
    for mark, kind in _OTHER_KINDS.items():
        if head.startswith(mark):
            raise InputError(f"this is {kind}")
    return open_delimited(path, head, sought, remarks)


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

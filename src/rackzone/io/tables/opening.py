"""Open each file as what its content shows it to be, whatever its name says."""

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, nullcontext
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TYPE_CHECKING

from rackzone.errors import located
from rackzone.io.files import reading
from rackzone.io.tables import limits
from rackzone.io.tables.decoding import detect_encoding
from rackzone.io.tables.delimited import open_delimited
from rackzone.io.tables.header import HeaderHints
from rackzone.io.tables.markup import markup_sheets
from rackzone.io.tables.sheets import choose_sheets
from rackzone.io.tables.sources import GZIP, ZIP, head_of, is_workbook, unpacked
from rackzone.io.tables.table import Part, RawTable
from rackzone.io.tables.wording import refusal

if TYPE_CHECKING:
    import pandas as pd

_OLE, _PARQUET = b"\xd0\xcf\x11\xe0", b"PAR1\x15"
_OTHER_KINDS = {
    rb"%PDF-": ("a PDF document, not a table", "Give a CSV, TSV, xlsx, xls or Parquet file."),
    rb"SQLite format 3": ("a database", "Give a CSV, TSV, xlsx, xls or Parquet file."),
    rb"BZh91AY|\xfd7zXZ|7z\xbc\xaf|Rar!\x1a|\(\xb5/\xfd": ("packed other than as .gz or .zip", "Unpack it first."),
    rb"(?s).{257}ustar[\0 ]": ("a tar archive", "Unpack it first."),
}


@contextmanager
def open_table(source: "Sequence[Path] | pd.DataFrame", hints: HeaderHints) -> Iterator[RawTable]:
    """Its rows can be read until the block ends. An error raised in the block gets the file's name."""
    with TemporaryDirectory(prefix="rackzone-", ignore_cleanup_errors=True) as folder:
        if isinstance(source, Sequence):
            allowance = limits.Allowance()
            parts = [part for path in source for part in _parts(path, hints, Path(folder), allowance)]
            called = Path(f"{source[0]}" + f" and {len(source) - 1:,} more" * (len(source) > 1))
        else:
            from rackzone.io.tables.frames import open_frame

            with located(called := Path("DataFrame")):
                parts = [open_frame(source)]
        with reading(called):
            if not parts:
                raise refusal("the file is empty.", "Export it again.")
            if max(part.header.width for part in parts) > limits.COLUMNS:
                raise refusal(f"it has over {limits.COLUMNS:,} columns, the limit.", "Export fewer columns.")
            if len({part.file for part in parts}) == len({Path(part.file).name for part in parts}):
                parts = [replace(part, file=Path(part.file).name) for part in parts]
            try:
                yield RawTable(parts)
            except MemoryError:
                raise refusal("there is not enough memory to read it.", limits.SHORTEN) from None


def _parts(path: Path, hints: HeaderHints, folder: Path, allowance: limits.Allowance) -> Iterator[Part]:
    """An empty file, as for a day without picks, has none."""
    with reading(path):
        for member, packing, file in unpacked(path, folder, allowance):
            with located(member) if member else nullcontext():
                for part in _open(file, head, hints, allowance) if (head := head_of(file)) else ():
                    yield replace(part, file=str(path / member), form=part.form + packing)


def _open(path: Path, head: bytes, hints: HeaderHints, allowance: limits.Allowance) -> list[Part]:
    for mark, (kind, remedy) in _OTHER_KINDS.items():
        if re.match(mark, head):
            raise refusal(f"this is {kind}.", remedy)
    if head.startswith(GZIP) or (head.startswith(ZIP) and not is_workbook(path)):
        raise refusal("it holds another archive.", "Unpack it first.")
    if head.startswith((ZIP, _OLE)):
        from rackzone.io.tables.workbook import workbook_sheets

        return choose_sheets(workbook_sheets(path, head.startswith(ZIP), allowance), hints, "a workbook")
    if head.startswith(_PARQUET):
        from rackzone.io.tables.frames import open_parquet

        return [open_parquet(path, allowance)]
    encoding = detect_encoding(path, head, hints)
    with encoding.open(path) as file:
        start = file.read(4096)
        if re.match(r'[\s\ufeff]*\[?\s*\{\s*"', start):
            raise refusal("this is JSON, not a table.", "Open it in Excel and save it as xlsx or CSV.")
        if re.match(r"[\s\ufeff]*(<[?!]|<(html|head|meta|style|body|div|table|(ss:)?workbook)\b|mime-v)", start, re.I):
            allowance.take(workbook_size=path.stat().st_size)
            parts = choose_sheets(markup_sheets(start + file.read(), allowance), hints, "an HTML or XML table")
        else:
            parts = [open_delimited(path, encoding, hints)]
    return [replace(part, guessed_encoding=None if encoding.errors == "strict" else str(encoding)) for part in parts]

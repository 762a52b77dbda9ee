"""Open each file as what its content shows it to be, whatever its name says."""

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, nullcontext
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TYPE_CHECKING

from rackzone.errors import located
from rackzone.io.files import marked_encoding, reading
from rackzone.io.tables import limits
from rackzone.io.tables.decoding import Encoding, detect_encoding
from rackzone.io.tables.delimited import open_delimited
from rackzone.io.tables.header import HeaderHints
from rackzone.io.tables.markup import archived_pages, declared_charset, is_markup, is_web_archive, markup_sheets
from rackzone.io.tables.partitions import partition_values, with_partition_columns
from rackzone.io.tables.progress import Stage
from rackzone.io.tables.sheets import choose_sheets
from rackzone.io.tables.sources import GZIP, ZIP, head_of, is_workbook, unpacked
from rackzone.io.tables.table import Part, RawTable
from rackzone.io.tables.wording import refusal

if TYPE_CHECKING:
    import pandas as pd

_OLE, _PARQUET = b"\xd0\xcf\x11\xe0", b"PAR1\x15"
_MARKUP = "an HTML or XML table"
_SLOW_BYTES = 1_000_000  # a workbook or an archive of this size takes a noticeable time to open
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
            parts = _parts_of(source, hints, Path(folder))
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
                yield RawTable(with_partition_columns(parts))
            except MemoryError:
                raise refusal("there is not enough memory to read it.", limits.SHORTEN) from None


def _parts_of(paths: Sequence[Path], hints: HeaderHints, folder: Path) -> list[Part]:
    """The tables in these files. An empty file, as for a day without picks, has none."""
    allowance, parts = limits.Allowance(), list[Part]()
    with Stage("Opening files", len(paths)) as stage:
        for number, path in enumerate(paths):
            with reading(path):
                is_slow = path.stat().st_size > _SLOW_BYTES and head_of(path).startswith((GZIP, ZIP, _OLE, b"<"))
                stage.reach(number, will_block=is_slow)
                for member in unpacked(path, folder, allowance):
                    name = member.name if member.members > 1 else ""
                    with located(name) if name else nullcontext():
                        found = _open(member.file, hints, folder, allowance)
                    values = partition_values(path / member.name)
                    parts += (
                        replace(part, file=str(path / name), form=part.form + member.packing, partition=values)
                        for part in found
                    )
                    stage.reach(number)
    return parts


def _open(path: Path, hints: HeaderHints, folder: Path, allowance: limits.Allowance) -> list[Part]:
    if not (head := head_of(path)):
        return []
    for mark, (kind, remedy) in _OTHER_KINDS.items():
        if re.match(mark, head):
            raise refusal(f"this is {kind}.", remedy)
    if head.startswith(GZIP) or (head.startswith(ZIP) and not is_workbook(path)):
        raise refusal("it holds another archive.", "Unpack it first.")
    if head.startswith((ZIP, _OLE)):
        from rackzone.io.tables.workbook import workbook_sheets

        return choose_sheets(workbook_sheets(path, head.startswith(ZIP), allowance), hints, "a workbook")
    if head.startswith(_PARQUET):
        from rackzone.io.tables.parquet import open_parquet

        return open_parquet(path, allowance)
    start = head.decode(marked_encoding(head) or "utf-8", "replace")
    if is_web_archive(start):
        return _open_web_archive(path, head, hints, folder, allowance)
    encoding = detect_encoding(path, head, hints, [declared_charset(path)] if is_markup(start) else ())
    with encoding.open(path) as file:
        start = file.read(4096)
        if re.match(r'[\s\ufeff]*\[?\s*\{\s*"', start):
            raise refusal("this is JSON, not a table.", "Open it in Excel and save it as xlsx or CSV.")
        if is_markup(start):
            allowance.take(workbook_size=path.stat().st_size)
            parts = choose_sheets(markup_sheets(start + file.read(), allowance), hints, _MARKUP)
        else:
            parts = [open_delimited(path, encoding, hints)]
    return _with_guess(parts, [encoding])


def _open_web_archive(
    path: Path, head: bytes, hints: HeaderHints, folder: Path, allowance: limits.Allowance
) -> list[Part]:
    """Each of its pages has an encoding of its own."""
    allowance.take(workbook_size=path.stat().st_size)
    archive, wide = path.read_bytes(), marked_encoding(head)
    page_file, texts, encodings = folder / "page", [], []
    for page, charset in archived_pages(archive.decode(wide, "replace").encode() if wide else archive):
        page_file.write_bytes(page)
        encodings.append(detect_encoding(page_file, page[:4096], hints, [charset, declared_charset(page_file)]))
        with encodings[-1].open(page_file) as file:
            texts.append(file.read())
    return _with_guess(choose_sheets(markup_sheets("".join(texts), allowance), hints, _MARKUP), encodings)


def _with_guess(parts: list[Part], encodings: Sequence[Encoding]) -> list[Part]:
    guess = next((str(encoding) for encoding in encodings if encoding.is_guess), None)
    return [replace(part, guessed_encoding=guess) for part in parts]

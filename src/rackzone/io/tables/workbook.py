"""The sheets of an xlsx or xls file.

A scan of its own first refuses what would fill the memory, and finds what the workbook library does not tell: hidden
rows and error cells.
"""

import io
import posixpath
import re
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from functools import cache, partial
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

from python_calamine import CalamineWorkbook, PasswordError, SheetTypeEnum, SheetVisibleEnum

from rackzone.errors import InputError
from rackzone.io.tables import limits
from rackzone.io.tables.limits import Allowance
from rackzone.io.tables.sheets import Sheet
from rackzone.io.tables.wording import quoted, refusal

_WORKSHEET = SheetTypeEnum.WorkSheet
# Cells that close themselves carry only a format, and take no memory. A sheet's <dimension> is only a hint.
_FILLED = re.compile(rb""" r=["']([A-Za-z]+)(\d+)["'][^>]*(?<!/)>""")
_HIDDEN = re.compile(
    rb"""<(?:\w+:)?row(?=[^>]*\shidden=["'](?:1|true))(?![^>]*\soutlineLevel=["'][1-9])[^>]*\sr=["'](\d{1,9})["'][^>]*>"""
)
_ERROR = re.compile(
    rb"""<(?:\w+:)?c(?=[^>]*\st=["']e["'])[^>]*\sr=["']([A-Z]+)(\d{1,9})["'][^>]*(?<!/)>(.*?)</(?:\w+:)?c>""", re.S
)
_OVERLAP = 1 << 15  # bytes read twice; more than a cell with the longest formula


@dataclass
class SheetMarks:
    """Rows that a sheet hides, folded groups apart, and its error cells by row and column. All count from 0."""

    hidden: set[int] = field(default_factory=set)
    errors: dict[int, dict[int, str]] = field(default_factory=dict)


def workbook_sheets(path: Path, is_zip: bool, allowance: Allowance) -> list[Sheet]:
    def rows(name: str) -> Iterator[list[Any]]:
        """The library leaves out empty leading columns, and gives an error cell as a blank."""
        with _explained():
            sheet, errors = load(name), marks.get(name, SheetMarks()).errors
            for number, row in enumerate(sheet.iter_rows() if sheet.start else ()):
                cells = [""] * sheet.start[1] + row  # type: ignore[index]
                yield [errors[number].get(c, cell) for c, cell in enumerate(cells)] if number in errors else cells

    def height(name: str) -> int:
        return load(name).height

    with _explained(), path.open("rb") as file:  # given a path, the library would trust its extension
        marks = _scan_xlsx(path, allowance) if is_zip else _scan_xls(path, allowance)
        book = CalamineWorkbook.from_filelike(file)
    load = cache(book.get_sheet_by_name)
    shown = {s.name: s.visible == SheetVisibleEnum.Visible for s in book.sheets_metadata if s.typ == _WORKSHEET}
    return [
        Sheet(name, partial(rows, name), marks.get(name, SheetMarks()).hidden, shown[name], partial(height, name))
        for name in shown
    ]


def _scan_xls(path: Path, allowance: Allowance) -> dict[str, SheetMarks]:
    """xlrd tells hidden rows and error cells, but opens fewer files than the main library, which has the last word."""
    import xlrd

    allowance.take(workbook_size=path.stat().st_size)
    if "EncryptedPackage".encode("utf-16-le") in path.read_bytes():
        raise PasswordError
    found = {}
    with suppress(Exception), xlrd.open_workbook(path, io.StringIO(), formatting_info=True, ragged_rows=True) as book:
        for sheet in book.sheets():
            hidden = {row for row, looks in sheet.rowinfo_map.items() if looks.hidden and not looks.outline_level}
            found[sheet.name] = marks = SheetMarks(hidden)
            for row in range(sheet.nrows):
                for column in (c for c, kind in enumerate(sheet.row_types(row)) if kind == xlrd.XL_CELL_ERROR):
                    text = xlrd.error_text_from_code.get(sheet.cell_value(row, column), "#N/A")
                    marks.errors.setdefault(row, {})[column] = text
    return found


@contextmanager
def _explained() -> Iterator[None]:
    try:
        yield
    except (InputError, KeyboardInterrupt, SystemExit, MemoryError, GeneratorExit):
        raise
    except PasswordError:
        raise refusal("the workbook is protected by a password.", "Save a copy without one.") from None
    except BaseException as error:  # a panic in the library's Rust code is no Exception
        remedy = "Export it again, or save it from Excel as xlsx or CSV."
        raise refusal(f"the workbook is damaged, or is no Excel file ({quoted(error)}).", remedy) from None


def _scan_xlsx(path: Path, allowance: Allowance) -> dict[str, SheetMarks]:
    """The hidden rows and error cells of each sheet, by its name."""
    with zipfile.ZipFile(path) as archive:
        members = archive.infolist()
        allowance.take(workbook_size=sum(member.file_size for member in members))
        # Reading each part to its end also proves, by its checksum, that the stated size is true.
        parts = {_key(member.filename): _scan(archive, member, allowance) for member in members}
        return {name: parts.get(part, SheetMarks()) for name, part in _sheet_parts(archive).items()}


def _key(name: str) -> str:
    return "/".join(posixpath.normpath(name.replace("\\", "/").lower()).split("/")[-2:])


def _sheet_parts(archive: zipfile.ZipFile) -> dict[str, str]:
    def elements(ending: str) -> list[dict[str, str]]:
        names = [name for name in archive.namelist() if name.lower().endswith(ending)][:1]
        found = (element for name in names for element in ElementTree.fromstring(archive.read(name).lstrip()).iter())
        return [{key.rpartition("}")[2]: value for key, value in element.items()} for element in found]

    targets = {link["Id"]: _key(link.get("Target", "")) for link in elements("workbook.xml.rels") if "Id" in link}
    return {s["name"]: targets[s["id"]] for s in elements("workbook.xml") if "name" in s and s.get("id") in targets}


def _scan(archive: zipfile.ZipFile, member: zipfile.ZipInfo, allowance: Allowance) -> SheetMarks:
    rows = columns = 0
    tail, marks = b"", SheetMarks()
    with archive.open(member) as part:
        while block := part.read(1 << 20):
            if not re.search(r"sheets[/\\][^/\\]+$", member.filename, re.I):
                continue
            text = tail + block
            if cells := _FILLED.findall(text):
                letters, numbers = zip(*cells, strict=True)
                columns = max(columns, *map(_column_number, set(letters)))
                rows = max(rows, *(int(number[:12]) for number in set(numbers)))
            if rows * columns > limits.SHEET_CELLS:
                span = f"{rows:,} rows by {columns:,} columns, over the limit of {limits.SHEET_CELLS:,} cells"
                remedy = "Delete the rows and columns beyond the table, or save it as CSV."
                raise refusal(f"a sheet spans {span}.", remedy)
            _note_marks(text, marks)
            tail = text[-_OVERLAP:]
    allowance.take(cells=rows * columns)
    return marks


def _note_marks(text: bytes, marks: SheetMarks) -> None:
    if re.search(rb"""hidden=["'][1t]""", text):
        marks.hidden.update(int(row) - 1 for row in _HIDDEN.findall(text))
    if b't="e"' in text or b"t='e'" in text:
        for letters, row, content in _ERROR.findall(text):
            value = re.search(rb"v>(#[^<]{1,20})<", content)
            cells = marks.errors.setdefault(int(row) - 1, {})
            cells[_column_number(letters) - 1] = value[1].decode(errors="replace") if value else "#N/A"


def _column_number(letters: bytes) -> int:
    number = 0
    for letter in letters.upper()[:8]:
        number = number * 26 + letter - ord("A") + 1
    return number

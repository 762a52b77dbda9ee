"""One pass over an xlsx file before the workbook library opens it.

It refuses what would fill the memory, and finds what that library does not tell: hidden rows and error cells.
"""

import posixpath
import re
import zipfile
from dataclasses import dataclass, field
from pathlib import Path
from xml.etree import ElementTree

from rackzone.io.tables import limits
from rackzone.io.tables.wording import refusal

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


def scan_archive(path: Path, allowance: limits.Allowance) -> dict[str, SheetMarks]:
    """By the sheet's name."""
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


def _scan(archive: zipfile.ZipFile, member: zipfile.ZipInfo, allowance: limits.Allowance) -> SheetMarks:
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

"""One pass over an xlsx file before the workbook library opens it.

It refuses what would fill the memory, and finds what that library does not tell: hidden rows and error cells.
"""

import posixpath
import re
import zipfile
from dataclasses import dataclass, field
from pathlib import Path
from xml.etree import ElementTree

from rackzone.errors import InputError
from rackzone.io.tables import limits

_DECLARED = re.compile(rb"""dimension\s+ref=["'](?:\w+:)?([A-Z]+)(\d+)["']""")
# Cells that close themselves carry only a format, and take no memory.
_FILLED = re.compile(rb""" r=["']([A-Za-z]+)(\d+)["'][^>]*(?<!/)>""")
_HIDDEN = re.compile(
    rb"""<(?:\w+:)?row(?=[^>]*\shidden=["'](?:1|true))(?![^>]*\soutlineLevel=["'][1-9])[^>]*\sr=["'](\d{1,9})["'][^>]*>"""
)
_ERROR = re.compile(
    rb"""<(?:\w+:)?c(?=[^>]*\st=["']e["'])[^>]*\sr=["']([A-Z]+)(\d{1,9})["'][^>]*(?<!/)>(.*?)</(?:\w+:)?c>""", re.S
)
_OVERLAP = 1 << 15  # bytes read twice; more than a cell with the longest formula


@dataclass
class Untold:
    """Rows that a sheet hides, folded groups apart, and its error cells by row and column. All count from 0."""

    hidden: set[int] = field(default_factory=set)
    errors: dict[int, dict[int, str]] = field(default_factory=dict)


def scan_archive(path: Path) -> dict[str, Untold]:
    """By the sheet's name."""
    with zipfile.ZipFile(path) as archive:
        members = archive.infolist()
        size = sum(member.file_size for member in members)
        if size > limits.WORKBOOK_BYTES:
            raise InputError(
                f"the workbook unpacks to {size / 1e6:,.0f} MB, over the limit of "
                f"{limits.WORKBOOK_BYTES / 1e6:,.0f} MB. Save the sheet as CSV."
            )
        # Reading each part to its end also proves, by its checksum, that the stated size is true.
        parts = {_key(member.filename): _scan(archive, member) for member in members}
        return {name: parts.get(part, Untold()) for name, part in _sheet_parts(archive).items()}


def _key(name: str) -> str:
    return "/".join(posixpath.normpath(name.replace("\\", "/").lower()).split("/")[-2:])


def _sheet_parts(archive: zipfile.ZipFile) -> dict[str, str]:
    def elements(ending: str) -> list[dict[str, str]]:
        names = [name for name in archive.namelist() if name.lower().endswith(ending)][:1]
        found = (element for name in names for element in ElementTree.fromstring(archive.read(name).lstrip()).iter())
        return [{key.rpartition("}")[2]: value for key, value in element.items()} for element in found]

    targets = {link["Id"]: _key(link.get("Target", "")) for link in elements("workbook.xml.rels") if "Id" in link}
    return {s["name"]: targets[s["id"]] for s in elements("workbook.xml") if "name" in s and s.get("id") in targets}


def _scan(archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> Untold:
    rows = columns = 0
    tail, untold = b"", Untold()
    with archive.open(member) as part:
        while block := part.read(1 << 20):
            if not re.search(r"sheets[/\\][^/\\]+$", member.filename, re.I):
                continue
            text = tail + block
            if cells := _DECLARED.findall(text[:4096]) + _FILLED.findall(text):
                letters, numbers = zip(*cells, strict=True)
                columns = max(columns, *map(_column_number, set(letters)))
                rows = max(rows, *(int(number[:12]) for number in set(numbers)))
            if rows * columns > limits.SHEET_CELLS:
                raise InputError(
                    f"a sheet spans {rows:,} rows by {columns:,} columns, over the limit of "
                    f"{limits.SHEET_CELLS:,} cells. Delete the rows and columns beyond the table, "
                    "or save it as CSV."
                )
            _note_untold(text, untold)
            tail = text[-_OVERLAP:]
    return untold


def _note_untold(text: bytes, untold: Untold) -> None:
    if re.search(rb"""hidden=["'][1t]""", text):
        untold.hidden.update(int(row) - 1 for row in _HIDDEN.findall(text))
    if b't="e"' in text or b"t='e'" in text:
        for letters, row, content in _ERROR.findall(text):
            value = re.search(rb"v>(#[^<]{1,20})<", content)
            cells = untold.errors.setdefault(int(row) - 1, {})
            cells[_column_number(letters) - 1] = value[1].decode(errors="replace") if value else "#N/A"


def _column_number(letters: bytes) -> int:
    number = 0
    for letter in letters.upper()[:8]:
        number = number * 26 + letter - ord("A") + 1
    return number

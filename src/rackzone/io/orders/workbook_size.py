"""Refuse an xlsx file that would fill the memory, before the workbook library opens it."""

import re
import zipfile
from pathlib import Path

from rackzone.errors import InputError
from rackzone.io.orders import limits

_DECLARED = re.compile(rb"""dimension\s+ref=["'](?:\w+:)?([A-Z]+)(\d+)["']""")
# Cells that close themselves carry only a format, and take no memory.
_FILLED = re.compile(rb""" r=["']([A-Za-z]+)(\d+)["'][^>]*(?<!/)>""")


def check_archive(path: Path) -> None:
    with zipfile.ZipFile(path) as archive:
        members = archive.infolist()
        if not any(member.filename.lower().endswith("workbook.xml") for member in members):
            raise InputError(
                "this is a zip archive or an office file other than xlsx. Unpack it, or save it as xlsx or CSV."
            )
        size = sum(member.file_size for member in members)
        if size > limits.WORKBOOK_BYTES:
            raise InputError(
                f"the workbook unpacks to {size / 1e6:,.0f} MB, over the limit of "
                f"{limits.WORKBOOK_BYTES / 1e6:,.0f} MB. Save the sheet as CSV."
            )
        # Reading each part to its end also proves, by its checksum, that the stated size is true.
        for member in members:
            _check_range(archive, member)


def _check_range(archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> None:
    rows = columns = 0
    tail = b""
    with archive.open(member) as part:
        while block := part.read(1 << 20):
            if not re.search(r"sheets/[^/]+$", member.filename, re.I):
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
            tail = text[-512:]


def _column_number(letters: bytes) -> int:
    number = 0
    for letter in letters.upper()[:8]:
        number = number * 26 + letter - ord("A") + 1
    return number

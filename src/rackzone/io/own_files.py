"""Tell the files of an earlier export from other files of the same name, by what they hold."""

import json
import re
import zipfile
import zlib
from itertools import product
from pathlib import Path

RESULT, SCENARIO, SLOTS, REPORT = "result.json", "scenario.toml", "slots.csv", "report.html"
SKUS, SKUS_WORKBOOK = "skus.csv", "skus.xlsx"

# What any release has written stays listed here. A list to which somebody added a column is theirs.
_RESULT_KEYS = {"format", "throughput", "unzoned_throughput", "layout", "zones"}
_SKU_HEADERS = (b"sku,zone,rank,lines,totes,overflow,stock",)
_FIRST_LINES = {
    SLOTS: tuple(b"%btier,column,side,%bzone" % more for more in product((b"", b"aisle,"), (b"", b"depth,"))),
    SKUS: _SKU_HEADERS,
    SCENARIO: (
        b"# The aisle and layout that the lists in this folder belong to.",
        b"# The aisle with the layout that rackzone recommends.",
    ),
}
_REPORT_MARK = re.compile(rb'<footer>rackzone \d|<meta name="generator" content="rackzone')
_MAX_BYTES = 2**26


def holds_results(folder: Path) -> bool:
    """Whether an earlier export is there."""
    return is_ours(folder / RESULT)


def is_ours(path: Path) -> bool:
    """Whether this is a file as `export` writes it under that name."""
    try:
        if not path.is_file():
            return False
        if path.name == SKUS_WORKBOOK:
            return _workbook_header(path) in _SKU_HEADERS
        with path.open("rb") as file:
            if path.name in _FIRST_LINES:
                return file.readline(1024).removeprefix(b"\xef\xbb\xbf").rstrip() in _FIRST_LINES[path.name]
            if path.name == REPORT:
                return bool(_REPORT_MARK.search(file.read(_MAX_BYTES)))
            document = json.loads(file.read(_MAX_BYTES))
        return isinstance(document, dict) and document.keys() >= _RESULT_KEYS
    except (OSError, ValueError, KeyError, RuntimeError, EOFError, zipfile.BadZipFile, zlib.error):
        return False


def _workbook_header(path: Path) -> bytes:
    """We write text into the cells. Excel moves it elsewhere on saving, so an edited workbook has no header here."""
    with zipfile.ZipFile(path) as book, book.open("xl/worksheets/sheet1.xml") as sheet:
        return b",".join(re.findall(rb"<t>([^<]*)</t>", sheet.read(8192).partition(b"</row>")[0]))

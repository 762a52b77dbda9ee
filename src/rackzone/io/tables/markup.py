"""The tables of a web page or of Excel 2003's XML, which many systems save as .xls."""

import email
import re
from collections.abc import Iterator
from contextlib import suppress
from functools import partial
from html.parser import HTMLParser
from pathlib import Path
from typing import Any

from rackzone.io.tables import limits
from rackzone.io.tables.sheets import Sheet
from rackzone.io.tables.wording import refusal

_DECLARED_WITHIN = 1 << 14  # bytes


def is_markup(start: str) -> bool:
    """Whether a text begins as HTML or XML does."""
    return bool(re.match(r"[\s\ufeff]*(<[?!]|<(html|head|meta|style|body|div|table|(ss:)?workbook)\b)", start, re.I))


def is_web_archive(start: str) -> bool:
    """Whether a text begins as a page that was saved as a single file, in the form of an email."""
    return bool(re.match(r"[\s\ufeff]*([\w-]+:.*\n([ \t].*\n)*)*?mime-version:", start, re.I))


def archived_pages(archive: bytes) -> Iterator[tuple[bytes, str | None]]:
    """Each HTML page in a web archive, with the character set that the archive declares for it."""
    for part in email.message_from_bytes(archive.removeprefix(b"\xef\xbb\xbf").lstrip()).walk():
        if part.get_content_type() == "text/html" and isinstance(page := part.get_payload(decode=True), bytes):
            yield page, part.get_content_charset()


def declared_charset(page: Path) -> str | None:
    """The character set that a page names in its XML declaration or in a <meta> tag."""
    with page.open("rb") as file:
        top = re.sub(rb"(?s)<!--.*?-->", b"", file.read(_DECLARED_WITHIN))
    found = re.search(rb"""<(?:\?xml[^>]*\sencoding|meta\s[^>]*charset)\s*=\s*["']?\s*([\w.:-]+)""", top, re.I)
    return found[1].decode() if found else None


def markup_sheets(text: str, allowance: limits.Allowance) -> list[Sheet]:
    """A page's tables are one sheet, in which a title's table becomes rows above the headings."""
    parser = _Cells(allowance)
    parser.feed(text)
    parser.handle_endtag("tr")
    if not any(any(sheet.rows()) for sheet in parser.sheets):
        raise refusal("this is HTML or XML without a table.", "Open it in Excel and save it as xlsx or CSV.")
    return parser.sheets


class _Cells(HTMLParser):
    """<tr> and <td> are <Row> and <Cell> in the XML. End tags may be missing."""

    def __init__(self, allowance: limits.Allowance) -> None:
        super().__init__()
        self.allowance, self.sheets = allowance, list[Sheet]()
        self.rows: list[list[Any]] = []
        self.cell: dict[str, str] | None = None  # the open one's attributes
        self.text, self.is_aside = "", False
        self.merged: dict[int, tuple[int, Any]] = {}  # by column: the row that a merged cell reaches down to, and it

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        tag, said = tag.rpartition(":")[2], {key.rpartition(":")[2]: value or "" for key, value in attrs}
        self.handle_endtag(tag)
        self.is_aside |= tag in ("comment", "script", "style")
        if tag == "worksheet" or (tag == "tr" and not self.sheets):
            self.rows, self.merged = [], {}
            self.sheets.append(
                Sheet(said.get("name", "") * (tag != "tr"), partial(iter, self.rows), height=self.rows.__len__)
            )
        if tag in ("tr", "row") and self.sheets:
            self._extend(self.rows, [], _whole(said, "index") - len(self.rows))
            self.sheets[-1].hidden |= {len(self.rows) - 1} if said.get("hidden") == "1" else set()
        elif tag in ("td", "th", "cell") and self.rows:
            self.cell, self.text = said, ""
        elif tag == "data" and self.cell is not None and not self.is_aside:
            self.cell |= said
        self.handle_data(" " * (tag in ("br", "p", "div")))

    def handle_data(self, data: str) -> None:
        self.text += data if self.cell is not None and not self.is_aside else ""

    def unknown_decl(self, data: str) -> None:
        self.handle_data(data.removeprefix("CDATA[") if data.startswith("CDATA[") else "")

    def handle_endtag(self, tag: str) -> None:
        tag = tag.rpartition(":")[2]
        self.is_aside &= tag not in ("comment", "script", "style")
        if self.cell is None or tag not in ("td", "th", "cell", "tr", "row", "table"):
            return
        said, row, self.cell = self.cell, self.rows[-1], None
        value: Any = self.text if "type" in said else re.sub(r"[ \t\n]+", " ", self.text)
        with suppress(ValueError):
            value = float(value) if said.get("type") == "Number" and not value.isdigit() else value
        while len(row) < _whole(said, "index") - 1 or self.merged.get(len(row), (0, ""))[0] >= len(self.rows):
            last, above = self.merged.get(len(row), (0, ""))
            self._extend(row, above if last >= len(self.rows) else "", 1)
        if (down := _whole(said, "rowspan") - 1) > 0:
            self.merged |= {len(row) + c: (len(self.rows) + down, "" if c else value) for c in range(_across(said))}
        self._extend(row, value, 1)
        if _across(said) > 1:
            self._extend(row, "", _across(said) - 1)

    def _extend(self, cells: list[Any], cell: Any, count: int) -> None:
        self.allowance.take(cells=max(count, 1))
        cells += [cell] * (count - 1) + [cell.copy() if isinstance(cell, list) else cell]


def _across(said: dict[str, str]) -> int:
    return min(max(_whole(said, "colspan"), _whole(said, "mergeacross") + 1), limits.COLUMNS)


def _whole(said: dict[str, str], key: str) -> int:
    return int(said[key][:9]) if said.get(key, "").isdecimal() else 0

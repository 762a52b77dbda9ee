"""The tables of a web page or of Excel 2003's XML, which many systems save as .xls."""

import email
import re
from contextlib import suppress
from functools import partial
from html.parser import HTMLParser
from typing import Any

from rackzone.io.tables import limits
from rackzone.io.tables.sheets import Sheet
from rackzone.io.tables.wording import refusal


def markup_sheets(text: str, allowance: limits.Allowance) -> list[Sheet]:
    """A page's tables are one sheet, in which a title's table becomes rows above the headings."""
    if re.match(r"\W*mime-version:", text, re.I):  # a page saved as a single file
        pages = [part for part in email.message_from_string(text.lstrip("\ufeff")).walk() if not part.is_multipart()]
        data: list[Any] = [page.get_payload(decode=True) for page in pages if page.get_content_type() == "text/html"]
        text = b"".join(data).decode(errors="replace")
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
            self.sheets.append(Sheet(said.get("name", "") * (tag != "tr"), partial(iter, self.rows)))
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

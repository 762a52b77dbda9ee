"""Tables for spreadsheets, in which a user's text stays text.

A workbook is written as plain XML. A library that builds it cell by cell takes over ten times as long.
"""

import re
import zipfile
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import Any, NamedTuple

CSV_ENCODING = "utf-8-sig"  # without the mark, Excel assumes a legacy code page
EXCEL_ROWS = 1_048_576
_EXCEL_LETTERS = 32_767  # in a cell
_RUNNABLE = tuple("=+-@\t\r\n'＝＋－＠")
_NEEDS_QUOTES = re.compile('[",\r\n]')
_NOT_XML = re.compile("[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)")

_SCHEMAS = "http://schemas.openxmlformats.org"
_MAIN, _RELATIONS = f"{_SCHEMAS}/spreadsheetml/2006/main", f"{_SCHEMAS}/officeDocument/2006/relationships"
_XML = '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n'
_KIND = "application/vnd.openxmlformats-"
_LINKS = f'<Relationships xmlns="{_SCHEMAS}/package/2006/relationships">'
_PARTS = {
    "[Content_Types].xml": f'<Types xmlns="{_SCHEMAS}/package/2006/content-types">'
    f'<Default Extension="rels" ContentType="{_KIND}package.relationships+xml"/>'
    '<Default Extension="xml" ContentType="application/xml"/>'
    + "".join(
        f'<Override PartName="/xl/{part}.xml" ContentType="{_KIND}officedocument.spreadsheetml.{kind}+xml"/>'
        for part, kind in (("workbook", "sheet.main"), ("worksheets/sheet1", "worksheet"), ("styles", "styles"))
    )
    + "</Types>",
    "_rels/.rels": f'{_LINKS}<Relationship Id="rId1" Type="{_RELATIONS}/officeDocument" Target="xl/workbook.xml"/>'
    "</Relationships>",
    "xl/_rels/workbook.xml.rels": f'{_LINKS}<Relationship Id="rId1" Type="{_RELATIONS}/worksheet" '
    f'Target="worksheets/sheet1.xml"/><Relationship Id="rId2" Type="{_RELATIONS}/styles" Target="styles.xml"/>'
    "</Relationships>",
    # Style 1 is Excel's text format, so an id that is typed over stays text too.
    "xl/styles.xml": f'<styleSheet xmlns="{_MAIN}"><fonts count="1"><font><sz val="11"/><name val="Calibri"/></font>'
    '</fonts><fills count="2"><fill><patternFill patternType="none"/></fill><fill><patternFill patternType="gray125"/>'
    '</fill></fills><borders count="1"><border><left/><right/><top/><bottom/><diagonal/></border></borders>'
    '<cellStyleXfs count="1"><xf numFmtId="0" fontId="0" fillId="0" borderId="0"/></cellStyleXfs><cellXfs count="2">'
    '<xf numFmtId="0" fontId="0" fillId="0" borderId="0" xfId="0"/>'
    '<xf numFmtId="49" fontId="0" fillId="0" borderId="0" xfId="0" applyNumberFormat="1"/></cellXfs>'
    '<cellStyles count="1"><cellStyle name="Normal" xfId="0" builtinId="0"/></cellStyles></styleSheet>',
}
_FROZEN_HEADER = (
    '<sheetViews><sheetView workbookViewId="0"><pane ySplit="1" topLeftCell="A2" activePane="bottomLeft" '
    'state="frozen"/></sheetView></sheetViews>'
)


class Syntax(NamedTuple):
    """How a kind of file spells a cell, and what it puts before, between and after those of a row."""

    cell: Callable[[Any], str]
    start: str
    between: str
    end: str

    def row(self, cells: Iterable[Any]) -> str:
        """None is an empty cell."""
        return f"{self.start}{self.between.join(map(self.cell, cells))}{self.end}"


class Listing(NamedTuple):
    """A table that can spell its rows in either syntax."""

    header: Sequence[str]
    rows: int  # below the header
    text: Callable[[Syntax], Iterable[str]]

    @classmethod
    def of(cls, rows: Iterable[Sequence[Any]]) -> "Listing":
        """The first row is the header."""
        header, *body = rows
        return cls(header, len(body), lambda syntax: ["".join(map(syntax.row, body))])


def as_text(value: Any) -> Any:
    """An apostrophe before text that a spreadsheet would run, and before an apostrophe, so ids stay distinct."""
    return f"'{value}" if isinstance(value, str) and value.lstrip(" ").startswith(_RUNNABLE) else value


def from_text(cell: str) -> str:
    """Undo `as_text`."""
    return cell[1:] if cell.startswith("'") and as_text(cell[1:]) == cell else cell


def _csv_cell(value: Any) -> str:
    if not isinstance(value, str):
        return "" if value is None else str(value)
    text: str = as_text(value)
    return '"' + text.replace('"', '""') + '"' if _NEEDS_QUOTES.search(text) else text


def _xml_cell(value: Any) -> str:
    if not isinstance(value, str):
        return "<c/>" if value is None else f"<c><v>{value}</v></c>"
    text = value[:_EXCEL_LETTERS].replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")
    text = _NOT_XML.sub(lambda found: f"_x{ord(found[0]):04X}_", text)
    spaces = "" if text == text.strip() else ' xml:space="preserve"'
    return f'<c s="1" t="inlineStr"><is><t{spaces}>{text}</t></is></c>'


_CSV, _SHEET = Syntax(_csv_cell, "", ",", "\r\n"), Syntax(_xml_cell, "<row>", "", "</row>")


def write_csv(path: Path, rows: Listing | Iterable[Sequence[Any]], encoding: str = CSV_ENCODING) -> None:
    """Write a listing, or plain rows of which the first is the header."""
    listing = rows if isinstance(rows, Listing) else Listing.of(rows)
    with path.open("w", encoding=encoding, errors="backslashreplace", newline="") as file:
        file.write(_CSV.row(listing.header))
        file.writelines(listing.text(_CSV))


def write_xlsx(path: Path, listing: Listing) -> None:
    """Unlike a CSV, a workbook can tell Excel that 0017 is text. It holds no date, so equal lists are equal files."""
    columns = len(listing.header)
    book = (
        f'<workbook xmlns="{_MAIN}" xmlns:r="{_RELATIONS}"><bookViews><workbookView/></bookViews>'
        f'<sheets><sheet name="{path.stem}" sheetId="1" r:id="rId1"/></sheets></workbook>'
    )
    top = (
        f'{_XML}<worksheet xmlns="{_MAIN}"><dimension ref="A1:{chr(ord("A") + columns - 1)}{listing.rows + 1}"/>'
        f'{_FROZEN_HEADER}<cols><col min="1" max="{columns}" width="18" customWidth="1"/></cols><sheetData>'
    )
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name, text in (_PARTS | {"xl/workbook.xml": book}).items():
            with archive.open(name, "w") as part:
                part.write((_XML + text).encode())
        with archive.open("xl/worksheets/sheet1.xml", "w") as sheet:
            sheet.write((top + _SHEET.row(listing.header)).encode())
            for text in listing.text(_SHEET):
                sheet.write(text.encode())
            sheet.write(b"</sheetData></worksheet>")

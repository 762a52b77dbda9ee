"""The same orders, saved in every form, give the same result."""

import codecs
import io
from datetime import datetime

import openpyxl
import pytest
import xlwt
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from rackzone.io.tables import delimited

HEADINGS = ["Order", "SKU", "Quantity", "Date"]
SKUS = ["0017", "17", "NA", "17", "1E5", "Größe", "17", "0017", "17", "NA", "gone", "17"]
QUANTITIES = [1, 1250, 2.5, 3, 1, 4, 0, 2, 1, 6, -2, 1]
ROWS = [
    [500 + n, sku, quantity, datetime(2024, 3, 8 + n, 9 + n, 30)]
    for n, (sku, quantity) in enumerate(zip(SKUS, QUANTITIES, strict=True))
]
EXPECTED = [("17", 4, 2), ("0017", 2, 2), ("NA", 2, 1), ("1E5", 1, 1), ("Größe", 1, 1)]


def result(orders):
    return list(zip(orders.skus, orders.lines, orders.earlier_lines, strict=True))


def text(separator=",", *, headings=HEADINGS, rows=ROWS, number=str, date=str, cell="{}"):
    table = [headings] + [[order, sku, number(quantity), date(time)] for order, sku, quantity, time in rows]
    return "".join(separator.join(map(cell.format, row)) + "\n" for row in table)


def german(number):
    return f"{number:,}".translate(str.maketrans(",.", ".,"))


PLAIN = text()
HEAD, *BODY = PLAIN.splitlines(keepends=True)
TEXTS = {
    "plain": PLAIN,
    "semicolons": text(";"),
    "tabs": text("\t"),
    "bars": text("|"),
    "spaces": text(" ", date=datetime.isoformat),
    "declared separator": "sep=;\n" + text(";"),
    "CRLF": PLAIN.replace("\n", "\r\n"),
    "CR": PLAIN.replace("\n", "\r"),
    "no last line end": PLAIN.rstrip(),
    "DOS end mark": PLAIN + "\x1a",
    "quoted": text(cell='"{}"'),
    "padded": text(cell="  {}\xa0 "),
    "space before quotes": text(", ", cell='"{}"'),
    "titles": "Order lines, March\nItem:,all\nDate,2024-04-01\n\n" + PLAIN,
    "title with another separator": "Orders, by date, all sites\n" + text(";"),
    "empty rows": "\n,,,\n" + HEAD + "\n" + ",,,\n\n".join(BODY) + "\n\n",
    "totals under the SKU": PLAIN + ",Total,1269.5,\n",
    "totals beside a count of SKUs": PLAIN + "Gesamt,6,1269.5,\n",
    "footer": PLAIN + "\nPrinted by the night shift\n",
    "underlined headings": HEAD + "-----,---,--------,----\n" + "".join(BODY),
    "repeated headings": HEAD + "".join(BODY[:5]) + "\ufeff" + HEAD + "".join(BODY[5:]),
    "index column": "," + HEAD + "".join(f"{n},{row}" for n, row in enumerate(BODY)),
    "index without a heading": HEAD + "".join(f"{n},{row}" for n, row in enumerate(BODY, start=1)),
    "trailing separators": HEAD + "".join(row.replace("\n", "," * n + "\n") for n, row in enumerate(BODY)),
    "short rows": HEAD.replace("\n", ",Note\n") + "".join(BODY),
    "quoted line break": HEAD.replace("\n", ",Note\n") + "".join(BODY).replace("\n", ',"a,\nb ""c"""\n'),
    "upper case": text(headings=["ORDER_NO", "ITEM_NO", "QTY", "PICK_DATE"]),
    "German": text(
        ";",
        headings=["Auftrag", "Artikel-Nr.", "Menge (Stück)", "Datum"],
        number=german,
        date="{:%d.%m.%Y %H:%M}".format,
    ),
    "thousands": text(cell='"{}"', number="{:,}".format),
    "blank for zero": text(number=lambda number: number or ""),
    "ids guarded for Excel": PLAIN.replace("0017", '="0017"'),
    "decomposed accents": PLAIN.replace("ö", "o\u0308"),
}


@pytest.mark.parametrize("form", TEXTS)
def test_text_forms(read, form):
    orders = read(TEXTS[form])
    assert result(orders) == EXPECTED
    assert [warning for warning in orders.warnings if "--fold-ids" not in warning] == []


@pytest.mark.parametrize("form", TEXTS)
def test_chunk_boundaries_do_not_matter(read, form, monkeypatch):
    monkeypatch.setattr(delimited, "_BLOCK_CHARACTERS", 1)
    assert result(read(TEXTS[form])) == EXPECTED


@pytest.mark.parametrize(
    "encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252", "cp850", "mac_roman"]
)
def test_encodings(read, encoding):
    assert result(read(PLAIN.encode(encoding))) == EXPECTED
    assert result(read(PLAIN.encode(encoding), encoding=encoding)) == EXPECTED


def test_legacy_byte_far_into_the_file(read):
    orders = read(("SKU,Qty\n" + "A-0000000000001,1\n" * 70_000 + "Tür,1\n").encode("cp1252"))
    assert list(orders.skus) == ["A-0000000000001", "Tür"]
    assert any("cp1252" in warning and "--encoding" in warning for warning in orders.warnings)


def test_guessed_code_page_is_no_warning_when_ids_are_ascii(read):
    orders = read("Artikel;Stück\nA;1\nA;2\n".encode("cp1252"))
    assert "cp1252" in orders.notes[0]
    assert not any("--encoding" in warning for warning in orders.warnings)


def test_cyrillic_code_page(lines):
    names = ["Молоток слесарный", "Отвертка крестовая", "Ключ гаечный большой"]
    content = "SKU;Qty\n" + "".join(f"{name};1\n" for name in names * 4)
    assert lines(content.encode("cp1251")) == dict.fromkeys(names, 4)


def test_exports_joined_in_two_encodings(lines):
    assert lines(codecs.BOM_UTF8 + "SKU\nTür\n".encode() + "Tür\n".encode("cp1252")) == {"Tür": 2}


def test_wrong_encoding_names_the_line(refusal):
    assert "line 7: the text is not valid UTF-8" in refusal(PLAIN.encode("cp1252"), encoding="utf-8")


def xlsx(sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(content := io.BytesIO())
    return content.getvalue()


def xls(sheets):
    book, dated = xlwt.Workbook(), xlwt.easyxf(num_format_str="DD.MM.YYYY hh:mm")
    for name, rows in sheets.items():
        sheet = book.add_sheet(name)
        for r, row in enumerate(rows):
            for c, cell in enumerate(row):
                if cell is not None:
                    sheet.write(r, c, cell, dated if isinstance(cell, datetime) else xlwt.Style.default_style)
    book.save(content := io.BytesIO())
    return content.getvalue()


TABLE = [HEADINGS, *ROWS]
BOOKS = {
    "plain": {"Data": TABLE},
    "later sheet": {"Empty": [], "Cover": [["Item report"], ["Site", 4]], "Data": TABLE},
    "offset": {"Data": [[], [], [None, "March"], [], *([None, None, *row] for row in TABLE)]},
    "totals": {"Data": [*TABLE, [], [None, "Summe", 1269.5]]},
    "integer ids": {"Data": [HEADINGS, *([o, 17 if s == "17" and o % 2 else s, q, d] for o, s, q, d in ROWS)]},
    "numbers as text": {"Data": [HEADINGS, *([o, s, german(q), d] for o, s, q, d in ROWS)]},
    "serial dates": {
        "Data": [HEADINGS, *([o, s, q, 45_351 + d.day + d.hour / 24] for o, s, q, d in ROWS)],
    },
}


@pytest.mark.parametrize("writer", [xlsx, xls])
@pytest.mark.parametrize("form", BOOKS)
def test_workbook_forms(read, writer, form):
    orders = read(writer(BOOKS[form]))  # saved as .csv: the content decides
    assert result(orders) == EXPECTED
    assert "sheet 'Data'" in orders.notes[0]
    assert any("2024-03-08 to 2024-03-19" in note for note in orders.notes)


def test_text_named_as_a_workbook(read, save):
    assert result(read(save(text("\t"), "orders.xls"))) == EXPECTED


def test_two_fitting_sheets_are_named(read, lines, refusal):
    book = xlsx({"March": TABLE, "April": [["SKU", "Picks"], ["A", 1.234]]})
    assert any("'April'" in warning and "--sheet" in warning for warning in read(book).warnings)
    assert lines(book, sheet="april") == lines(book, sheet="2") == {"A": 1.234}
    assert "--sheet one of: 'March', 'April'" in refusal(book, sheet="May")


def test_workbook_errors_give_the_row_that_excel_shows(refusal):
    book = xlsx({"Data": [[], [], [None, "SKU", "Picks"], [None, "A", 3], [None, "B", "many"]]})
    assert "sheet 'Data', row 5, column 'Picks': 'many'" in refusal(book)


def test_stock_on_another_sheet_of_the_same_workbook(read, save):
    path = save(xlsx({"Stock": [["SKU", "Totes"], [17, 8]], "Orders": TABLE}), "all.xlsx")
    orders = read(path, stock=path)
    assert (orders.skus[-1], orders.lines[-1], orders.totes[-1]) == ("17", 4, 8)


@settings(max_examples=20, derandomize=True, deadline=None, suppress_health_check=list(HealthCheck))
@given(rows=st.permutations(ROWS), separator=st.sampled_from(",;\t|"), end=st.sampled_from(["\n", "\r\n", "\r"]))
def test_row_order_never_matters(read, rows, separator, end):
    assert result(read(text(separator, rows=rows).replace("\n", end))) == EXPECTED

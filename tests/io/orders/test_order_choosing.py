"""--where, --from, --to, --issues and --hidden-rows."""

import io
from datetime import date

import openpyxl
import pytest
import xlwt

from rackzone.errors import InputError
from rackzone.io.order_options import OrderOptions
from tests.io.orders.ledgers import EVEN, OPPOSITE, PICKS, TRUTH, counts, csv, mixed, negative

PLANTS = 'Order,SKU,Plant\n1,A,7\n2,B,7.0\n3,C,"7"\n4,D,8\n5,E,\n6,F,"Rome, east"\n7,G,0009\n'


@pytest.mark.parametrize(
    ("where", "skus"),
    [
        (["Plant=7"], "ABC"),
        (["Plant=7.0"], "ABC"),
        (['Plant="7"'], "ABC"),
        (["plant = 7, 8"], "ABCD"),
        (["Plant=7", "Plant=8"], "ABCD"),
        (["Plant!=7,8"], "EFG"),
        (["Plant=7", "SKU!=B"], "AC"),
        (["Plant="], "E"),
        (["Plant=(blank),8"], "DE"),
        (["Plant=ROME, east,8"], "DF"),
        (["3=9"], "G"),
        (["Plant=*"], "ABCDEFG"),
    ],
)
def test_filters(lines, where, skus):
    assert lines(PLANTS, where=where) == dict.fromkeys(skus, 1)


@pytest.mark.parametrize("where", ["Plant=6", "Plant!=6", "Plant=7,6"])
def test_a_value_of_no_row_lists_those_present(refusal, where):
    message = refusal(PLANTS, where=where)
    assert "no row has '6' in column 'Plant'" in message and "'7' (3), '8' (1), (blank) (1)" in message


def test_filters_that_cannot_work(refusal):
    assert "Did you mean 'Plant'?" in refusal(PLANTS, where="Plnt=7")
    assert "no row passes" in refusal(PLANTS, where=["Plant=7", "SKU=D"])
    assert "--date-column" in refusal(PLANTS, from_date="2025-01-01")
    assert "--quantity-column" in refusal(PLANTS, issues="negative")
    assert "no row is negative" in refusal(csv(PICKS), issues="negative")
    assert "run from 2025-01-01 to 2025-06-" in refusal(csv(PICKS), from_date="2026-01-01")
    assert "--date-order" in refusal("Date,SKU\n01/02/2025,A\n03/02/2025,B\n", to_date="2025-02-02")


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"where": ["Qty>1"]}, "COLUMN=VALUES"),
        ({"from_date": "01.03.2025"}, "--from.*year-month-day"),
        ({"from_date": "2025-03-02", "to_date": "2025-03-01"}, "Swap"),
        ({"issues": "negativ"}, "negative"),
    ],
)
def test_bad_choices(options, message):
    with pytest.raises(InputError, match=message):
        OrderOptions(**options)


def test_both_days_are_included_to_their_end(lines):
    times = ["02-28 23:59:59", "03-01 00:00", "03-31 23:59:59", "03-31T23:30-05:00", "04-01 00:00"]
    content = "Date,SKU\n" + "".join(f"2025-{time},{sku}\n" for time, sku in zip(times, "ABCDE", strict=True))
    assert lines(content, from_date="2025-03-01", to_date=date(2025, 3, 31)) == dict.fromkeys("BCD", 1)


def test_all_choices_together_equal_plain_pandas(read):
    rows = mixed(*(part.assign(Plant=p) for part in (negative(PICKS), EVEN, negative(OPPOSITE)) for p in "NS"))
    orders = read(csv(rows), where="Plant=N", from_date="2025-02-01", to_date="2025-05-15", issues="negative")
    plain = rows.query("Plant == 'N' and '2025-02-01' <= Date <= '2025-05-15' and Qty < 0")
    assert dict(zip(orders.skus, orders.lines, strict=True)) == counts(plain)
    assert orders.earlier_lines.sum() / len(plain) == pytest.approx(0.7, abs=0.02)


def test_only_negative_rows_are_refused_with_the_flag(refusal, calm):
    assert "--issues negative" in refusal(csv(negative(PICKS)))
    assert calm(csv(negative(PICKS)), issues="negative") == TRUTH


@pytest.mark.parametrize("kind", ["xlsx", "xls"])
def test_hidden_rows(read, settled, calm, kind):
    rows = mixed(PICKS.assign(hide=False), OPPOSITE.assign(hide=True))
    cells = [["Picks of 2025"], ["Order", "SKU"], *rows[["Order", "SKU"]].to_numpy().tolist()]
    book = openpyxl.Workbook() if kind == "xlsx" else xlwt.Workbook()
    sheet, file = book.active if kind == "xlsx" else book.add_sheet("a"), io.BytesIO()
    for number, (row, hide) in enumerate(zip(cells, [False, False, *rows["hide"]], strict=True)):
        for column, cell in enumerate(row):
            sheet.cell(number + 1, column + 1, cell) if kind == "xlsx" else sheet.write(number, column, cell)
        (sheet.row_dimensions[number + 1] if kind == "xlsx" else sheet.row(number)).hidden = hide
    book.save(file)
    assert "An Excel filter hides 600 rows" in read(file.getvalue()).warnings[0]
    assert settled(file.getvalue()) == TRUTH
    assert calm(file.getvalue(), hidden_rows="keep") == counts(rows)


def test_the_stock_of_one_site(read):
    orders, stock = "Site,SKU,Picks\nN,A,5\nS,A,1\nN,B,2\n", "Site,SKU,Totes\nN,A,1\nS,A,7\nN,B,2\n"
    assert list(read(orders, stock=stock, where="Site=N").totes) == [1, 2]
    assert list(read(orders, stock=stock, where="Site=N", stock_where="Site=*").totes) == [2, 8]
    assert "--stock-where Site=N" in read("SKU,Picks\nA,5\nB,2\n", stock=stock).warnings[0]

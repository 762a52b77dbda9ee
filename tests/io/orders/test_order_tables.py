"""Kinds of table, their columns, their numbers, and the rows that are no data."""

from importlib.resources import files
from pathlib import Path

import numpy as np
import pytest


def said(texts, *parts):
    return any(all(part in text for part in parts) for text in texts)


def test_notes_give_kind_columns_drops_and_assumptions(read, capsys):
    orders = read("Item,Qty\nA,5\nA,1\nB,-1\nB,\n,3\nC,2\nC,0\n")
    assert said(orders.notes, "orders.csv as order lines", "commas")
    assert "Columns: SKU = 'Item', quantity = 'Qty'." in orders.notes
    assert said(orders.notes, "7 rows and dropped 4", "1 without a SKU", "1 with a blank", "2 with a quantity of")
    assert said(orders.notes, "one retrieval") and said(orders.notes, "equal space")
    assert Path(orders.files[0]).is_absolute()
    assert capsys.readouterr() == ("", "")


@pytest.mark.parametrize(
    ("content", "expected", "kind"),
    [
        ("SKU,Picks\nA,9\nB,2\nC,\n", {"A": 9, "B": 2, "C": 0}, "a row per SKU"),
        ("Artikel;Anzahl Zugriffe;Menge\nA;9;0\nB;2;70\n", {"A": 9, "B": 2}, "a row per SKU"),
        ("SKU,Picks last 12 months\nA,9\nB,2\n", {"A": 9, "B": 2}, "a row per SKU"),
        ("SKU,Quantity\nA,9\nB,2\n", {"A": 9, "B": 2}, "a row per SKU"),
        ("SKU,Quantity,Last pick date\nA,9,2024-01-02\nB,2,2024-01-03\n", {"A": 9, "B": 2}, "a row per SKU"),
        ("SKU,Week,Lines\nA,1,4\nA,2,5\nB,1,2\n", {"A": 9, "B": 2}, "counts of lines"),
        ("Order,SKU,Quantity\n1,A,9\n2,B,2\n", {"A": 1, "B": 1}, "order lines"),
        ("Date,SKU,Quantity\n2024-01-02,A,9\n2024-01-03,B,2\n", {"A": 1, "B": 1}, "order lines"),
        ("Order,Line,Position,SKU\n1,10,1,A\n1,20,2,B\n2,10,1,A\n", {"A": 2, "B": 1}, "order lines"),
        ("Item Number\nA\nB,1\nA\n", {"A": 2, "B,1": 1}, "order lines"),
    ],
)
def test_kinds_of_table(read, lines, content, expected, kind):
    assert lines(content) == expected
    assert f"as {kind}" in read(content).notes[0]


def test_quantity_as_demand_is_said_and_can_be_overridden(read, lines):
    content = "SKU,Qty\nA,9\nB,2\n"
    assert said(read(content).warnings, "used as its demand", "--lines-column")
    assert lines(content, lines_column="none") == {"A": 1, "B": 1}
    assert lines(content + "A,3\n", lines_column="Qty") == {"A": 12, "B": 2}


def test_a_duplicate_does_not_flatten_a_table_per_sku(lines):
    assert lines("SKU,Qty\n" + "".join(f"S{n},{n}\n" for n in range(1, 30)) + "S9,1\n")["S9"] == 10


def test_unknown_columns_are_listed_with_the_flag(lines, refusal):
    content = "Report\nRef,Amt,Kind\nA,1,Material\nA,-1,Material\nB,2,Other\n"
    assert "The columns are 'Ref', 'Amt', 'Kind'. Name it with --sku-column" in refusal(content)
    assert "Did you mean 'Ref'?" in refusal(content, sku_column="Reff")
    assert lines(content, sku_column="ref", quantity_column="2") == {"A": 1, "B": 1}


def test_table_without_headings(lines, refusal):
    content = "1,A,5\n2,B,1\n3,A,2\n"
    assert "no headings" in refusal(content)
    assert lines(content, sku_column="2") == {"A": 2, "B": 1}


def test_two_plausible_columns(read, lines, refusal):
    assert "--sku-column" in refusal("Item No,Product Code\nA,X\nA,Y\n")
    assert "--lines-column" in refusal("SKU,Picks 2023,Picks 2024\nA,1,2\n")
    assert "position, 1 or 2" in refusal("SKU,SKU\nA,X\nA,Y\n", sku_column="SKU")
    assert said(read("Product,SKU\nBolt,A\nBolt,A\n").notes, "Took 'SKU'", "not 'Product'")
    assert said(read("SKU,Qty,Quantity\nA,1,1\nA,1,0\n").warnings, "--quantity-column")
    assert lines("SKU,Qty\nA,1\nA,-1\n", quantity_column="none") == {"A": 2}


@pytest.mark.parametrize(
    ("cell", "value"),
    [
        ("2,5", 2.5),
        ("0.125", 0.125),
        ("1.234,5", 1234.5),
        ("1,234.5", 1234.5),
        ("1.234.567", 1234567),
        ("1\xa0234", 1234),
        ("1\u202f234,500", 1234.5),
        ("1'234", 1234),
        ("1,23,456", 123456),
        ("1.5E+3", 1500),
        ("+7", 7),
        ("'7", 7),
        ("7 Stk", 7),
    ],
)
def test_numbers(lines, cell, value):
    assert lines(f"SKU;Picks\nA;{cell}\n") == {"A": value}


@pytest.mark.parametrize("cell", ["(3)", "3-", "−3", "-1.234", "0,0", "-", ""])
def test_quantities_of_zero_or_less(lines, cell):
    assert lines(f"Order;SKU;Qty\n1;A;1.234\n2;B;{cell}\n") == {"A": 1}


def test_ambiguous_number_is_named_where_it_matters(lines, refusal):
    content = "SKU;Qty\nA;7\nB;1.234\n"
    assert "row 3, column 'Qty': '1.234' can mean 1.234 or 1234" in refusal(content)
    assert lines(content, decimal="point")["B"] == lines(content + "C;0.5\n")["B"] == 1.234
    assert lines(content, decimal="comma")["B"] == lines(content + "C;0,5\n")["B"] == 1234


@pytest.mark.parametrize(
    ("heading", "cell", "value"), [("Picks", "1.234", 1234), ("Picks", "1,234", 1234), ("Qty", "1.230", 1230)]
)
def test_thousands_are_told_by_the_whole_numbers_beside_them(read, refusal, heading, cell, value):
    orders = read(f"SKU;{heading}\nA;7\nB;{cell}\n")
    assert list(orders.lines) == [value, 7] and said(orders.warnings, f"read as {value}", "--decimal")
    assert "can mean" in refusal(f"SKU;{heading}\nA;7000\nB;{cell}\n")


def test_ids_formatted_as_numbers_are_kept_and_named(read):
    orders = read("SKU,Picks\n17.0,5\n18.0,2\n")
    assert list(orders.skus) == ["17.0", "18.0"] and said(orders.warnings, "formatted numbers")


def test_doubtful_exports_get_a_warning(read):
    assert said(read("Order,SKU,Qty\n1,A,-2\n2,B,-1\n3,A,50\n").warnings, "--issues negative")
    assert said(read("SKU,Picks\nNULL,5\nNA,2\n").warnings, "Kept 'NULL' as")
    numbered = "SKU,Totes\n" + "".join(f"A,{n}\n" for n in range(1, 30))
    assert said(read("SKU,Picks\nA,5\nB,2\n", stock=numbered).warnings, "the totes' ids")


def test_unreadable_quantities(read, refusal):
    orders = read("SKU,Qty\n" + "A,1\n" * 30 + "B,n/a\n")
    assert list(orders.skus) == ["A"] and said(orders.warnings, "row 32", "'n/a'")
    assert "row 3, column 'Qty': 'inf'" in refusal("SKU,Qty\nA,1\nA,inf\n")


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        ("SKU,Picks\nA,5\nB,2\nTotal,7\n", {"A": 5, "B": 2}),
        ("SKU,Picks\nGrand Total,7\nA,5\nB,2\n", {"A": 5, "B": 2}),
        ("SKU,Picks\nA,5\nSubtotal,5\nB,2\nSubtotal,2\nTotal:,7\n", {"A": 5, "B": 2}),
        ("SKU,Picks\nA,5\nA,1\nA Total,6\nB,2\nB Total,2\nGrand Total,8\n", {"A": 6, "B": 2}),
        ("Site,SKU,Picks\nX,1,5\nX,2,2\nTotal,3,7\n", {"1": 5, "2": 2}),
        ("SKU,Picks\nA,5\nB,2\n(2 rows affected)\n", {"A": 5, "B": 2}),
        ("SKU,Date\nA,2024-01-02\nA,2024-01-03\nEnd of report\n", {"A": 2}),
        ("SKU,Picks\nA,5\nTotal,3\nB,2\n", {"A": 5, "Total": 3, "B": 2}),
        ("SKU,Picks\nA,5\nB,2\nTotal,1\n", {"A": 5, "B": 2, "Total": 1}),
        ("SKU,Picks\nA,5\nB,2\nTotal Care 50ml,9\n", {"A": 5, "B": 2, "Total Care 50ml": 9}),
        ("Order,SKU,Qty\n1,A,1\n2,A,1\n3,A,1\n4,Total,3\n", {"A": 3, "Total": 1}),
        ("Customer,SKU,Qty\nTotal,A,1\nShell,A,2\nTotal,B,2\nShell,B,1\n", {"A": 2, "B": 2}),
    ],
)
def test_totals_rows_and_their_namesakes(lines, content, expected):
    assert lines(content) == expected


def test_totals_row_that_does_not_add_up_is_named(read):
    orders = read("SKU,Picks\nA,5\nB,2\nTotal,90\n")
    assert list(orders.skus) == ["A", "B"] and said(orders.warnings, "row 4", "totals row")


def test_exported_sku_list_reads_back(read):
    content = "\ufeffsku,zone,rank,lines,totes,overflow\n'=1+1,A,1,2.5,1,0\nsku,A,2,2,1,0\nB,A,3,1,1,0\n"
    content += "Total,B,4,5.5,9,0\nidle,B,5,0,2,0\n"
    orders = read(content, sku_column="sku", lines_column="lines", totes_column="totes")
    assert list(orders.skus) == ["=1+1", "sku", "B", "Total", "idle"]
    assert list(orders.lines) == [2.5, 2, 1, 5.5, 0] and list(orders.totes) == [1, 1, 1, 9, 2]
    assert read(content, totes_column="none").totes is None


def test_suspect_rows_and_ids_are_named(read):
    assert said(read("SKU,Qty\nA,1\nA,1,5\n").warnings, "more cells than headings", "row 3")
    assert said(read("SKU,Qty\n4.00638E+12,1\n4.00638E+12,2\n").warnings, "rounded")
    assert said(read("SKU,Qty\nA,1\n,2\n,3\n,1\nA,1\n").warnings, "3 rows have no SKU", "row 3")


def test_fractions_sum_alike_in_any_row_order(read):
    rows = ["A,0.1\n", "A,0.2\n", "A,0.3\n", "B,0.3\n", "B,0.2\n", "B,0.1\n"]
    for order in (rows, rows[::-1]):
        assert list(read("SKU,Lines\n" + "".join(order)).skus) == ["A", "B"]


@pytest.mark.parametrize(("count", "skus"), [(40, 5), (600, 500), (5000, 200)])
def test_history_that_cannot_show_skew(read, count, skus):
    picks = np.random.default_rng(1).integers(skus, size=count)
    assert said(read("SKU\n" + "".join(f"S{sku}\n" for sku in picks)).warnings, "too short to show skew")


def test_synthetic_sample(read):
    orders = read(files("rackzone") / "examples" / "synthetic_orders.csv")
    assert orders.warnings == () and all(sku.startswith("SYN-") for sku in orders.skus)
    assert 0.6 < orders.order_share(0.2) < 0.8
    assert orders.earlier_lines.sum() / orders.lines.sum() == pytest.approx(0.7, abs=0.001)

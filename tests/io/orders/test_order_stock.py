"""Totes per SKU."""

import pytest

ORDERS = "Order,SKU\n1,A\n2,A\n3,A\n4,B\n5,B\n6,C\n"


def ranked(orders):
    return list(zip(orders.skus, orders.lines, orders.totes, strict=True))


def test_stock_file_sums_locations_and_keeps_idle_skus(read):
    orders = read(ORDERS, stock="Platz;Artikel;Behälter\nx;A;2\ny;A;3,2\nz;B;1\nw;D;4\nv;E;0\n;Summe;10,2\n")
    assert ranked(orders) == [("B", 2, 1), ("C", 1, 1), ("A", 3, 6), ("D", 0, 4)]
    notes = " ".join(orders.notes)
    assert "totes summed" in notes and "rounded up in 1 row" in notes and "get one tote (1 here)" in notes
    assert any("1 of 3 ordered SKUs ('C')" in warning for warning in orders.warnings)
    assert [file.endswith("stock.csv") for file in orders.files] == [False, True]


def test_totes_on_order_lines_count_once(read):
    orders = read("Order,SKU,Qty,Totes\n1,A,1,4\n2,A,1,4\n3,A,1,\n4,B,1,1\n5,C,-1,2\n")
    assert ranked(orders) == [("B", 1, 1), ("A", 3, 4), ("C", 0, 2)]


def test_conflicting_totes_name_both_rows(refusal):
    message = refusal("Order,SKU,Totes\n1,A,4\n2,A,5\n")
    assert "row 2, column 'Totes': '4' conflicts with the 5 totes that SKU 'A' has in row 3" in message


def test_ids_of_totes_are_not_stock(read):
    assert read("Auftrag;Artikel;Behälter\n1;A;KLT-1\n2;A;KLT-2\n").totes is None


@pytest.mark.parametrize("option", ["totes_column", "stock_totes_column"])
def test_named_column_of_the_stock_file(read, option):
    orders = read(ORDERS, stock="Ref,Boxes\nA,6\n", stock_sku_column="Ref", **{option: "Boxes"})
    assert ranked(orders)[-1] == ("A", 3, 6)


def test_encoding_flag_leaves_a_unicode_stock_file_alone(read):
    orders = read("SKU,Picks\nTür,5\n".encode("cp850"), stock="SKU,Totes\nTür,2\n", encoding="cp850")
    assert ranked(orders) == [("Tür", 5, 2)]


@pytest.mark.parametrize(
    ("stock", "cause"),
    [
        ("SKU,Quantity\nA,500\n", "--stock-totes-column"),
        ("Ref,Totes\nA,5\n", "--stock-sku-column"),
        ("SKU,Totes\na,5\n", "Ids must match exactly"),
        ("SKU,Totes\nA,-5\n", "row 2, column 'Totes': '-5' is negative"),
        ("SKU,Totes\nA,1.200\n", "--decimal"),
        ("SKU,Totes\nA,1\nB,lots\nC,1\n", "row 3, column 'Totes': 'lots'"),
        ("SKU,Totes\nA,0\n", "no SKU has any totes"),
        ("", "empty"),
    ],
)
def test_bad_stock_names_the_stock_file(refusal, stock, cause):
    message = refusal(ORDERS, stock=stock)
    assert "stock.csv: " in message and "orders.csv" not in message and cause in message

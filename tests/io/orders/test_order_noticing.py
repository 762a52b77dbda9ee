"""Warnings whose flags give the right rows, in any language, and no false alarms."""

import numpy as np
import pandas as pd
import pytest

import rackzone as rz
from tests.io.orders.ledgers import ALIKE, EVEN, OPPOSITE, PICKS, TRUTH, counts, csv, mixed, negative

PLAIN = {"Date": "Date", "SKU": "SKU", "Qty": "Qty"}
SIZES = ["XXS", "XS", "S", "M", "L", "XL", "XXL", "3XL", "4XL", "OS"]
FINNISH = {"Date": "Päivä", "SKU": "SKU", "Qty": "Määrä"}


def divided(pick, other, others=ALIKE):
    return mixed(PICKS.assign(x=pick), others.assign(x=other))


def test_a_warning_has_values_counts_and_the_flag(read, calm):
    content = csv(divided("Issue", "Receipt"), **PLAIN, x="Movement type")
    (warning,) = read(content).warnings
    assert "'Issue' (900), 'Receipt' (300)" in warning and '--where "Movement type=Issue"' in warning
    assert sum(calm(content, where="Movement type=*").values()) == 1200


@pytest.mark.parametrize(
    ("heading", "pick", "other"),
    [
        ("BWART", 601, 101),
        ("Status", "Shipped", "Cancelled"),
        ("Storno", "", "X"),
        ("is_cancelled", False, True),
        ("Cancelled at", "", pd.date_range("2025-01-01", periods=300, freq="h")),
        ("Warehouse", 'Rome, "east"', "$Oslo"),
        ("Location", "Main", "Outlet"),
        ("Type", "I", "R"),
        ("Transaction", "Sale", "Restock"),
        ("Description", "Goods issue", "Goods receipt"),
        ("X1", "OUT", "IN"),
        ("X2", 261, 101),
        ("state", "done", "cancel"),
    ],
)
def test_a_column_that_divides_the_rows(settled, heading, pick, other):
    assert settled(csv(divided(pick, other), **PLAIN, x=heading)) == TRUTH


def test_the_picks_need_not_be_the_most_rows(settled):
    assert settled(csv(divided("Receipt", "Issue"), **PLAIN, x="Movement")) == counts(ALIKE)


@pytest.mark.parametrize(
    ("headings", "pick", "other"),
    [
        ("Datum;Artikelnummer;Menge;Bewegungsart", "Abgang", "Zugang"),
        ("Date;Référence article;Qté;Type de mouvement", "Sortie", "Entrée"),
        ("Fecha;Código de artículo;Cantidad;Tipo", "Salida", "Entrada"),
        ("Data;Código do produto;Quantidade;Tipo de movimento", "Saída", "Entrada"),
        ("Data movimento;Codice articolo;Q.tà;Causale", "Scarico", "Carico"),
        ("Datum;Artikelcode;Aantal;Soort", "Uitgifte", "Ontvangst"),
        ("Data dokumentu;Kod towaru;Ilość;Typ", "WZ", "PZ"),
        ("单据日期;物料编码;数量;类型", "销售出库", "采购入库"),
        ("BUDAT;MATNR;MENGE;SHKZG", "H", "S"),
        ("Posting Date;Material;Qty in Un. of Entry;MvT", 261, 311),
        ("Posting Date;Item No.;Quantity;Entry Type", "Sale", "Purchase"),
        ("Date;Product;Quantity Done;Destination Location", "Partners/Customers", "WH/Stock"),
        ("Created at;Lineitem sku;Lineitem quantity;Financial Status", "paid", "voided"),
    ],
)
def test_languages_and_systems(read, settled, headings, pick, other):
    rows = mixed(divided(pick, other), negative(ALIKE[:30]).assign(x=pick))
    content = csv(rows, **dict(zip([*PLAIN, "x"], headings.split(";"), strict=True)))
    assert settled(content) == TRUTH and read(content).earlier_lines is not None


def test_an_unknown_language_is_no_silent_misread(settled):
    assert settled(csv(divided("Turku", "Oulu", OPPOSITE), **PLAIN, x="Varasto")) == TRUTH
    assert settled(csv(divided("Otto", "Tulo"), **FINNISH, x="Laji")) == TRUTH
    assert settled(csv(mixed(negative(PICKS), EVEN), **FINNISH)) == TRUTH
    assert settled(csv(mixed(PICKS, negative(ALIKE[:30])), **FINNISH)) == TRUTH
    turns = mixed(PICKS.assign(a=0, b=PICKS["Qty"]), EVEN.assign(a=EVEN["Qty"], b=0))
    assert settled(csv(turns, Date="Date", SKU="SKU", a="Sisään", b="Ulos")) == TRUTH


@pytest.mark.parametrize("receipts", [EVEN, ALIKE, OPPOSITE])
def test_a_ledgers_signs(settled, calm, receipts):
    content = csv(mixed(negative(PICKS), receipts))
    assert settled(content) == TRUTH
    assert calm(csv(mixed(negative(PICKS), ALIKE)), issues="positive") == counts(ALIKE)


def test_while_the_signs_are_in_doubt_a_warning_says_which_rows_it_counts():
    rows = mixed(negative(PICKS).assign(x=np.resize([261, 311], 900)), EVEN.assign(x=101))
    signs, types = rz.read_orders(rows.rename(columns={"x": "Movement Type"})).warnings[:2]
    assert "Only the positive ones" in signs and "divides the negative rows" in types and "would be counted" in types


def test_the_flags_for_signs_and_types_fit_together(settled):
    moved = (ALIKE.assign(x=311), negative(ALIKE).assign(x=311))
    rows = mixed(negative(PICKS).assign(x=np.resize([261, 601], 900)), EVEN.assign(x=101), *moved)
    assert settled(csv(rows, Date="Pstng Date", SKU="Material", Qty="Quantity", x="Movement Type")) == TRUTH


@pytest.mark.parametrize(("came", "went"), [("In Qty", "Out Qty"), ("Zugang", "Abgang"), ("入库数量", "出库数量")])
@pytest.mark.parametrize("sign", [1, -1])
def test_the_outgoing_column_is_the_quantity(calm, came, went, sign):
    rows = mixed(PICKS.assign(a=0, b=sign * PICKS["Qty"]), EVEN.assign(a=EVEN["Qty"], b=0))
    assert calm(csv(rows, Date="Date", SKU="SKU", a=came, b=went, Order="Balance Qty")) == TRUTH


@pytest.mark.parametrize(
    ("heading", "values"),
    [
        ("Country", ["UK", "DE"]),
        ("Payment Method", ["Credit Card", "Bank Transfer", "Cash on delivery"]),
        ("Tender", ["Credit", "Cash"]),
        ("Status", ["Shipped", "Delivered"]),
        ("Marital Status", ["Single", "Married"]),
        ("Priority", ["S", "M", "L"]),
        ("Deal Size", ["Small", "Medium", "Large"]),
        ("Route", [101, 201, 301]),
        ("Discount", [0, -5]),
        ("Stock out", [0, 1]),
        ("Warehouse", ["Main"]),
        ("Vuoro", ["aamu", "ilta"]),
    ],
)
def test_no_alarm_at_a_column_that_decides_nothing(calm, heading, values):
    assert calm(csv(PICKS.assign(**{heading: np.resize(values, 900)}))) == TRUTH


@pytest.mark.parametrize("heading", ["Type", "Size", "Item Status", "Tuoteryhmä", "Location", "EAN"])
def test_no_alarm_at_a_column_that_describes_the_sku(calm, heading):
    assert calm(csv(PICKS.assign(**{heading: "x" + PICKS["SKU"].str[-1 - (heading == "Location") :]}))) == TRUTH


@pytest.mark.parametrize("heading", ["Out", "Qty rejected"])
def test_a_blank_column_is_not_guessed_to_be_the_quantity(calm, heading):
    assert calm(csv(PICKS.assign(x=""), Date="Date", SKU="SKU", x=heading)) == TRUTH


def test_a_cell_like_a_heading_does_not_outdo_headings_with_a_year(lines):
    assert lines("Item No,2024,Picks\nA,Receipt,\nB,Issue,2\n") == {"A": 0, "B": 2}


def test_no_alarm_at_returns(calm):
    assert calm(csv(mixed(PICKS, negative(ALIKE[:60])))) == TRUTH
    assert calm(csv(divided("Sale", "Return", negative(OPPOSITE)), **PLAIN, x="Type")) == TRUTH


@pytest.mark.parametrize("heading", ["Size", "Variant Code", "Taille", "Koko"])
def test_variants(settled, heading):
    sizes = PICKS["SKU"].str[-1].map(lambda digit: SIZES[int(digit)])
    rows = PICKS.assign(SKU=PICKS["SKU"].str[:-1], x=sizes)
    assert settled(csv(rows, **PLAIN, x=heading)) == (rows["SKU"] + " / " + sizes).value_counts().to_dict()


@pytest.mark.parametrize("heading", ["Variant SKU", "EAN"])
def test_a_finer_column_of_ids(settled, heading):
    assert settled(csv(PICKS.assign(SKU=PICKS["SKU"].str[:-1], x=PICKS["SKU"]), **PLAIN, x=heading)) == TRUTH


def test_stock_is_matched_by_variant(read):
    orders = read("SKU,Size,Picks\nA,S,9\nA,M,2\n", stock="SKU,Size,Totes\nA,M,2\nA,S,3\n", variant_column="Size")
    assert list(orders.skus) == ["A / S", "A / M"] and list(orders.totes) == [3, 2]


def test_an_item_that_numbers_the_lines_is_not_the_sku(calm):
    assert calm(csv(PICKS, Order="Pedido", Line="Item", SKU="Código", Qty="Qtd")) == TRUTH

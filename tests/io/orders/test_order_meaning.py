"""What a row is, and which column holds the SKUs, judged by the values under headings that say little."""

import numpy as np
import pandas as pd
import pytest

from tests.io.orders.ledgers import IDS, PICKS, TRUTH, advised, counts, csv, lines_of, movements

RANDOM = np.random.default_rng(0)
CUSTOMER = PICKS["Order"] % 23
ROWS = PICKS.assign(
    Text="Hex bolt " + PICKS["SKU"].str[1:], Customer=900 + CUSTOMER, Name="Firm no " + CUSTOMER.astype(str)
)
SHUFFLED = ROWS.sample(frac=1, random_state=0)
LINES = PICKS.drop_duplicates(["Order", "SKU"])


def exploded(rows):
    """A row for each piece."""
    return rows.loc[rows.index.repeat(rows["Qty"])].assign(Qty=1, Piece=lambda r: [f"Z{n}" for n in range(len(r))])


@pytest.mark.parametrize("position", ["Item no", "Part number"])
@pytest.mark.parametrize("step", [1, 10])
def test_descriptions_beat_a_heading_over_positions(calm, position, step):
    rows = SHUFFLED.assign(Line=step * RANDOM.integers(1, 80, len(ROWS)))
    assert calm(csv(rows, Line=position, SKU="Material", Text="Popis zboží", Qty="Qty", Date="Date")) == TRUTH


@pytest.mark.parametrize(("order", "text"), [("Req", "Short text"), ("Order", "Nimike")])
def test_positions_give_way_to_an_unknown_heading_with_descriptions(read, order, text):
    orders = read(csv(SHUFFLED, Order=order, Line="Item no", SKU="Stock ref", Text=text, Qty="Qty"))
    assert lines_of(orders) == TRUTH and advised(orders) == {"sku_column": "Item no"}


def test_dates_under_an_unknown_heading_are_pointed_out(read):
    assert "give --date-column Päivä" in " ".join(read(csv(PICKS, SKU="SKU", Qty="Qty", Date="Päivä")).notes)


def test_descriptions_settle_a_tie_between_headings_with_a_warning(read):
    orders = read(csv(ROWS, Customer="Article", SKU="Material", Text="Description", Qty="Qty", Date="Date"))
    assert lines_of(orders) == TRUTH and advised(orders) == {"sku_column": "Article"}


def test_without_descriptions_two_unrelated_columns_are_a_close_call(read, calm):
    content = csv(SHUFFLED.assign(Line=RANDOM.integers(1, 80, len(ROWS))), Line="Item no", SKU="Material", Date="Date")
    orders = read(content)
    assert lines_of(orders) == TRUTH and advised(orders) == {"sku_column": "Item no"}
    assert "60 different ids" in orders.warnings[0] and "has 79" in orders.warnings[0]
    assert calm(content, sku_column="Material") == TRUTH


def test_an_unknown_heading_is_found_by_its_descriptions_and_not_taken_for_the_customer(calm):
    headings = {"Order": "Order", "Customer": "AN8", "Name": "Alpha name", "SKU": "LITM", "Text": "Description"}
    assert calm(csv(ROWS, **headings, Qty="Qty")) == TRUTH


def test_where_no_heading_bears_it_out_the_choice_is_a_warning(read):
    orders = read(csv(ROWS, Order="Order", Date="Date", SKU="Tuote", Text="Nimike", Qty="Qty"))
    assert lines_of(orders) == TRUTH and "--sku-column Tuote" in orders.warnings[0]


def test_named_groups_beside_finer_ids_are_a_close_call(read):
    rows = ROWS.assign(Group="G" + ROWS["SKU"].str[-1], Text="Range of goods " + ROWS["SKU"].str[-1])
    orders = read(csv(rows, Order="Order", Group="Item group", Text="Description", SKU="Tuote", Qty="Qty"))
    assert advised(orders) == {"sku_column": "Tuote"}


def test_customers_and_goods_that_cannot_be_told_apart_are_refused(refusal):
    content = csv(ROWS, Date="Date", Customer="Asiakas", Name="Nimi", SKU="Tuote", Text="Nimike", Qty="Qty")
    assert "--sku-column" in refusal(content)


@pytest.mark.parametrize("sku", ["SKU", "Item no"])
def test_other_codes_with_names_do_not_unseat_the_sku(calm, sku):
    group = ROWS["SKU"].str[-1]
    rows = ROWS.assign(Group="G" + group, Text="Range of goods " + group)
    headings = {"Order": "Order", "SKU": sku, "Group": "Grp", "Text": "Description", "Customer": "AN8", "Name": "Name"}
    assert calm(csv(rows, **headings, Qty="Qty")) == TRUTH


@pytest.mark.parametrize(("owner", "text", "owners"), [("Client", "Name", 2), ("Omistaja", "Nimike", 3)])
def test_one_id_for_the_goods_of_several_owners(settled, owner, text, owners):
    number = ROWS["SKU"].str[1:].astype(int)
    rows = ROWS.assign(Id=number // owners, Owner=np.array(["Ash", "Elm", "Oak"])[number % owners])
    found = settled(csv(rows, Order="Order", Line="Line", Id="SKU", Text=text, Owner=owner, Qty="Qty"))
    assert sorted(found.values()) == sorted(TRUTH.values())


def test_remarks_and_new_names_do_not_split_a_sku(calm):
    rows = ROWS.assign(Country=RANDOM.choice(["UK", "FR"], len(ROWS)), Month=ROWS["Date"].dt.month)
    rows["Text"] += np.where(rows["Month"] > 3, " zinc", "")
    rows.loc[::15, "Text"] = "damaged in store"
    headings = {"Order": "Order", "SKU": "SKU", "Text": "Description", "Country": "Country", "Month": "Month"}
    assert calm(csv(rows, **headings, Qty="Qty")) == TRUTH


@pytest.mark.parametrize(
    "headings",
    [
        {"Order": "Order", "SKU": "SKU"},
        {"Order": "Parcel no", "SKU": "SKU", "Date": "Date"},
        {"Order": "Order", "Counter": "Order item id", "SKU": "Product id", "Date": "Date"},
        {"Order": "Tosite", "SKU": "SKU", "Qty": "Qty", "Piece": "Sarja", "Date": "Date"},
        {"Customer": "Asiakas", "Order": "Tosite", "SKU": "SKU", "Date": "Date"},
    ],
)
def test_a_row_per_piece(settled, headings):
    rows = exploded(LINES).assign(Counter=lambda r: r.groupby("Order").cumcount() + 1, Customer=lambda r: r.Order % 23)
    assert settled(csv(rows, **headings)) == counts(LINES)


@pytest.mark.parametrize("line", [{}, {"Line": "Line"}])
def test_a_sample_of_the_orders_leads_to_the_same_question(read, monkeypatch, line):
    content = csv(exploded(LINES), Order="Order", SKU="SKU", Qty="Qty", Piece="Sarja", **line)
    whole = read(content).warnings
    monkeypatch.setattr("rackzone.io.orders.split_lines._SAMPLED_ROWS", 300)
    assert whole and read(content).warnings == whole


def test_only_some_goods_have_a_row_per_piece(settled):
    is_serialised = LINES["SKU"].isin(IDS[:3])
    rows = pd.concat([exploded(LINES[is_serialised]), LINES[~is_serialised]]).sort_index(kind="stable")
    assert settled(csv(rows, Order="Tosite", SKU="SKU", Qty="Qty", Date="Date")) == counts(LINES)


@pytest.mark.parametrize("order", ["Order", "Tosite"])
def test_a_sku_that_comes_twice_by_chance_is_no_piece(calm, order):
    assert calm(csv(PICKS.assign(Qty=1), Order=order, SKU="SKU", Qty="Qty", Date="Date")) == TRUTH


@pytest.mark.parametrize("size", ["size_us", "Koko"])
def test_sizes_are_not_taken_for_pieces(read, size):
    rows = pd.concat([LINES.assign(Size=size) for size in (8.5, 9.0, 10.5)]).sort_index(kind="stable")
    assert advised(read(csv(rows, Order="Order", SKU="SKU", Size=size, Qty="Qty"))) == {"variant_column": size}


STOCK = PICKS.assign(
    Bin=[f"{n % 9:02}-{n // 9:03}-L" for n in range(len(PICKS))], Unit=[f"U{n:05}" for n in range(len(PICKS))]
)


@pytest.mark.parametrize(
    "headings",
    [
        {"Bin": "Lagerplatz", "Unit": "Lagereinheit", "Date": "Datum", "Order": "Beleg"},
        {"Bin": "Paikka", "Unit": "Lava", "Date": "Date"},
        {"Bin": "Paikka"},
    ],
)
def test_stock_has_a_bin_of_its_own_in_each_row(read, headings):
    assert "stock list" in read(csv(STOCK, SKU="SKU", Qty="Qty", **headings)).warnings[0]


@pytest.mark.parametrize("order", [{}, {"Order": "Order"}])
def test_picks_from_totes_that_return_to_any_slot_are_no_stock(calm, order):
    rows = STOCK.assign(Unit="T" + STOCK["SKU"])
    assert calm(csv(rows, SKU="SKU", Qty="Qty", Date="Date", Bin="Location", Unit="Tote", **order)) == TRUTH


@pytest.mark.parametrize(("ordered", "open_share"), [("Ordered qty", 0.3), ("Tilattu", 0.8)])
def test_open_orders_are_a_close_call(settled, calm, ordered, open_share):
    rows = PICKS.assign(Picked=PICKS["Qty"].where(PICKS.index < (1 - open_share) * len(PICKS)))
    content = csv(rows, Order="Order", Line="Line", SKU="SKU", Qty=ordered, Picked="Picked qty")
    assert settled(content) == TRUTH
    assert sum(calm(content, quantity_column="Picked qty").values()) == rows["Picked"].count()


def test_most_rows_without_a_quantity_get_a_warning_even_with_no_other_column(read):
    orders = read(csv(PICKS.assign(Qty=(PICKS.index % 3 == 0) * 2)))
    assert "66% of the rows" in orders.warnings[0] and advised(orders) == {"quantity_column": "none"}


def test_most_rows_as_repeats_get_a_warning(read):
    orders = read(csv(pd.concat([PICKS] * 3)))
    assert lines_of(orders) == TRUTH and "1,800 repeat" in orders.warnings[0]


def test_most_rows_as_totals_get_a_warning(read):
    content = "Order,SKU,Qty\n" + "".join(f"{n},A{n % 9},2\nTotal,,2\nTotal day,,2\n" for n in range(40))
    assert "Most rows were dropped, 80 of 120" in read(content).warnings[0]


@pytest.mark.parametrize("columns", [["Order", "Date", "SKU", "Qty"], ["Date", "SKU"]])
def test_overlapping_files_keep_the_repeats_within_each(read, save, columns):
    rows = movements(7, 1500)[columns]
    assert rows.duplicated().any()
    spans = (("01", "03"), ("02", "05"), ("04", "08"))
    parts = (rows[(rows["Date"] >= f"2025-{start}") & (rows["Date"] < f"2025-{end}")] for start, end in spans)
    files = [save(csv(part), f"{number}.csv") for number, part in enumerate(parts)]
    assert advised(read(files)) == {"repeated_rows": "drop"}
    assert lines_of(read(files, repeated_rows="drop")) == counts(rows)


def test_a_row_of_units_is_no_line(calm):
    heading, rest = csv(PICKS, Order="Order", Line="Line", SKU="SKU", Date="Date").split("\n", 1)
    assert calm(f"{heading}\n-,-,-,\n{rest}") == TRUTH

"""Columns are judged by their values too, and a flag is offered only if it is safe."""

import numpy as np
import pandas as pd
import pytest

from tests.io.orders.ledgers import ALIKE, EVEN, OPPOSITE, PICKS, TRUTH, advised, counts, csv, lines_of, mixed, negative

PLAIN = {"Date": "Date", "SKU": "SKU", "Qty": "Qty"}
WIDE = pd.crosstab(PICKS["SKU"], PICKS["Date"].dt.month)


@pytest.mark.parametrize("heading", ["Item No", "Nº item", "Item Number"])
@pytest.mark.parametrize("step", [1, 10])
@pytest.mark.parametrize("by", ["Order", "Qty"])
def test_a_position_is_not_the_sku(calm, heading, step, by):
    rows = PICKS.assign(Line=step * PICKS["Line"]).sort_values(by, kind="stable")
    assert calm(csv(rows, Order="Order", Line=heading, SKU="Material")) == TRUTH


def test_a_position_beside_an_unknown_heading_is_refused(refusal):
    assert "--sku-column" in refusal(csv(PICKS, Order="Order", Line="Item No", SKU="Tuote"))


def test_small_numbers_can_be_skus(calm):
    rows = PICKS.assign(Name=PICKS["SKU"], SKU=PICKS["SKU"].map({sku: str(n) for n, sku in enumerate(TRUTH, 1)}))
    assert calm(csv(rows, Order="Order", SKU="Item ID", Name="Product")) == counts(rows)


@pytest.mark.parametrize(
    ("other", "picked", "shift", "warns"),
    [
        ("Requested delivery date", "Actual goods movement date", 3, False),
        ("Pick date (planned)", "Date", 3, False),
        ("Order date", "Goods issue date", -3, False),
        ("Exp. date", "Booking date", 300, False),
        ("Date", "Booking date", 20_000, False),
        ("Order date", "Ship date", -3, True),
        ("Order date", "Ship date", 0, False),
    ],
)
def test_the_day_of_the_pick(read, other, picked, shift, warns):
    rows = PICKS.assign(x=PICKS["Date"] + pd.Timedelta(days=shift))
    orders = read(csv(rows, x=other, SKU="SKU", Date=picked))
    assert f"date = '{picked}'" in orders.notes[1] and any("--date-column" in w for w in orders.warnings) == warns


def test_a_date_that_belongs_to_the_sku_is_not_used(read):
    rows = PICKS.assign(Date=PICKS.groupby("SKU")["Date"].transform("max"))
    assert read(csv(rows, SKU="SKU", Date="Launch date")).history is None
    batches = PICKS.assign(Date=PICKS["Date"] + pd.to_timedelta(PICKS.index * 37 % 200, "D"))
    assert read(csv(batches, Order="Order", SKU="SKU", Date="Batch date")).history is None
    assert "do not look like picks" in read(csv(batches)).warnings[0]


@pytest.mark.parametrize(
    "columns",
    [
        {"Bin": "Storage Bin", "SKU": "Product", "Qty": "Quantity"},
        {"Bin": "Lagerplatz", "SKU": "Material", "Qty": "Menge", "Date": "Receipt date"},
        {"SKU": "SKU", "Qty": "Qty", "Date": "Best before"},
        {"SKU": "SKU", "Qty": "Qty on hand"},
    ],
)
def test_a_stock_list_is_called_that(read, columns):
    rows = PICKS.assign(Bin=[f"01-{n:04}" for n in range(900)])
    assert any("stock list" in warning and "--stock" in warning for warning in read(csv(rows, **columns)).warnings)


def test_stock_per_sku_and_picks_by_bin(refusal, calm):
    assert "name it with --stock" in refusal("SKU,On hand\nA,5\nB,9\n")
    assert calm(csv(PICKS.assign(Bin="01-" + PICKS["SKU"]), Bin="Bin", SKU="SKU", Qty="Qty")) == TRUTH


@pytest.mark.parametrize(("came", "went"), [("Receipt", "Adjustment"), (101, 311), ("Receipt", "Receipt")])
def test_a_ledger_without_picks_is_called_that(read, came, went):
    orders = read(csv(mixed(PICKS.assign(x=came), negative(OPPOSITE).assign(x=went)), **PLAIN, x="Movement type"))
    assert "ledger without picks" in orders.warnings[0] and not advised(orders)


@pytest.mark.parametrize(
    "parts",
    [
        {"K1": PICKS.eval("Qty = 30 * Qty"), "K2": EVEN},
        {"K1": PICKS, "K2": OPPOSITE},
        {"Receipt": PICKS, "K2": ALIKE, "Adjustment": EVEN},
    ],
)
def test_where_no_flag_is_safe_the_values_are_listed(read, parts):
    orders = read(csv(mixed(*(rows.assign(x=code) for code, rows in parts.items())), **PLAIN, x="Movement type"))
    assert "'K2' (" in orders.warnings[0] and not advised(orders)


def test_negative_adjustments_are_not_offered_as_picks(settled):
    rows = mixed(PICKS.assign(x="Receipt"), ALIKE.assign(x="Sale"), negative(OPPOSITE).assign(x="Adjustment"))
    assert settled(csv(rows, **PLAIN, x="Movement type")) == counts(ALIKE)


def test_a_flag_that_fails_its_trial_is_not_offered(read):
    rows = mixed(PICKS, negative(ALIKE[:30])).astype(str)
    rows.loc[400:, "Qty"] = "?"
    orders = read(csv(rows, Date="Date", SKU="SKU", Qty="Määrä"))
    assert "Is it the quantity?" in orders.warnings[0] and not advised(orders)


@pytest.mark.parametrize("headings", [[f"{n} LTD" for n in range(1, 7)], list("ABCEFG")])
@pytest.mark.parametrize("extra", ["Lead time", "Toimitusaika"])
def test_a_lead_time_is_no_period(refusal, calm, headings, extra):
    table = WIDE.set_axis(headings, axis=1)
    table.insert(0, extra, np.resize([3, 2, 4], len(table)))
    message = refusal(table.to_csv())
    assert "--period-columns 3-8" in message and f"--lines-column {extra}" not in message.replace('"', "")
    assert calm(table.to_csv(), period_columns="3-8") == TRUTH


@pytest.mark.parametrize(
    ("headings", "warnings"),
    [
        ("Januari,Februari,Maret,April,Mei,Juni", 0),
        ("Nov 24,Des 24,Jan 25,Feb 25,Mac 25,Apr 25", 0),
        ("Maret,April,Mei,Juni,Juli,Agustus", 1),
        ("History,,2025,,,\n,week 51,week 52,week 1,week 2,week 3,week 4", 0),
        ("Demand,,2025,,,\n,week 51,week 52,week 1,week 2,week 3,week 4", 0),
    ],
)
def test_no_period_falls_out(read, headings, warnings):
    orders = read(f"SKU,{headings}\n{WIDE.to_csv(header=False)}")
    assert lines_of(orders) == TRUTH and len(orders.warnings) == warnings
    assert len(np.unique(orders.history.day)) == 6


def test_a_year_of_which_two_months_are_known(calm):
    months = "Ianuarie,Februarie,Martie,Aprilie,Mai,Iunie,Iulie,August,Septembrie,Octombrie,Noiembrie,Decembrie"
    assert calm(f"SKU,{months}\n{pd.crosstab(PICKS['SKU'], PICKS.index % 12).to_csv(header=False)}") == TRUTH


def test_numbers_that_are_not_summed_are_named(read):
    table = WIDE.set_axis(["Feb", "Mar", "Apr", "May", "Jun", "Jul"], axis=1)
    table.insert(2, "Kvartal", WIDE[1] + WIDE[2])
    orders = read(table.assign(Snitt=WIDE.mean(axis=1).round(1), Price=3).to_csv())
    assert lines_of(orders) == TRUTH and any("'Kvartal', 'Snitt', 'Price'" in note for note in orders.notes)


def test_nil_in_a_period_is_zero(read):
    orders = read("SKU,Jan,Feb,Mar\nA,1,n/a,3\nB,-,N/A,2\n")
    assert lines_of(orders) == {"A": 4, "B": 2} and any("as zero in 3 cells" in note for note in orders.notes)


@pytest.mark.parametrize(("form", "days"), [("M{}", 28), ("Q{}", 90), ("KW {}", 7), ("D{}", 1)])
def test_the_length_of_numbered_periods(read, form, days):
    orders = read(f"SKU,{','.join(map(form.format, range(1, 21)))}\nA{',1' * 20}\n")
    assert np.diff(orders.history.day).min() == days


@pytest.mark.parametrize(("own", "other"), [("AKL-", "HRL-"), ("SH", "BULK"), ("TOWER/", "HALL/"), ("1", "PAL")])
def test_areas_in_bin_codes(settled, own, other):
    rows = mixed(PICKS.assign(x=own + PICKS["SKU"].str[1:]), OPPOSITE.assign(x=other + OPPOSITE["SKU"].str[1:]))
    assert settled(csv(rows, **PLAIN, x="Bin")) == TRUTH


@pytest.mark.parametrize("aisles", [["A", "B", "C"], ["AA", "AB"], ["01", "12", "23"]])
def test_aisles_are_no_areas(calm, aisles):
    assert calm(csv(PICKS.assign(Bin=np.resize(aisles, 900) + PICKS["SKU"].str[1:]))) == TRUTH


@pytest.mark.parametrize(
    ("sku", "name"), [("FREIGHT", ""), ("RAHTI KULU", ""), ("SHIP1", ""), ("M9999", "Shipping fee")]
)
def test_lines_with_nothing_to_pick(settled, sku, name):
    charges = PICKS.drop_duplicates("Order").assign(SKU=sku, Line=99, Description=name)
    assert settled(csv(mixed(PICKS.assign(Description="Shipping box " + PICKS["SKU"]), charges))) == TRUTH


def test_descriptions(read):
    rows = PICKS.assign(a="Mr " + PICKS["Order"].astype(str), b="Part " + PICKS["SKU"])
    rows.loc[rows["SKU"].eq(next(iter(TRUTH))).idxmax(), "b"] = "damaged"
    assert read(csv(rows, SKU="SKU", a="Name", b="Texto")).descriptions == {sku: f"Part {sku}" for sku in TRUTH}

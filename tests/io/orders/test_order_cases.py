"""Made-up files, each after a fault met in a public export. Read rightly, each has 240 lines of 20 SKUs."""

from pathlib import Path

import numpy as np
import pytest

import rackzone as rz
from rackzone.io.orders.recognising import kind_of_file
from tests.io.orders.ledgers import PICKS, advised, csv

CASES = Path(__file__).parent / "cases"


def is_right(orders):
    found = rz.classify(orders)
    return (found.lines, found.skus, round(found.top20_share, 3)) == (240, 20, 0.667) and not orders.warnings


def days(orders):
    return set(map(str, orders.history.day.astype("M8[D]")))


@pytest.mark.parametrize(
    "name",
    ["item_beside_material.csv", "item_heading.csv", "web_archive.xls", "binary_ids.parquet", "date_and_time.csv"],
)
def test_read_rightly_at_once(read, name):
    assert is_right(read(CASES / name))


@pytest.mark.parametrize(
    ("name", "flags", "both_counts"),
    [
        ("serials_without_line.csv", {"line_columns": "TRKID#"}, ("460", "240")),
        ("row_per_piece.csv", {"line_columns": "Order"}, ("460", "240")),
        ("open_picks.csv", {"quantity_column": "Ordered qty"}, ("97%", "6 rows", "240 lines")),
        ("owners.csv", {"variant_column": "Owner"}, ("10 SKUs", "20")),
    ],
)
def test_a_close_call_names_both_counts_and_the_flag(read, name, flags, both_counts):
    orders = read(CASES / name)
    assert advised(orders) == flags and all(count in orders.warnings[0] for count in both_counts)
    assert is_right(read(CASES / name, **flags))


def test_dated_stock_is_called_stock(read):
    (warning,) = read(CASES / "stock_with_receipt_dates.csv").warnings
    assert "stock list" in warning and "--stock" in warning


def test_a_sydney_day(read):
    (warning,) = read(CASES / "utc_stamps.csv").warnings
    assert "--time-zone" in warning
    orders = read(CASES / "utc_stamps.csv", time_zone="Australia/Sydney", from_date="2025-03-18", to_date="2025-03-18")
    assert is_right(orders) and days(orders) == {"2025-03-18"}
    assert np.array_equal(orders.history.time, read(CASES / "date_and_time.csv").history.time)


def test_the_archive_keeps_its_cyrillic(read):
    assert "7100-А" in read(CASES / "web_archive.xls").skus


def rows_of(heading, row):
    return heading + "\n" + "".join(row.format(n=n, sku=n % 7, half=n % 2) + "\n" for n in range(1, 41))


@pytest.mark.parametrize(
    ("content", "kind"),
    [
        (csv(PICKS), "orders"),
        (rows_of("SKU,Picks", "P{n},{sku}"), "orders"),
        (rows_of("sku,zone,rank,lines,totes", "P{n},A,{n},5,1"), "orders"),
        (rows_of("SKU", "P{sku}"), "orders"),
        (rows_of("Location,SKU,Tote", "01-01-{n:03}-L,P{sku},T7{n:04}"), "stock"),
        (rows_of("Mesto,Artikel", "01-01-{n:03}-L,P{sku}"), "stock"),
        (rows_of("Aisle,Tier,Column,Side,SKU", "1,1,{n},L,P{sku}"), "stock"),
        (rows_of("SKU,Totes", "P{n},2"), "stock"),
        ((CASES / "stock_with_receipt_dates.csv").read_text(), "stock"),
        (rows_of("location,aisle,tier,column,side", "L{n},1,1,{n},left"), "locations"),
        ("machine,target,predicted,seconds\nlift,3,8.1,9\nshuttle,40,20.5,\n", "cycles"),
        ("sku,zone,like\nP1,A,\nP2,,P1\n", "overrides"),
        (rows_of("SKU,Price", "P{n},2.50"), None),
        ("a,b\n1,2\n", None),
        ("%PDF-1.7", None),
    ],
    ids=range(15),
)
def test_the_kind_of_a_dropped_file(save, content, kind):
    assert kind_of_file(save(content, "dropped.csv")) == kind

"""Histories as people have them: in several files or sheets, as web pages, by serial number, in several spellings."""

import gzip

import numpy as np
import pytest

import rackzone as rz
from rackzone.io.orders.preview import preview_orders
from rackzone.io.tables import limits
from rackzone.messages import mentions
from tests.io.orders.ledgers import ALIKE, PICKS, TRUTH, counts, csv, lines_of, mixed
from tests.io.orders.test_order_forms import xlsx
from tests.io.orders.test_order_refusals import zipped

PARTS = [PICKS[:300], PICKS[300:600][PICKS.columns[::-1]], PICKS[550:]]  # in another order, and with an overlap


@pytest.fixture
def days(tmp_path):
    (folder := tmp_path / "days").mkdir()
    (folder / "day1.csv").write_text("Picks of the day\n" + csv(PARTS[0]) + "Total,,,,99\n")
    (folder / "day2.csv").write_bytes(PARTS[1].to_csv(sep=";", index=False).encode("utf-16"))
    (folder / "day3.csv").write_text(csv(PICKS[:0]))
    (folder / "day4.csv").touch()
    (folder / "day10.csv.gz").write_bytes(gzip.compress(csv(PARTS[2]).encode()))
    (folder / "~$day1.xlsx").write_text("lock")
    (folder / "README.txt").write_text("A file a day")
    return folder


def test_several_files_are_one_history(calm, read, days):
    files = sorted(days.glob("day*"))
    packed = zipped({f"picks/{file.name}": file.read_bytes() for file in files if file.suffix == ".csv"})
    assert calm(days) == calm(files) == calm(days / "day*") == calm([*files, days]) == TRUTH
    assert calm(packed) == counts(PICKS[:600])
    assert len(read(days).files) == 5 and "day1.csv to day10.csv.gz" in read(days).notes[0]


def test_a_stock_file_in_the_folder_is_no_part_of_the_history(read, days):
    (days / "stock.csv").write_text("SKU,Totes\n" + "".join(f"{sku},2\n" for sku in TRUTH))
    assert lines_of(read(days, stock=days / "stock.csv")) == TRUTH


def test_errors_name_the_files(refusal, days):
    (days / "day5.csv").write_text(csv(ALIKE.assign(Qty="many")))
    assert "file 'day5.csv', row 2, column 'Qty'" in refusal(days)
    (days / "day5.csv").write_text(csv(PICKS.rename(columns={"Qty": "Menge"})))
    assert "'day1.csv' has 'Qty', but file 'day5.csv' has 'Menge'" in refusal(days)


@pytest.mark.parametrize(("limit", "value"), [("ROWS", 700), ("FILE_BYTES", 25_000)])
def test_limits_hold_for_all_files_together(refusal, read, days, monkeypatch, limit, value):
    monkeypatch.setattr(limits, limit, value)
    assert read(days / "day2.csv") and "the limit" in refusal(days)


def test_sums_per_file(read, save):
    months = PICKS.groupby(PICKS["Date"].dt.month)["SKU"]
    sums = [skus.value_counts().to_csv(header=["Qty"]) + f"Total,{len(skus)}\n" for _, skus in months]
    assert lines_of(read([save(text, f"{n}.csv") for n, text in enumerate(sums)])) == TRUTH


def cells(rows):
    return [list(rows.columns), *rows.astype(str).to_numpy().tolist()]


def test_continued_sheets(settled, read):
    book = {"Cover": [["Report"]], "1": cells(PARTS[0]), "2": cells(PARTS[1]), "3": cells(PICKS[600:])[1:]}
    assert settled(xlsx(book)) == TRUTH
    other = xlsx({"1": cells(PARTS[0]), "2": cells(PARTS[1].assign(More=1))})
    assert not any("*" in warning for warning in read(other).warnings)


def test_tables_in_markup(calm):
    page = "<table><tr><td colspan=5>Picks &amp; more</table>" + PICKS.to_html(index=False)
    cell = '<Cell><Data ss:Type="String">{}</Data></Cell>'.format
    rows = "".join(f"<Row>{''.join(map(cell, row))}</Row>" for row in cells(PICKS))
    xml = f'<?xml version="1.0"?><Workbook><Worksheet ss:Name="a"><Table>{rows}</Table></Worksheet></Workbook>'
    single = f'MIME-Version: 1.0\nContent-Type: text/html; charset="utf-8"\n\n{page}'
    assert calm(page.encode("utf-16")) == calm(xml) == calm(single) == TRUTH


@pytest.mark.parametrize(
    ("where", "skus"),
    [("Bin=akl*", "AB"), ("Bin!=*-1", "BDE"), ("Bin=P*1,*2", "BC"), ("Bin=X*", "D"), ("Bin=X**", "DE")],
)
def test_wildcards(lines, where, skus):
    content = "Order,SKU,Bin\n1,A,AKL-1\n2,B,AKL-2\n3,C,PAL-1\n4,D,X*\n5,E,X.\n"
    assert lines(content, where=where) == dict.fromkeys(skus, 1)


@pytest.mark.parametrize("keys", [["Order", "Line"], ["Order"]])
def test_a_row_per_serial_number(settled, calm, keys):
    picks = PICKS.drop_duplicates([*keys, "SKU"])
    rows = picks.loc[picks.index.repeat(picks["Qty"]), [*keys, "Date", "SKU"]].assign(Qty=1)
    content = csv(rows.assign(Serial=np.arange(len(rows))))
    assert settled(content) == counts(picks) and calm(content, line_columns="none") == counts(rows)


def test_a_line_delivered_on_two_days_is_two_picks(calm):
    rows = mixed(PICKS, PICKS[::9].assign(Date=PICKS["Date"] + np.timedelta64(2, "D")))
    assert calm(csv(rows)) == counts(rows)


@pytest.mark.parametrize("respell", [str.lower, "000{}".format])
def test_spellings_of_an_id(settled, read, respell):
    rows = mixed(PICKS, PICKS[::3].assign(SKU=PICKS["SKU"].map(respell), Line=PICKS["Line"] + 100))
    whole = {sku.lower(): lines for sku, lines in counts(mixed(PICKS, PICKS[::3])).items()}
    found = settled(csv(rows))
    assert {sku.lower().lstrip("0"): lines for sku, lines in found.items()} == whole and next(iter(TRUTH)) in found
    assert lines_of(read(csv(rows), fold_ids=False)) == counts(rows)


def test_folded_ids_match_the_stock_and_the_overrides(read, refusal, save):
    orders, stock = "SKU,Picks\nab1,5\n17,2\n", "SKU,Totes\nAB1,1\nAb1,1\n0017,3\n"
    assert "--fold-ids" in refusal(orders, stock=stock)
    found = read(orders, stock=stock, fold_ids=True, overrides=save("sku,zone\n017,A\n", "fixed.csv"))
    assert dict(zip(found.skus, found.totes, strict=True)) == {"ab1": 2, "17": 3} and found.overrides.zones == {
        "17": "A"
    }


def test_a_form_settles_every_doubt(save):
    freight = PICKS.drop_duplicates("Order").assign(SKU="FREIGHT", Line=99)
    rows = mixed(PICKS, PICKS[::4].assign(Qty=99), freight)
    rows = mixed(rows.assign(Bin="AKL-" + rows["SKU"]), ALIKE.assign(Bin="PAL-" + ALIKE["SKU"]))
    path, options = save(csv(rows)), rz.OrderOptions()
    doubts = preview_orders([path], options).doubts
    assert {doubt.kind for doubt in doubts} == {"line_columns", "where", "non_stock"}
    yes = no = options
    for doubt in doubts:
        assert all(mention.key.startswith("demand.") for mention in mentions(doubt.warning)) and [
            *mentions(doubt.warning)
        ]
        yes, no = doubt.answer(yes), doubt.dismiss(no)
    assert lines_of(preview_orders(path, yes).orders) == TRUTH and not preview_orders(path, no).orders.warnings

import csv
import json
from pathlib import Path

import openpyxl
import pytest

ZONES = "\n[layout]\nrectangles = [[97, 10], [199, 20]]\n"
RESLOT = "reslot aisle.toml --orders synthetic_orders.csv"


@pytest.fixture
def zoned(cli):
    with Path("aisle.toml").open("a") as file:
        file.write(ZONES)
    return cli


def rows(path):
    with open(path, encoding="utf-8-sig", newline="") as file:
        return list(csv.reader(file))


def test_the_lists_load_into_a_wms_and_users_text_stays_text(zoned):
    for name in ("synthetic_orders.csv", "synthetic_stock.csv"):
        Path(name).write_text(Path(name).read_text().replace("SYN-", "=<b>"))
    header, *stock = rows("synthetic_stock.csv")
    lines = [f"{place},{sku},{number:06}\n" for number, (place, sku) in enumerate(stock)]
    Path("stock.csv").write_text("".join([",".join([*header, "tote id\n"]), *lines]))
    found = zoned(f"{RESLOT} --stock stock.csv --moves 40 --out out --json").json
    assert found == json.loads(Path("out/result.json").read_text())
    assert found["moves"] == 40 and found["new_sku_zone"] in "ABC" and len(found["weeks"]) == 4
    assert all(week["with_moves"] > week["without_moves"] > 0 for week in found["weeks"])
    header, *moves = openpyxl.load_workbook("out/moves.xlsx").active.values
    assert header == ("step", "sku", "from", "to", "from_zone", "to_zone", "why", "tote_id")
    assert [(move[2], move[1]) for move in moves] == [tuple(stock[int(move[7])]) for move in moves]
    assert [row[1] for row in rows("out/moves.csv")[1:]] == [f"'{move[1]}" for move in moves]
    zone_of = {row[-1]: row[-2] for row in rows("out/slots.csv")}
    assert all((zone_of[move[2]], zone_of[move[3]]) == move[4:6] for move in moves)
    report = Path("out/report.html").read_text(encoding="utf-8")
    assert report.count("<img") == 5 and "=&lt;b&gt;" in report and "=<b>" not in report

    again = zoned("reslot out/scenario.toml --stock out/stock_after.csv --moves 0 --previous out --json").json
    assert again["gain"] == pytest.approx(found["gain"], abs=1e-6) and again["changes"] == 0
    assert again["warnings"] == found["warnings"] == []
    assert "Give each its own folder" in zoned(f"{RESLOT} --previous out --stock stock.csv --out out").err


@pytest.mark.parametrize(
    ("stock", "flags", "words"),
    [
        (None, "", "Export it from the WMS, and give --stock"),
        ("sku,totes\nSYN-0001,4\n", "", "stock.csv: no column of locations was found"),
        ("sku,location\nSYN-0001,A/1/3\nSYN-0002,A/1/4\n", "", '"A/1/3", which does not fit the pattern "{aisle:02}-'),
        (
            "sku,location,tote id\nSYN-0001,01-01-001-L,T0001\nSYN-0002,01-01-001-L,T0002\n",
            "",
            'location "01-01-001-L" is used twice',
        ),
        ("sku,location\nSYN-0001,01-01-001-L\n", "--overrides zone.csv", "fixed to zone 'D', but there is no such"),
        ("sku,location\nSYN-0001,01-01-001-L\n", "--overrides sku.csv", "there is no SKU 'SYN-1'"),
        ("sku,location\nSYN-0001,01-01-001-L\n", "--moves -1", "moves: -1 is not allowed"),
        ("sku,location\nSYN-0001,01-01-001-L\n", "--previous out", "there is no such folder"),
    ],
)
def test_bad_input_is_named_and_nothing_is_written(zoned, stock, flags, words):
    Path("zone.csv").write_text("sku,zone\nSYN-0001,D\n")
    Path("sku.csv").write_text("sku,zone\nSYN-1,A\n")
    Path("stock.csv").write_text(stock or "")
    code, _, errors = zoned(f"{RESLOT} {'--stock stock.csv' if stock else ''} {flags} --out out")
    assert code == 2 and words in " ".join(errors.split()) and not Path("out").exists()


def test_zones_and_orders_come_first(cli):
    assert "there are no zones to move totes into" in cli(f"{RESLOT} --stock synthetic_stock.csv").err
    Path("aisle.toml").write_text(Path("aisle.toml").read_text() + ZONES)
    assert "Give --orders" in cli("reslot aisle.toml").err

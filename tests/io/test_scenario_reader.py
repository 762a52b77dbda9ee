import re
from pathlib import Path

import pytest

import rackzone as rz

EXAMPLE = (Path(rz.__file__).parent / "examples" / "aisle.toml").read_text()
CLASSES = re.search(r"classes = \[.*?\n\]", EXAMPLE, re.S)[0]


@pytest.fixture
def load(tmp_path):
    def load(content, **more):
        (tmp_path / "aisle.toml").write_bytes(content.encode() if isinstance(content, str) else content)
        return rz.load_scenario(tmp_path / "aisle.toml", **more)

    return load


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"])
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_any_way_of_saving_reads_the_same(load, encoding, line_end):
    example = load(EXAMPLE)
    assert load(EXAMPLE.replace("m/s^2", "m/s², größer").replace("\n", line_end).encode(encoding)) == example


@pytest.mark.parametrize(
    "classes",
    [
        '[{name="C", slots=50, orders=10}, {name="A", slots=20, orders=60}, {name="B", slots=30, orders=30}]',
        '[{name="B", slots="30%", orders=0.3}, {name="A", slots="20%", orders=0.6}, {name="C", slots=0.5, orders=0.1}]',
    ],
)
def test_per_cent_and_any_order_of_classes(load, classes):
    assert load(EXAMPLE.replace(CLASSES, f"classes = {classes}")) == load(EXAMPLE)


def test_a_curve_in_per_cent(load):
    assert load(EXAMPLE.replace(CLASSES, "curve = { slots = 20, orders = 80 }")).demand == rz.Curve(0.2, 0.8)


@pytest.mark.parametrize(
    ("old", "new", "named"),
    [
        ("tiers = 40", "teirs = 40", "rack.teirs: unknown key. Did you mean 'tiers'"),
        ("[shuttle]", "[shutle]", "Did you mean 'shuttle'"),
        ("[rack]\n", "", r"tiers: unknown key. Put it under \[rack\]"),
        ("speed = 5.0", "", "lift.speed: missing"),
        ("speed = 2.0", "speed = -2", "shuttle.speed: -2 .* above 0"),
        ("speed = 2.0", "speed = nan", "shuttle.speed: nan"),
        ("speed = 2.0", "speed = inf", "shuttle.speed: inf"),
        ("speed = 2.0", "speed = 2,5", r"line \d+.*speed = 2,5.*decimal point"),
        ("tiers = 40", "tiers = true", "rack.tiers: True"),
        ("tiers = 40", "tiers = 1001", "rack.tiers.*limit is 1,000"),
        ("columns = 200", "columns = 20001", "rack.columns.*limit is 20,000"),
        ("buffer_places = 1", "buffer_places = [1, 2]", "2 values for 40 tiers"),
        ("slots = 0.5", "slots = 0.4", "demand.classes: the shares of slots add up to 0.9"),
        ("# curve", "curve", "classes and curve are given together"),
        (CLASSES, "", "demand: missing"),
        (CLASSES, 'orders = "C:\\data\\x.csv"', "Write a path with /"),
        ("# lift_policy", "lift_policy", r"shuttle.lift_policy: unknown key. Put it under \[controller\]"),
        ("fill = 0.9", "fill = 85", r"rack.fill: 85 is not allowed.*0.85"),
        ("# rectangles", "rectangles", r"Put it under \[layout\]"),
        ("format = 1", "format = 2", "Upgrade rackzone"),
        ("# [layout]", "[layout]\nrectangles = [[114, 35], [114, 14]]", "layout.rectangles.*not nested"),
        ("# [layout]", "[layout]\nrectangles = [[14, 114]]", "layout.rectangles.*leaves the rack"),
        ("# [layout]", "[layout]\nrectangles = [[200, 40]]", "zone 2 has no slots"),
        ("# [layout]", "[layout]\nboundaries = [[5]]", "1 lists for 40 tiers"),
        ("# [layout]", f"[layout]\nrectangles = {[[n, n] for n in range(1, 13)]}", "limit is 12"),
    ],
)
def test_a_fault_is_named_with_its_file(load, old, new, named):
    with pytest.raises(rz.InputError, match=f"aisle.toml: .*{named}"):
        load(EXAMPLE.replace(old, new, 1))


def test_a_name_in_a_legacy_code_page_is_not_guessed(load):
    line = EXAMPLE[: EXAMPLE.index('"A"')].count("\n") + 1
    with pytest.raises(rz.InputError, match=f"line {line} is not Unicode"):
        load(EXAMPLE.replace('"A"', '"Schnellläufer"').encode("cp1252"))


def test_paths_start_at_the_scenario_and_flags_override_its_keys(load, tmp_path):
    (tmp_path / "data").mkdir()
    (tmp_path / "data" / "x.csv").write_text("thing,other,picks\nA,P,5\nB,Q,2\n")
    text = EXAMPLE.replace(CLASSES, "orders = 'data\\x.csv'\nsku_column = 'thing'")
    assert load(text).demand.skus.tolist() == ["A", "B"]
    assert load(text, options=rz.OrderOptions(sku_column="other")).demand.skus.tolist() == ["P", "Q"]


def test_given_orders_replace_the_demand_unread(load):
    orders = rz.Orders(["A", "B"], [3, 1])
    assert load(EXAMPLE.replace(CLASSES, 'orders = "gone.csv"'), orders=orders).demand is orders


def test_stock_that_given_orders_replace_is_named(load, tmp_path, caplog):
    (tmp_path / "new.csv").write_text("SKU,Picks\nA,5\nB,2\n")
    load(EXAMPLE.replace(CLASSES, 'orders = "old.csv"\nstock = "stock.csv"'), orders=tmp_path / "new.csv")
    assert "give --stock" in caplog.text


def test_too_much_stock_gives_both_numbers(load):
    with pytest.raises(rz.InputError, match=r"16,001 totes.*16,000 slots"):
        load(EXAMPLE, orders=rz.Orders(["A", "B"], [3, 1], [16_000, 1]))


def test_a_point_between_thousands_is_explained():
    with pytest.raises(rz.InputError, match="A point is a decimal mark"):
        rz.Tender(slots=30.000, throughput=1)

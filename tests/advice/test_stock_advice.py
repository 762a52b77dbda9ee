"""Advice that stock figures change."""

import re
from dataclasses import replace

import numpy as np
from pytest import approx

import rackzone as rz
from rackzone.advice.assignment import list_skus
from tests.forecast.made_up import advised


def quarter_full(aisle):
    return replace(aisle, demand=rz.Orders(range(4000), np.full(4000, 50), np.ones(4000)))


def test_a_part_empty_rack_is_packed_near_the_lift(aisle):
    found = advised(quarter_full(aisle).with_values({"rack.max_fill": 1}), range(1, 3))
    assert found.unzoned_throughput == approx(474.1, abs=0.1)
    assert 583 <= found.throughput < 590
    assert set(list_skus(found.scenario, found.layout).zones) == {0}


def test_without_the_key_a_warning_names_it_and_its_gain(aisle):
    found = advised(quarter_full(aisle), range(1, 3))
    packed = advised(found.scenario.with_values({"rack.max_fill": 0.9}), range(1, 3))
    [warning] = [text for text in found.warnings if "rack.max_fill" in text]
    assert found.layout.zones == 1
    assert f"about {packed.throughput:.0f} totes/h" in warning


def test_a_sku_is_told_how_many_totes_it_needs(aisle):
    def warned(totes):
        orders = rz.Orders(["hot", *range(1000)], [10_000, *[10] * 1000], [totes, *[14] * 1000])
        return [text for text in advised(replace(aisle, demand=orders), 2).warnings if "Too few totes" in text]

    [warning] = warned(1)
    most, needed = map(int, re.search(r"about (\d+) totes/h.*'hot' has 1 .* at least (\d+)", warning).groups())
    assert most < 330
    assert not warned(needed + 1)

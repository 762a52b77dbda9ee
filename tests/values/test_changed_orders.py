"""`dataclasses.replace` on orders must keep their history right, or drop it."""

from dataclasses import replace

import numpy as np
import pytest

import rackzone as rz
from rackzone.values.history import DAY, History

DAYS = {"a": [1, 2, 9], "b": [3, 4], "c": [8]}


@pytest.fixture
def orders():
    history = History(np.array([2, 2, 2, 1, 1, 0], np.int32), DAY * np.concatenate(list(DAYS.values())))
    return rz.Orders(["c", "b", "a"], [1, 2, 3], earlier_lines=[0, 2, 2], history=history)


def days_of(orders):
    return {sku: orders.history.day[orders.history.sku == at].tolist() for at, sku in enumerate(orders.skus)}


@pytest.mark.parametrize("kept", [[1, 2], [0, 1], [2, 0, 1]])
def test_the_history_follows_the_skus_that_are_kept(orders, kept):
    fewer = replace(orders, skus=orders.skus[kept], lines=orders.lines[kept], earlier_lines=orders.earlier_lines[kept])
    assert days_of(fewer) == {sku: DAYS[sku] for sku in orders.skus[kept]}


def test_renamed_and_restocked_skus_keep_their_days(orders):
    assert days_of(replace(orders, skus=["z", "y", "x"])) == dict(zip("zyx", DAYS.values(), strict=True))
    restocked = replace(orders, totes=[9, 1, 1])
    assert restocked.skus.tolist() == ["b", "c", "a"] and days_of(restocked) == DAYS


def test_other_lines_drop_the_history_and_say_so(orders):
    changed = replace(orders, lines=[3, 2, 50])
    assert changed.history is None and "no longer apply" in changed.notes[-1]


def test_the_earlier_part_knows_only_skus_with_lines_or_stock(orders):
    assert orders._earlier().skus.tolist() == ["a", "b"] and orders._earlier().lines.tolist() == [2, 2]
    stocked = replace(orders, totes=[1, 1, 1], stored=2)._earlier()
    assert (len(stocked.skus), stocked.stored, stocked.history) == (3, 2, None)

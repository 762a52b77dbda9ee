import pytest
from pytest import approx

import rackzone as rz

ORDERS = rz.Orders(list("edcba"), [5, 10, 10, 25, 50])


@pytest.mark.parametrize(
    ("cuts", "by", "names"),
    [
        (None, "slots", "ABBCC"),
        (None, "orders", "AAABC"),
        ([75], "orders", "AABBB"),
        ([0.76], "orders", "AAABB"),
        ([10, 40, 100], "orders", "ACCCC"),
    ],
)
def test_the_crossing_sku_stays_in_the_hotter_class(cuts, by, names):
    frame = rz.classify(ORDERS, cuts, by=by).to_frame()
    assert ("".join(frame["sku"]), "".join(frame["class"])) == ("abcde", names)


def test_totes_decide_the_rank_and_the_curve():
    found = rz.classify(rz.Orders(["bulky", "small", "idle"], [60, 40, 0], [6, 2, 2]))
    assert found.to_frame()["sku"].tolist() == ["small", "bulky", "idle"]
    assert (found.lines, found.skus, found.top20_share) == (100, 3, approx(0.4))


@pytest.mark.parametrize("cuts", [[50, 20], [0], [], [float("nan")], [120]])
def test_bad_cuts_are_refused(cuts):
    with pytest.raises(rz.InputError, match="cuts"):
        rz.classify(ORDERS, cuts)

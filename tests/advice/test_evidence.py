"""The hottest SKUs and the lines over time."""

import pandas as pd
import pytest

import rackzone as rz
from rackzone.advice.evidence import gather_evidence
from rackzone.report.evidence import bars, hottest_table
from tests.io.orders.ledgers import PICKS, counts


def test_weeks_begin_on_monday_and_a_missing_month_shows():
    rows = PICKS[PICKS["Date"].dt.month != 3]
    found = rz.classify(rz.read_orders(rows)).evidence
    plain = rows.resample("W-MON", on="Date", label="left", closed="left").size()
    assert [(week.start, week.lines) for week in found.periods] == [(f"{day:%F}", n) for day, n in plain.items()]
    assert found.unit == "week" and "2025-03-03  0 none for 4 weeks" in list(bars(found))
    assert [each.lines for each in found.hottest] == list(counts(rows).values())[:10]


def test_the_hottest_have_the_most_lines_whatever_their_stock():
    orders = rz.Orders(["A", "B", "C"], [6, 4, 0], [9, 1, 1], descriptions={"A": "Bolt\x1b[2J"})
    assert hottest_table(gather_evidence(orders)).rows == [["A", "Bolt [2J", "6", "60.0%"], ["B", "", "4", "40.0%"]]
    assert gather_evidence(orders).periods == ()


@pytest.mark.parametrize(
    ("headings", "expected"),
    [
        (["2025-01", "2025-02", "2025-04"], {"2025-01-01": 1, "2025-02-01": 2, "2025-03-01": 0, "2025-04-01": 3}),
        (["Jan", "Feb", "Mar"], {"1": 1, "2": 2, "3": 3}),
    ],
)
def test_a_table_of_months_keeps_them(headings, expected):
    found = gather_evidence(rz.read_orders(pd.DataFrame([["A", 1, 2, 3]], columns=["SKU", *headings])))
    assert found.unit == "period" and {period.start: period.lines for period in found.periods} == expected

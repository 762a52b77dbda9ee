"""Two public order files, which are not part of this repository; the development page names their source."""

import os
from dataclasses import replace
from pathlib import Path

import pytest
from pytest import approx

import rackzone as rz

FOLDER = os.environ.get("RACKZONE_TEST_DATA")


@pytest.mark.skipif(not FOLDER, reason="no public order files: set RACKZONE_TEST_DATA to their folder")
@pytest.mark.parametrize(
    ("name", "lines", "skus", "top_fifth", "rectangle", "throughput"),
    [
        ("retail_2011-11.csv", 83_498, 2_946, 0.6254, (124, 17), 543.59),
        ("pick_lines.csv", 5_000, 1_050, 0.7176, (87, 14), 556.73),
    ],
)
def test_known_figures(aisle, name, lines, skus, top_fifth, rectangle, throughput):
    found = rz.classify(rz.read_orders(Path(FOLDER, name)))
    assert (found.lines, found.skus, found.top20_share) == (lines, skus, approx(top_fifth, abs=5e-5))
    best = rz.optimize(replace(aisle, demand=found.orders), 2, simulate=False)
    assert (best.layout, best.throughput) == (rz.Layout([rectangle]), approx(throughput, abs=0.005))

import numpy as np
from pytest import approx

import rackzone as rz
from studies.aisles import classes, reference


def backtested(earlier, later, zones=range(1, 4)):
    orders = rz.Orders([f"{n:04}" for n in range(len(earlier))], np.add(earlier, later), earlier_lines=earlier)
    return rz.optimize(reference(orders, tiers=20, columns=60), zones, simulate=False, trials=2)


def test_steady_demand_achieves_what_was_promised():
    lines = 3000 // np.arange(1, 1201)
    found = backtested(7 * lines, 3 * lines)
    assert [row.achieved for row in found.backtest.rows] == approx([r.promised for r in found.backtest.rows], rel=1e-3)
    assert found.expected.gain == approx(found.gain, abs=0.002)


def test_zones_drawn_from_noise_do_not_survive():
    random = np.random.default_rng(0)
    found = backtested(random.poisson(0.7, 1000), random.poisson(0.3, 1000))
    assert found.backtest.rows[-1].achieved < found.unzoned_throughput < found.backtest.rows[-1].promised
    assert any("mostly chance" in warning for warning in found.warnings)


def test_unseen_skus_go_to_the_last_zone():
    found = backtested([9] * 20 + [1] * 80 + [0] * 50, [3] * 20 + [0] * 80 + [2] * 20 + [0] * 30, 2)
    [row] = found.backtest.rows
    share = np.prod(row.layout.rectangles[0]) / 1200
    later = reference(classes((share, 0.6), (1 - share, 0.4)), tiers=20, columns=60)
    assert (share, found.backtest.unseen_share) == approx((0.2, 0.4), abs=0.004)
    assert row.achieved == approx(rz.evaluate(later, row.layout).throughput)

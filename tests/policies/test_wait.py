import numpy as np
import pytest
from pytest import approx
from scipy import optimize, stats

import rackzone as rz
from rackzone.model.rectangles import WORK_SIZE
from rackzone.model.tiers import tier_table
from rackzone.policies import POLICIES, wait
from studies.aisles import random_aisle, random_lifts, random_rectangles, reference
from tests.cases import KNOWN, known_scenario


def estimate(scenario, rectangles):
    return POLICIES["wait"].estimate(scenario, rz.Layout(rectangles))


def plain_busy(area, load, standing):
    """The embedded Markov chain of M|G|1|K+1, solved as a matrix."""
    bunching = wait.TERMS.bunching * standing**1.5
    spread = 1 - wait.TERMS.spacing * area.order_share / area.tiers + load * (area.service_cv**2 + bunching)
    states = area.buffer_places + 2
    arrivals = stats.nbinom(load / (spread - 1), 1 / spread).pmf(np.arange(states)) if spread > 1 else None
    if arrivals is None:  # a binomial with a fractional number of tries
        ratios = [max(load + k * (spread - 1), 0) / ((k + 1) * spread) for k in range(states - 1)]
        arrivals = spread ** (-load / (spread - 1)) * np.cumprod([1, *ratios])
    moves = np.zeros((states, states))
    for left in range(states):
        start = max(left - 1, 0)
        moves[left, start:-1] = arrivals[: states - 1 - start]
        moves[left, -1] = 1 - moves[left].sum()
    return load / (np.linalg.matrix_power(moves, 4096)[0, 0] + load)


def plain_estimate(evaluation):
    def unaccounted(rate):
        standing = full = 1 - rate * evaluation.lift_cycle_time
        for area in evaluation.areas:
            needed = rate * area.order_share / area.tiers * area.service_time
            load = optimize.brentq(lambda x, a=area, n=needed: plain_busy(a, x, standing) - n, needed / 2, 1e3)
            full -= area.tiers * (1 - needed / load)
        return full

    busiest = max(area.order_share / area.tiers * area.service_time for area in evaluation.areas)
    top = min(1 / evaluation.lift_cycle_time, 0.999 / busiest)
    return 3600 * optimize.brentq(unaccounted, top / 10, top * (1 - 1e-9))


@pytest.mark.parametrize("seed", range(8))
def test_the_estimate_equals_its_plain_twin(seed):
    random = np.random.default_rng(seed)
    scenario = random_aisle(random).with_values({"rack.tiers": 30, "rack.buffer_places": 1 + seed % 3})
    [rectangles] = random_rectangles(random, scenario.rack, 3, 1)
    assert estimate(scenario, rectangles) == approx(
        plain_estimate(rz.evaluate(scenario, rz.Layout(rectangles))), rel=1e-4
    )


@pytest.mark.parametrize("row", KNOWN, ids=str)
def test_the_estimate_is_near_the_known_simulations(row):
    assert estimate(known_scenario(*row[:3]), row[2]) == approx(row[5], rel=0.06)


def test_newtons_method_says_whether_it_has_converged_and_bisection_covers_for_it():
    random, work, failures = np.random.default_rng(0), np.zeros(WORK_SIZE), 0
    for number in range(150):
        scenario = random_aisle(random).with_values({"rack.buffer_places": [1, 3, 40][number % 3]})
        scenario = random_lifts(random, scenario, 1 + number % 4, shared=False)
        layout = rz.Layout(random_rectangles(random, scenario.rack, 3, 1)[0])
        tiers = tier_table(scenario, layout)
        arguments = wait.TERMS, tiers.areas(), len(tiers.areas()), tiers.flow, work
        failures += not wait.by_newton(*arguments)[1]
        assert POLICIES["wait"].estimate(scenario, layout) == approx(3600 * wait.by_bisection(*arguments), rel=1e-4)
    assert 0 < failures < 15


def test_a_shared_lift_cannot_wait():
    scenario = reference().with_values({"lift.shared": True, "controller.lift_policy": "wait"})
    assert not POLICIES["wait"].can_run(scenario) and POLICIES["turn-away"].can_run(scenario)
    for function in (rz.simulate, rz.estimate, rz.optimize):
        with pytest.raises(rz.InputError, match="a shared lift cannot wait at a full buffer"):
            function(scenario)

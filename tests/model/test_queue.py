import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from rackzone.model import simd
from rackzone.model.queue import blocking_and_idle, tier_throughput
from tests import naive


@pytest.mark.parametrize(("scv", "blocking"), [(1.0, 0.048120300751879688), (2.0, 0.081727019440218485)])
def test_values_from_the_line_solver(scv, blocking):
    assert blocking_and_idle(2 / 3, scv, 5)[0] == approx(blocking, rel=1e-13)


@pytest.mark.parametrize("offset", [0, *(sign * 10.0**-k for k in (1, 2, 3, 6, 9, 12, 15) for sign in (1, -1))])
@pytest.mark.parametrize("capacity", [1, 2, 50])
def test_accurate_at_and_beside_full_load(offset, capacity):
    assert blocking_and_idle(1 + offset, 0.08, capacity) == approx(naive.queue(1 + offset, 0.08, capacity), rel=1e-12)


@pytest.mark.parametrize("load", [4.0, 4.000001, 10.0, 1e6])
def test_the_limit_holds_at_and_past_the_pole(load):
    assert blocking_and_idle(load, 0.0, 2) == (approx(1 - 1 / load), 0)


def test_huge_buffers_and_no_orders():
    assert blocking_and_idle(2.0, 0.5, 100_000) == (0.5, 0)
    assert blocking_and_idle(0.5, 0.5, 100_000) == (0, 0.5)
    assert blocking_and_idle(0.0, 0.5, 2) == (0, 1)


@given(st.floats(1e-9, 1e9), st.floats(0, 5), st.integers(1, 100_000))
def test_equations_12_and_13_agree(load, scv, capacity):
    blocking, idle = blocking_and_idle(load, scv, capacity)
    assert 0 <= blocking <= 1 and 0 <= idle <= 1
    served = tier_throughput(load, 1.0, scv, capacity)
    assert (load * (1 - blocking), 1 - idle) == approx((served, served), rel=1e-6)


def test_vectorised_exp_and_log_equal_libm():
    random = np.random.default_rng(0)
    for x in [1.0, 1e-300, 1 - 1e-16, *random.random(2000), *10 ** random.uniform(-300, 0, 2000)]:
        assert simd.log(x) == approx(math.log(x), rel=2e-15, abs=0)
    for x in [0.0, *-random.random(2000), *random.uniform(-200, 0, 2000)]:
        assert simd.exp(x) == approx(math.exp(x), rel=1e-13, abs=0)
    assert 0 < simd.exp(-1e105) < 1e-86

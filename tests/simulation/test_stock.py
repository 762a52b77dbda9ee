import numpy as np
import pytest

from rackzone.simulation.plant import lay_out
from rackzone.simulation.returns import next_return, no_returns, set_return
from rackzone.simulation.stock import NONE, add, draw_tier, fill_rack, join, leave, new_totes
from tests.cases import built_aisle, random_layout


@pytest.mark.parametrize("seed", range(20))
def test_a_tree_draws_each_tote_once(seed):
    scenario = built_aisle(seed)
    stock, tiers = fill_rack(scenario, lay_out(scenario, random_layout(scenario, seed))), scenario.rack.tiers
    places = stock.lanes * scenario.rack.depth
    stored = places - stock.room
    assert (stored >= 0).all() and (stock.room >= 0).all()
    assert stored.sum(axis=0).tolist() == np.maximum(np.round(scenario.fill * places.sum(axis=0)), 1).tolist()
    add(stock.stored, 0, seed % tiers, 3)
    stored[seed % tiers, 0] += 3
    for zone, counts in enumerate(stored.T):
        drawn = [draw_tier(stock.stored, zone, (rank + 0.5) / counts.sum()) for rank in range(counts.sum())]
        assert drawn == np.repeat(np.arange(tiers), counts).tolist()


def test_queues_are_first_in_first_out():
    totes, plain, random = new_totes(6, 3), [list(range(1, 7)), [], []], np.random.default_rng(0)
    for source, target in random.integers(3, size=(300, 2)).tolist():
        tote = leave(totes, source)
        assert tote == (plain[source].pop(0) if plain[source] else NONE)
        if tote != NONE:
            join(totes, target, tote)
            plain[target].append(tote)


@pytest.mark.parametrize("tiers", [1, 2, 5, 64, 1000])
def test_the_next_return_is_the_earliest(tiers):
    returns, plain, random = no_returns(tiers), np.full(tiers, np.inf), np.random.default_rng(tiers)
    assert next_return(returns)[0] == np.inf
    for tier in random.integers(tiers, size=300).tolist():
        plain[tier] = random.choice([np.inf, *random.uniform(0, 1e6, 2)])
        set_return(returns, tier, plain[tier])
        time, first = next_return(returns)
        assert time == pytest.approx(plain.min(), rel=1e-12) and (time == np.inf or first == plain.argmin())

"""Advice names flags in a terminal, and arguments in Python."""

import pytest

import rackzone as rz
from rackzone.messages import Mention, flag, give, in_python, speaking


@pytest.mark.parametrize(
    ("mention", "words"),
    [
        (flag("demand.sku_column"), "sku_column"),
        (give("demand.sku_column", "Item no."), 'give sku_column="Item no."'),
        (give("demand.sheet", "2"), 'give sheet="2"'),
        (flag("demand.from", "2025-03-01"), 'from_date="2025-03-01"'),
        (give("upkeep.review_days", "28"), "give review_days=28"),
        (Mention("Leave out --no-simulate", "simulate", "true"), "Leave out simulate=False"),
        (Mention(", as in --zones 1-4"), ""),
        (Mention(" and run rackzone simulate"), " and run rz.simulate"),
    ],
)
def test_a_flag_becomes_its_argument(mention, words):
    assert in_python(mention) == words


def test_python_gets_arguments_and_a_command_flags(cli):
    with speaking(in_python):
        aisle = rz.load_scenario("aisle.toml", "synthetic_orders.csv")
        small = rz.Scenario(aisle.rack, aisle.lift, aisle.shuttle, aisle.demand)
        advice = rz.optimize(small, 2, simulate=False).summary()
        assert "review_days=28" in advice and "--" not in advice
        with pytest.raises(rz.InputError, match='Add lift_policy="reroute"'):
            rz.optimize(small, open_totes=5)
        assert "Add --lift-policy reroute" in cli("optimize aisle.toml --open-totes 5").err

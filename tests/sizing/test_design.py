"""The answers of `design`, against known values and against optimising every design."""

from dataclasses import replace
from itertools import groupby

import numpy as np
import pytest
from pytest import approx

import rackzone as rz
from rackzone.search.best import best_layout
from rackzone.search.settings import Settings
from rackzone.sizing import choose, judge, wording
from rackzone.sizing.judge import Performance, Step
from studies.aisles import reference
from studies.tenders import every_design, random_tender

PRICES = {"aisle": 40_000, "lift": 55_000, "shuttle": 16_000, "slot": 22}
STANDARD = rz.Offer(name="Standard", width=2.4, prices=PRICES)
FAST = rz.Offer(
    name="Fast",
    width=2.4,
    values={"shuttle.speed": 4, "lift.transfer_time": 2.0},
    prices=PRICES | {"lift": 70_000, "shuttle": 21_000},
)
SMALL = {"slots": 4_000, "throughput": 900, "max_length": 40, "max_height": 5, "max_width": 10, "offers": [STANDARD]}
REROUTE = {"lift_policy": "reroute", "open_totes": 20}


def tender(scenario=None, **needs):
    return replace(scenario or reference(), design=rz.Tender(**SMALL | needs))


def size(design):
    return design and (design.offer, design.aisles, design.tiers)


@pytest.mark.parametrize(
    ("needed", "length", "best", "unzoned"),
    [
        (2_600, 130, (5, 19, 253, 2_824, 3_327_540), (6, 16, 250, 3_492_000)),
        (3_400, 130, (6, 17, 236, 3_403, 3_591_168), (7, 16, 215, 3_901_520)),
        (2_000, 70, (5, 35, 138, 2_940, 4_612_600), (5, 35, 138, 4_612_600)),
    ],
)
def test_the_enumerated_answers_for_the_papers_aisle(needed, length, best, unzoned):
    hall = {"max_length": length, "max_height": 14, "max_width": 24}
    found = rz.design(tender(slots=48_000, throughput=needed, offers=[STANDARD, FAST], **hall), range(1, 4), jobs=1)
    own, plain = found.best, found.best_unzoned
    assert own.offer == plain.offer == "Standard"
    assert (own.aisles, own.tiers, own.columns, round(own.system_throughput), own.price) == best
    assert (plain.aisles, plain.tiers, plain.columns, plain.price) == unzoned
    if length == 70:
        assert round(own.unzoned_system_throughput) == round(plain.system_throughput) == 2_528
        assert "Zoning saves no money" in found.summary() and "The length limit of 70 m binds" in found.summary()
        assert [limit.binds for limit in found.limits] == [True, True, False]
    else:
        assert f"zoning saves {plain.price - own.price:,.0f}" in found.summary()


def optimised(design, needed):
    """Totes/h of all aisles, zoned and unzoned. More zones than `optimize` recommends are used if only they pass."""
    found = best_layout(design.scenario, Settings(zones=(1, 2, 3), trials=2))
    figures = [design.aisles * each.throughput for each in (found, *found.by_zone_count)]
    return next((each for each in figures if each >= needed), figures[0]), figures[1]


@pytest.mark.parametrize("seed", range(2, 6))
def test_the_result_equals_plain_enumeration(seed):
    scenario = random_tender(np.random.default_rng(seed), slots=2_400, priced=seed != 5)
    needed, designs = scenario.design.throughput, every_design(scenario)
    zoned, unzoned = {}, {}
    for each in designs:
        zoned[each], unzoned[each] = optimised(each, needed)

    def cheapest(figures, offer=None):
        passing = [each for each in designs if figures[each] >= needed and offer in (None, each.offer)]
        return min(passing, key=lambda each: (each.cost, -figures[each]), default=None)

    found, best = rz.design(scenario, range(1, 4), trials=2, jobs=1), cheapest(zoned)
    assert found.fitting == len(designs)
    assert (size(found.best), size(found.best_unzoned)) == (size(best), size(cheapest(unzoned)))
    of_each = [cheapest(zoned, offer.name) for offer in scenario.design.offers]
    assert [size(each) for each in found.by_offer] == [size(each) for each in of_each if each]

    outlay = (lambda each: each.cost[:1]) if scenario.design.priced else (lambda each: each.cost[1:])
    reach = outlay(best)[0] * (1 + choose.FRONT_REACH) if best else np.inf
    if found.front_end is not None:
        assert found.front_end > reach
    reach = found.front_end or np.inf
    front = []
    for _, tied in groupby((each for each in designs if outlay(each)[0] < reach), outlay):
        if zoned[top := max(tied, key=zoned.get)] > max(map(zoned.get, front), default=0):
            front.append(top)
    assert [size(each) for each in found.front] == [size(each) for each in front]
    listed = {size(each): each for each in designs}
    for design in found.designs:
        twin = listed[size(design)]
        assert (design.price, design.columns, design.lifts) == (twin.price, twin.scenario.rack.columns, twin.lifts)
        assert (design.system_throughput, design.unzoned_system_throughput) == approx((zoned[twin], unzoned[twin]))


def test_a_limits_saving_is_what_a_hall_without_it_gives():
    found = rz.design(tender(max_length=25), jobs=1)
    length = found.limits[0]
    assert size(length.best_without) == size(rz.design(tender(max_length=None), jobs=1).best)
    assert length.saving == found.best.price - length.best_without.price > 0
    step = length.first_beyond.length
    assert rz.design(tender(max_length=step), jobs=1).best.price < found.best.price
    assert rz.design(tender(max_length=step - 0.01), jobs=1).best.price == found.best.price


def test_more_zones_are_drawn_where_the_tolerance_would_fail_the_design():
    best = rz.design(tender(), tolerance=0, jobs=1).best
    barely = rz.design(tender(throughput=best.system_throughput - 0.01), tolerance=0.5, jobs=1).best
    assert (size(barely), barely.layout) == (size(best), best.layout) and best.layout.zones > 1


def test_when_nothing_fits_the_failing_requirement_and_the_nearest_design_are_named():
    slow = rz.design(tender(throughput=9_000), jobs=1)
    fastest = max(optimised(each, 9_000)[0] for each in every_design(tender()))
    assert (slow.best, slow.failing, slow.nearest.system_throughput) == (None, "throughput", approx(fastest))
    assert "gives 9,000 totes/h" in slow.summary() and "The width limit of 10 m binds" in slow.summary()
    cramped = rz.design(tender(max_length=15), jobs=1)
    assert (cramped.best, cramped.failing, cramped.fitting) == (None, "slots", 0)
    assert cramped.nearest.meets and "holds 4,000 slots" in cramped.summary()
    firsts = [limit.first_beyond for limit in cramped.limits if limit.binds]
    assert cramped.nearest == min(firsts, key=lambda each: max(each.length / 15, each.height / 5, each.width / 10))
    assert cramped.summary().count("That exceeds the") == cramped.summary().count(" m by ") == 1


def test_where_lifting_one_limit_is_not_enough_the_nearest_design_names_each_that_it_exceeds():
    found = rz.design(tender(max_length=1, max_height=0.4, max_width=2), jobs=1)
    nearest = found.nearest
    exceeded = {"length": nearest.length > 1, "height": nearest.height > 0.4, "width": nearest.width > 2}
    assert nearest.meets and sum(exceeded.values()) == 2 and "any one limit of the hall is not" in found.summary()
    assert {name: f"the {name} limit of" in found.summary() for name in exceeded} == exceeded


def test_a_dear_design_is_on_the_front_or_is_marked_as_not_examined():
    dear = rz.Offer(name="Dear", width=2.4, values=FAST.values, prices={part: 3 * PRICES[part] for part in PRICES})
    few = rz.design(tender(offers=[STANDARD, dear], max_length=21, max_height=4.8), jobs=1)
    assert few.fitting == 2 and few.front_end is None and few.to_frame()["on_front"].tolist() == [True, True]
    assert "Each was judged" in wording.effort(few) and "cost too much" not in wording.effort(few)

    many = rz.design(tender(offers=[STANDARD, dear]), jobs=1)
    table = many.to_frame()
    assert table["on_front"].isna().tolist() == (table["price"] >= many.front_end).tolist()
    assert table["on_front"].isna().any() and len(table.query("on_front and meets")) > 0
    assert f"{many.front_end:,.0f} or more were not examined" in next(wording.front_end(many))
    assert "Front not examined" in rz.plot_designs(many).get_legend_handles_labels()[1]


@pytest.mark.parametrize(
    ("others", "shuttle", "said"),
    [([FAST], 16.0, 'against 21,000 in offer "Fast"'), ([], 45.0, "a single slot costs 22"), ([FAST], 0, None)],
)
def test_a_price_with_a_thousands_point_is_doubted(others, shuttle, said):
    slipped = rz.Offer(name="Slipped", width=2.4, prices=PRICES | {"shuttle": shuttle})
    doubts = [each for each in rz.design(tender(offers=[slipped, *others]), 1, jobs=1).warnings if "decimal" in each]
    assert [said in each and '"Slipped"' in each for each in doubts] == ([True] if said else [])


def test_stations_count_in_the_length_and_lifts_in_the_price():
    offers = [
        rz.Offer(
            name="Middle", width=2, values={"lift.after_columns": ["50%"], "lift.shared": True}, prices={"lift": 1}
        ),
        rz.Offer(name="Far", width=2, values={"lift": {"after_columns": [70]}, "rack.tiers": 9}, prices={"lift": 1}),
    ]
    middle, far = rz.design(tender(offers=offers, throughput=300), jobs=1).by_offer
    assert (middle.length, middle.price) == ((middle.columns + 1) * 0.5, middle.aisles)
    assert (far.tiers, far.price) == (9, 2 * far.aisles) and far.columns >= 70


def test_a_simulated_design_passes_only_if_the_low_end_of_its_interval_does():
    best = rz.design(tender(), 2, jobs=1, **REROUTE).best
    assert best.judged_by == "full search" and best.system_throughput - best.half_width >= 900
    again = rz.simulate(best.scenario, cycles=200_000, jobs=1).throughput * best.aisles
    assert best.system_throughput == approx(again, rel=0.005)
    within = best.system_throughput - best.half_width / 2
    assert rz.design(tender(throughput=within), 2, jobs=1, **REROUTE).best.price > best.price
    clearly_short = rz.design(tender(throughput=best.system_throughput * 1.022), 2, jobs=1, **REROUTE)
    assert [each.judged_by for each in clearly_short.designs if size(each) == size(best)] == ["quick search"]


def test_a_design_that_falls_just_short_of_a_local_search_gets_the_full_one(monkeypatch):
    best, real = rz.design(tender(), jobs=1).best, judge.measure

    def a_little_low(*given):
        found = real(*given)
        share = 1 if found.step is Step.FULL_SEARCH else 0.997
        return replace(found, throughput=found.throughput * share, fastest=found.fastest * share)

    monkeypatch.setattr(judge, "measure", a_little_low)
    assert size(rz.design(tender(throughput=best.system_throughput - 0.01), jobs=1).best) == size(best)


def test_with_orders_the_zones_count_with_the_gain_that_the_forecast_expects():
    random = np.random.default_rng(0)  # equally popular SKUs: all that the past shows is luck
    noise = rz.Orders(np.arange(1_500), random.poisson(2, 1_500))
    scenario = replace(reference(), demand=noise)
    found = rz.design(tender(scenario), jobs=1)
    fitted = rz.optimize(replace(found.best.scenario, layout=None), simulate=False, jobs=1)
    assert fitted.gain > 0.05
    assert found.best.system_throughput < 1.02 * found.best.unzoned_system_throughput
    assert size(found.best) == size(found.best_unzoned)


def test_a_small_stock_is_grown_to_the_planned_fill_and_a_large_one_is_refused():
    orders = rz.Orders(np.arange(200), 5_000 // np.arange(1, 201), np.full(200, 5))
    scenario = replace(reference(depth=2, fill=0.8, max_fill=0.9), demand=orders)
    found = rz.design(tender(scenario), 2, jobs=1)
    assert found.best.scenario.stock == 3_200 and "Today's stock is 1,000 totes" in found.notes[-1]
    with pytest.raises(rz.InputError, match=r"design\.slots: it is 900, but the stock is 1,000 totes"):
        rz.design(tender(scenario, slots=900))


def test_stored_searches_are_not_repeated_even_at_other_prices(tmp_path, monkeypatch):
    first = rz.design(tender(), storage=tmp_path / "journal.log", jobs=1)
    monkeypatch.setattr(judge, "_search_case", lambda *_: pytest.fail("searched again"))
    assert rz.design(tender(), storage=tmp_path / "journal.log", jobs=1).to_dict() == first.to_dict()
    dearer = rz.Offer(name="Dearer", width=2.4, prices={part: 2 * price for part, price in PRICES.items()})
    assert (
        rz.design(tender(offers=[dearer]), storage=tmp_path / "journal.log", jobs=1).best.price == 2 * first.best.price
    )


def test_a_performance_survives_the_storage():
    for layout in (rz.Layout(), rz.Layout([(3, 2)]), rz.Layout(boundaries=[[2], [1]])):
        found = Performance(Step.FULL_SEARCH, layout, 5.0, 0.1, 4.0, 5.5, (4.5, 5.5))
        assert Performance.from_row(found.to_row()) == found


def test_after_a_timeout_there_is_still_an_answer_that_says_so():
    found = rz.design(tender(), timeout=1e-9, jobs=1)
    assert found.stopped == "timeout" and found.best.meets and "time ran out" in found.summary()

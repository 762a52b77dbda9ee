"""One review of an aisle: rank the SKUs, list the moves, and weigh them."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace

import numpy as np

from rackzone.advice.assignment import SkuList, list_skus
from rackzone.advice.fixed import wanted_zones
from rackzone.advice.quotes import Quoter
from rackzone.errors import InputError
from rackzone.forecast.forecast import forecast
from rackzone.messages import Mention, Message, give, key
from rackzone.model.evaluation import Zone, evaluate_shares
from rackzone.runtime.progress import Watch
from rackzone.search.settings import Settings
from rackzone.upkeep.benefit import Benefit, weigh_moves
from rackzone.upkeep.drift import Drift
from rackzone.upkeep.gauge import Gauge
from rackzone.upkeep.lanes import Step, TotesInLanes, after, locations, slot_numbers
from rackzone.upkeep.last_review import LastReview
from rackzone.upkeep.planner import plan_moves
from rackzone.upkeep.prices import line_costs
from rackzone.upkeep.promise import Promise, check_promise, lines_since
from rackzone.upkeep.redraw import Redraw, try_redrawing
from rackzone.upkeep.scatter import scatter
from rackzone.upkeep.steady import Change, keep_zones, list_changes, old_zones
from rackzone.upkeep.totes import Totes, find_totes
from rackzone.values.arrays import Floats, Ints
from rackzone.values.layout import Layout
from rackzone.values.orders import Orders
from rackzone.values.placed_stock import PlacedStock, place_stock, with_stock
from rackzone.values.scenario import Scenario

_CYCLES = 600_000


@dataclass(frozen=True)
class Move:
    """One tote from one location to another. `other_skus` share it, and `tote_id` is "" if the stock names none."""

    step: int
    sku: str
    source: str
    target: str
    from_zone: str
    to_zone: str
    why: str
    tote_id: str
    other_skus: tuple[str, ...]


@dataclass(frozen=True, eq=False)
class Workings:
    """What the sentences, the pictures and the lists need beside the figures."""

    listed: SkuList
    totes: Totes
    slots_after: Ints  # by tote, numbered through the rack
    zone_after: Ints
    most: int | None  # the moves allowed
    repaying: int
    full_aisles: list[int]
    gaps: int  # empty places behind a tote
    last: LastReview | None
    kept: int  # SKUs that keep their zone, but would change it in a list made afresh


@dataclass(frozen=True, eq=False)
class AisleReview(Benefit):
    """`changes` and `promise` compare with the last review, and `redraw` is set where new zones would pay."""

    scenario: Scenario = field(repr=False)
    layout: Layout
    lift_policy: str
    seed: int
    zones: tuple[Zone, ...]
    new_sku_zone: str
    moves: tuple[Move, ...] = field(repr=False)
    changes: tuple[Change, ...] | None = field(repr=False)
    promise: Promise | None
    redraw: Redraw | None
    _workings: Workings = field(repr=False)

    @property
    def gain(self) -> float:
        """On no zoning, until the next review, with the moves."""
        return self.throughput / self.unzoned_throughput - 1

    @property
    def review_days(self) -> int:
        """Until the next review."""
        assert self.scenario.upkeep
        return self.scenario.upkeep.review_days


def located_stock(scenario: Scenario) -> tuple[Scenario, PlacedStock]:
    """Refuse what gives no totes to move. The scenario that is returned counts the rack's own totes only."""
    orders = scenario.demand
    if not isinstance(orders, Orders):
        problem = "moves need the SKUs' orders, and the scenario has only their shares."
        raise InputError(Message(problem, (give("demand.orders", verb="Give"), "."), key("demand")))
    if orders.stock_list is None and "stock" not in orders.read_with:
        problem = "Moves need today's stock, with the location of each tote."
        raise InputError(Message(problem, ("Export it from the WMS, and ", give("demand.stock"), ".")))
    if orders.stock_list is None:
        remedy = ("Export a row for each tote with its location, or ", give("demand.stock_location_column"), ".")
        problem = "no column of locations was found, so nothing shows where the totes are."
        raise InputError(Message(problem, remedy, file=str(orders.read_with["stock"])))
    placed = place_stock(orders.stock_list, scenario.rack)
    return replace(scenario, demand=with_stock(orders, placed)), placed


def zones_in_use(scenario: Scenario, layout: Layout | None) -> Layout:
    """Refuse a rack without any."""
    if (chosen := scenario.layout_or_today(layout)).zones == 1:
        where = Mention(": rackzone optimize --out DIR writes them to DIR/scenario.toml")
        raise InputError(
            Message("there are no zones to move totes into.", ("Find them first", where, "."), key("layout"))
        )
    wanted_zones(scenario, chosen.zones)
    return chosen


def review_aisle(
    scenario: Scenario,
    layout: Layout,
    most: int | None,
    last: LastReview | None,
    settings: Settings,
    jobs: int,
    watch: Watch,
) -> AisleReview:
    """The scenario has its upkeep and its controller."""
    scenario, stock = located_stock(scenario)
    orders, rack, policy = scenario.demand, scenario.rack, settings.policy
    assert isinstance(orders, Orders) and scenario.upkeep
    watch.report("Ranking the SKUs", 0, 0)
    fresh = listed = list_skus(scenario, layout)
    quoter = Quoter(scenario, settings, jobs, Watch(), _CYCLES)
    gauge = Gauge(scenario, layout, policy, quoter)

    def costs(shares: Floats) -> Floats:
        return line_costs(scenario, layout, policy, shares)

    changes, kept = None, 0
    if last is not None:
        old, unzoned = old_zones(fresh, last), policy.estimate(scenario, Layout())
        listed = keep_zones(
            fresh,
            old,
            gauge.zone_slots,
            costs(fresh.order_shares()),
            lambda shares: policy.estimate(scenario, layout, shares) / unzoned - 1,
        )
        kept = int(((listed.zones == old) & (fresh.zones != old)).sum())
        redrawn = not np.array_equal(rack.zone_ends(layout), rack.zone_ends(last.layout))
        changes = tuple(list_changes(listed, last, orders.overrides.likes if orders.overrides else {}, redrawn))

    watch.report("Choosing the moves", 0, 0)
    totes = find_totes(stock, listed, scatter(forecast(orders, scenario.upkeep), listed.expected_lines), rack, layout)
    slots, lanes, drift = slot_numbers(totes, rack), TotesInLanes(totes, rack, layout), Drift(totes, gauge.room)
    full_aisles = (np.flatnonzero(lanes.room.sum(axis=1) == 0) + 1).tolist()
    plan = plan_moves(totes, lanes, costs, most)
    steps = plan.first(most)

    watch.report("Working out what they gain", 0, 0)
    benefit = weigh_moves(totes, slots, plan.steps, len(steps), drift, gauge, scenario.upkeep.review_days)
    promise = None
    comparable = last and (last.lift_policy, last.open_totes) == (policy.name, scenario.open_totes)
    if (
        last
        and comparable
        and last.layout.zones > 1
        and (since := lines_since(orders, last, scenario.upkeep.review_days))
    ):
        promise = check_promise(orders, since, last, rack, Gauge(scenario, last.layout, policy, quoter), settings.seed)
    zones = evaluate_shares(scenario, layout, listed.order_shares()).zones
    return AisleReview(
        **vars(benefit),
        scenario=scenario,
        layout=layout,
        lift_policy=policy.name,
        seed=settings.seed,
        zones=tuple(replace(zone, delivered_share=zone.order_share) if policy.serves_all else zone for zone in zones),
        new_sku_zone=listed.zone_names[listed.new_sku_zone],
        moves=tuple(_moves(steps, totes, scenario, listed.zone_names)),
        changes=changes,
        promise=promise,
        redraw=try_redrawing(scenario, layout, policy, quoter, watch),
        _workings=Workings(
            listed, totes, *after(slots, totes.zone, steps), most, plan.repaying, full_aisles, lanes.gaps, last, kept
        ),
    )


def _moves(steps: list[Step], totes: Totes, scenario: Scenario, names: list[str]) -> Iterator[Move]:
    sources = locations([step.source for step in steps], scenario.rack)
    targets = locations([step.target for step in steps], scenario.rack)
    for number, (step, source, target) in enumerate(zip(steps, sources, targets, strict=True), 1):
        sku, *others = totes.skus[step.tote]
        if step.makes_way:
            why = "stands in front of the next"
        elif totes.fixed[step.tote]:
            why = "fixed by an override"
        else:
            why = "hot tote inward" if step.to_zone < step.from_zone else f"frees a slot in {names[step.from_zone]}"
        zones = names[step.from_zone], names[step.to_zone]
        yield Move(number, sku, source, target, *zones, why, totes.ids[step.tote], tuple(others))

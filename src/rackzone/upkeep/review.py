"""One review of a rack: rank the SKUs, list the moves, and weigh them."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace

import numpy as np

from rackzone.advice.assignment import SkuList, list_skus
from rackzone.advice.fixed import wanted_zones
from rackzone.advice.stock.aisles import AisleLoad, AisleLoads
from rackzone.advice.stock.outlook import MAX_SLOTS, Outlook
from rackzone.advice.stock.throughput import RackThroughput
from rackzone.advice.stock.totes import Placement, Totes, closed_slots, find_totes
from rackzone.calibration.measured_aisle import as_measured
from rackzone.errors import InputError, refusal
from rackzone.messages import Mention, Message, give, key
from rackzone.model.evaluation import Zone, evaluate_shares
from rackzone.search.settings import Settings, Work
from rackzone.search.throughputs import Throughputs
from rackzone.upkeep.benefit import Benefit, MoveScales
from rackzone.upkeep.carried_out import CarriedOut, carried_out
from rackzone.upkeep.lanes import Lanes, Reason, Step
from rackzone.upkeep.last_review import LastReview
from rackzone.upkeep.planner import plan_moves
from rackzone.upkeep.promise import Promise, check_promise, lines_since
from rackzone.upkeep.redraw import Redraw, try_redrawing
from rackzone.upkeep.steady import Change, keep_zones, list_changes, old_zones
from rackzone.values.arrays import Ints
from rackzone.values.layout import Layout
from rackzone.values.orders import Orders
from rackzone.values.placed_stock import PlacedStock, place_stock
from rackzone.values.scenario import Scenario

_CYCLES = 600_000  # in each simulation
_WHY = {
    Reason.EVENS: "evens the aisles",
    Reason.FREES_TIER: "gives its tier room to relocate",
    Reason.MAKES_WAY: "stands in front of the next",
    Reason.MAKES_ROOM: "makes room for the next",
}


@dataclass(frozen=True)
class Move:
    """One tote from one location to another: a row of moves.csv.

    Attributes:
        step: Its place in the list, from 1.
        sku: The SKU that decides where the tote belongs.
        source: The location that it leaves, in the site's own code.
        target: The location that it goes to.
        from_zone: The name of the source's zone.
        to_zone: The name of the target's zone.
        why: The reason, in a few words.
        tote_id: The tote's own id, or "" if the stock file names none.
        other_skus: The SKUs in the tote's other compartments.
    """

    step: int
    sku: str
    source: str
    target: str
    from_zone: str
    to_zone: str
    why: str
    tote_id: str
    other_skus: tuple[str, ...]


@dataclass(frozen=True)
class Request:
    """What the planner asks of a review."""

    layout: Layout
    most: int | None = None  # moves; None for those that repay
    between_aisles: bool = False
    last: LastReview | None = None
    states_upkeep: bool = True  # False where the usual review period was assumed


@dataclass(frozen=True, eq=False)
class Workings:
    """What the sentences, the pictures and the lists need beside the figures."""

    request: Request
    judged: Scenario  # the one that the figures are for, which has the machines as they were measured
    measured: str | None  # a sentence on that, if the scenario has measurements
    stock: PlacedStock
    listed: SkuList
    kept: int  # SKUs that keep their zone, but would change it in a list made afresh
    totes: Totes
    steps: list[Step]
    after: Placement
    repaying: int  # the first so many moves each repay their own cycle, by the planner's prices
    aisles: AisleLoads
    system_throughputs: tuple[float, float]  # until the next review: without the moves, and with them
    carried_out: CarriedOut | None
    full_aisles: list[int]  # from 0: those with no place that a move may fill
    short_tiers: Ints  # today, without room to relocate; numbered through all aisles
    unreachable: int  # free places behind a tote

    @property
    def last(self) -> LastReview | None:
        return self.request.last


@dataclass(frozen=True, eq=False)
class AisleReview(Benefit):
    """A review's findings. `Reslotting` adds their sentences, and describes them."""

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
        """The average aisle's gain over no zoning until the next review, with the moves, as a fraction."""
        return self.throughput / self.unzoned_throughput - 1

    @property
    def review_days(self) -> int:
        """The days until the next review."""
        assert self.scenario.upkeep
        return self.scenario.upkeep.review_days

    @property
    def aisles(self) -> tuple[AisleLoad, ...]:
        """Each aisle's share of the lines, fill and throughput today, before any move."""
        return self._workings.aisles.rows

    @property
    def today_system_throughput(self) -> float:
        """The totes/h of all aisles today, at the pace that the busiest one allows."""
        return self._workings.aisles.system_throughput

    @property
    def system_throughput(self) -> float:
        """The totes/h of all aisles until the next review, with the moves, at the pace of the busiest."""
        return self._workings.system_throughputs[1]

    @property
    def system_throughput_without_moves(self) -> float:
        """The same if no move is made."""
        return self._workings.system_throughputs[0]

    @property
    def line_shares_after_moves(self) -> tuple[float, ...]:
        """Each aisle's share of the lines once the moves are made."""
        totes = self._workings.totes
        lines = totes.lines if totes.lines.any() else np.ones(len(totes.lines))
        by_aisle = np.bincount(totes.aisle_of(self._workings.after.slot), lines, totes.aisles)
        return tuple((by_aisle / lines.sum()).tolist())

    @property
    def moves_between_aisles(self) -> int:
        """How many of the moves go from one aisle to another."""
        return sum(step.reason in (Reason.EVENS, Reason.MAKES_ROOM) for step in self._workings.steps)

    @property
    def carried_out(self) -> CarriedOut | None:
        """How much of the last review's list was carried out. None unless that review listed moves."""
        return self._workings.carried_out


def located_stock(scenario: Scenario) -> PlacedStock:
    """The totes in their slots. Refuses a scenario that does not show them, and a rack that is too large."""
    orders, slots = scenario.demand, scenario.rack.slots
    if slots > MAX_SLOTS:
        problem = f"the rack has {slots:,} slots, and moves can be planned for up to {MAX_SLOTS:,}."
        raise refusal("rack", problem, ("Check its size, or review fewer ", key("rack.aisles"), " at a time."))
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
    return place_stock(orders.stock_list, scenario.rack)


def zones_in_use(scenario: Scenario, layout: Layout | None) -> Layout:
    """The given layout, or else the scenario's. Refuses one without zones."""
    if (chosen := scenario.layout_or_today(layout)).zones == 1:
        where = Mention(": rackzone optimize --out DIR writes them to DIR/scenario.toml")
        raise InputError(
            Message("there are no zones to move totes into.", ("Find them first", where, "."), key("layout"))
        )
    wanted_zones(scenario, chosen.zones)
    return chosen


def review_rack(scenario: Scenario, request: Request, lift_policy: str, seed: int, work: Work) -> AisleReview:
    """`reslot`, once its arguments are checked. The scenario has its upkeep, and any overrides of its controller."""
    stock, layout, last, watch = located_stock(scenario), request.layout, request.last, work.watch
    judged, measured = as_measured(scenario, watch)
    settings = Settings(lift_policy=judged.controller.lift_policy if judged.controller else lift_policy, seed=seed)
    settings.check(judged)
    throughputs = Throughputs(judged, settings, Work(work.jobs), _CYCLES)
    rack = RackThroughput(layout, throughputs, closed_slots(stock, judged, layout).sum(axis=0))

    watch.report("Ranking the SKUs", 0, 0)
    listed, kept, changes = _sku_list(judged, layout, last, rack)

    watch.report("Choosing the moves", 0, 0)
    totes = find_totes(judged, layout, stock, listed)
    outlook, lanes = Outlook(totes, rack, judged), Lanes(totes, stock, judged, layout)
    full_aisles, short_tiers = np.flatnonzero(lanes.room.sum(axis=1) == 0).tolist(), lanes.short_tiers()
    stays_uneven = outlook.today.uneven and not outlook.today.evened_by_picks
    plan = plan_moves(totes, lanes, rack.line_costs, request.most, stays_uneven, request.between_aisles)

    watch.report("Working out what they gain", 0, 0)
    scales = MoveScales(plan, outlook)
    count = scales.worth_listing() if request.most is None else plan.whole(request.most)
    done = None if last is None else carried_out(last, stock, scenario.rack.depth)
    workings = Workings(
        request=request,
        judged=judged,
        measured=measured,
        stock=stock,
        listed=listed,
        kept=kept,
        totes=totes,
        steps=plan.steps[:count],
        after=scales.placement(count),
        repaying=plan.repaying,
        aisles=outlook.today,
        system_throughputs=(scales.period(0).system_throughput, scales.period(count).system_throughput),
        carried_out=done,
        full_aisles=full_aisles,
        short_tiers=short_tiers,
        unreachable=lanes.unreachable,
    )
    zones = evaluate_shares(judged, layout, listed.order_shares()).zones
    if settings.policy.serves_all:
        zones = tuple(replace(zone, delivered_share=zone.order_share) for zone in zones)
    return AisleReview(
        **vars(scales.benefit(count)),
        scenario=scenario,
        layout=layout,
        lift_policy=settings.lift_policy,
        seed=seed,
        zones=zones,
        new_sku_zone=listed.zone_names[listed.new_sku_zone],
        moves=tuple(_moves(workings)),
        changes=changes,
        promise=_promise(workings, throughputs, outlook.review_days),
        redraw=try_redrawing(layout, throughputs),
        _workings=workings,
    )


def _sku_list(
    scenario: Scenario, layout: Layout, last: LastReview | None, rack: RackThroughput
) -> tuple[SkuList, int, tuple[Change, ...] | None]:
    """The list; how many SKUs keep a zone that a fresh list would change; and the changes since the last review."""
    fresh = list_skus(scenario, layout)
    if last is None:
        return fresh, 0, None
    assert isinstance(scenario.demand, Orders)
    old, overrides = old_zones(fresh, last), scenario.demand.overrides
    listed, redrawn = keep_zones(fresh, old, rack), slots_redrawn(scenario, layout, last) > 0
    changes = tuple(list_changes(listed, last, overrides.likes if overrides else {}, redrawn))
    return listed, int(((listed.zones == old) & (fresh.zones != old)).sum()), changes


def slots_redrawn(scenario: Scenario, layout: Layout, last: LastReview) -> int:
    """The slots that are in another zone than at the last review."""
    return int((scenario.zone_grid(layout) != scenario.zone_grid(last.layout)).sum()) * scenario.rack.position_slots


def _promise(workings: Workings, throughputs: Throughputs, review_days: int) -> Promise | None:
    """None unless the last review promised a gain for the same controller, and lines have come since."""
    last, scenario = workings.last, workings.judged
    assert isinstance(scenario.demand, Orders)
    if last is None or last.layout.zones == 1:
        return None
    if (last.lift_policy, last.open_totes) != (throughputs.settings.lift_policy, scenario.open_totes):
        return None
    since = lines_since(scenario.demand, last, review_days)
    return None if since is None else check_promise(since, last, workings.carried_out, workings.stock, throughputs)


def _moves(workings: Workings) -> Iterator[Move]:
    steps, totes, names, table = workings.steps, workings.totes, workings.listed.zone_names, workings.stock.table
    ends = np.array([(step.source, step.target) for step in steps], dtype=np.int64).reshape(-1, 2)
    for number, step, source, target in zip(
        range(1, len(steps) + 1), steps, table.codes(ends[:, 0]), table.codes(ends[:, 1]), strict=True
    ):
        sku, *others = totes.skus[step.tote]
        if step.reason in _WHY:
            why = _WHY[step.reason]
        elif totes.fixed[step.tote]:
            why = "fixed by an override"
        else:
            why = "hot tote inward" if step.to_zone < step.from_zone else f"frees a slot in {names[step.from_zone]}"
        zones = names[step.from_zone], names[step.to_zone]
        yield Move(number, sku, source, target, *zones, why, totes.ids[step.tote], tuple(others))

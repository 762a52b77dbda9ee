"""A result in plain sentences, shared by the API, the terminal and the report."""

from collections.abc import Iterator

from rackzone.advice import forecast_wording
from rackzone.advice.aisle_wording import limit, percent, rate, relocations, searched_on
from rackzone.advice.bound_wording import ceiling, optimality
from rackzone.advice.controller_wording import advice as advice
from rackzone.advice.findings import Findings
from rackzone.advice.forecast_wording import refreshing as refreshing
from rackzone.advice.headline import answer as answer
from rackzone.advice.headline import for_whom
from rackzone.advice.headline import next_steps as next_steps
from rackzone.advice.overrides import overrides_in_words
from rackzone.advice.round_trips import too_few_totes
from rackzone.advice.stock.wording import aisle_assumptions, aisles_in_words, evening_comes_first
from rackzone.advice.what_if import USUAL_MAX_FILL
from rackzone.advice.zone_extents import layout_in_words
from rackzone.messages import Mention, Message, key
from rackzone.model.demand_curve import packed_share
from rackzone.model.evaluation import evaluate_shares
from rackzone.policies import POLICIES
from rackzone.values.orders import Orders

_NOTABLE = 0.005


def exact(result: Findings) -> str:
    """The layout and the figures that the search went by."""
    policy, quote = result.lift_policy, result.recommendation.quote
    figure = (
        str(quote.simulated[policy]) if POLICIES[policy].simulated_for(result.aisle) else f"{result.throughput:,.1f}"
    )
    controller = POLICIES[policy].lift_that + limit(result.aisle) + searched_on(result.scenario)
    text = f"For {controller}: {layout_in_words(result.scenario, result.layout)}, {rate(result.scenario, figure)}"
    return f"{text}, against {result.unzoned_throughput:,.1f} without zones." if result.layout.zones > 1 else f"{text}."


def certainty(result: Findings) -> Iterator[str]:
    """Whom the answer is for, what it rests on, and how near the best it is."""
    yield for_whom(result)
    yield from forecast_wording.grounds(result)
    top = max(result.by_zone_count, key=lambda row: row.throughput)
    if (
        not result.is_compromise
        and top.layout.zones > result.layout.zones
        and top.throughput > result.throughput * 1.0001
    ):
        yield (
            f"{top.layout.zones} zones would add only {top.throughput / result.throughput - 1:.2%}, "
            "and every zone costs effort to run."
        )
    yield from () if result.is_compromise else optimality(result)
    if around := result.around_io:
        gain = _gain_around_io(result)
        gives = f"{around.throughput:,.1f} totes/h against {result.throughput:,.1f}" if gain else "no more"
        yield Message(("Zones around the I/O point", Mention(' (zones_from = "io")'), f" would give {gives}."))
    if result._settings.shape == "free" and result.layout.rectangles:
        yield "No free shape was clearly better than these rectangles."


def measurement(result: Findings) -> list[str]:
    """What was measured, and why these zones follow from it. What to measure next is among the next steps."""
    found = result.calibration
    return [sentence for sentence in found.sentences() if sentence != found.next_sentence()] if found else []


def detail(result: Findings) -> Iterator[str]:
    """The exact figures and the ceiling, for a reader who asks for them."""
    yield from workings(result)
    yield from () if result.is_compromise else ceiling(result)


def workings(result: Findings) -> Iterator[str]:
    """The exact figures, and how the SKUs were ranked."""
    yield exact(result)
    yield from forecast_wording.method(result.scenario)


def _gain_around_io(result: Findings) -> float:
    return max(round(result.around_io.throughput - result.throughput, 1), 0.0) if result.around_io else 0.0


def warnings(result: Findings) -> Iterator[str]:
    """What could make the answer wrong, or not worth acting on."""
    scenario, policy = result.scenario, result.lift_policy
    if result.stopped:
        yield f"Stopped {'by the timeout' if result.stopped == 'timeout' else 'early'}: this is the best so far."
    yield from scenario.warnings
    yield from (
        (doubt for doubt in result.calibration.warnings if doubt not in scenario.warnings) if result.calibration else ()
    )
    yield from forecast_wording.doubts(result)
    if result.gain < -1e-9:
        yield Message("This is worse than no zoning.", ("Allow one zone too", Mention(", as in --zones 1-4"), "."))
    if (gain := _gain_around_io(result)) > _NOTABLE * result.throughput:
        step = Mention('Add zones_from = "io" under [rack]', "rack.zones_from", "io", is_step=True)
        problem = "The I/O point is raised, but rectangles start at the bottom tier."
        yield Message(problem, (step, f" to gain {gain:,.1f} totes/h."))
    if result.packed and (gain := result.packed / result.throughput - 1) > _NOTABLE:
        step = Mention(f"Set rack.max_fill = {USUAL_MAX_FILL}", "rack.max_fill", str(USUAL_MAX_FILL), is_step=True)
        problem = (
            f"The rack is only {scenario.fill:.0%} full, and this spreads the stock over all of it. Packed near the "
            f"lift, it would give about {result.packed:,.0f} totes/h against {result.throughput:,.0f}, "
            f"or {percent(gain)} more."
        )
        yield Message(problem, (step, "."))
    if result._sku_list:
        yield from too_few_totes(result.aisle, result.layout, result._sku_list, result.throughput)
        yield from _whole_skus(result)
    if not POLICIES[policy].simulated_for(result.aisle):
        yield from result.evaluation.warnings


def _whole_skus(result: Findings) -> Iterator[str]:
    """A warning where large SKUs cost throughput: the model may split a SKU between zones, but the list does not."""
    scenario, promised, listed = result.aisle, result.evaluation.throughput, result._sku_list
    if listed and not listed.fixed.any():
        whole = evaluate_shares(scenario, result.layout, listed.order_shares()).throughput
        if whole < promised * (1 - _NOTABLE):
            yield (
                "Some SKUs are large for their zones. With them placed as in the SKU list, the formula gives "
                f"{whole:,.1f} totes/h, not {promised:,.1f}. Fewer zones may do as well."
            )


def aisles(result: Findings) -> Iterator[str]:
    """How today's stock loads the aisles, unless the headline has already said so, and what that rests on."""
    if stock := result.from_stock:
        if not evening_comes_first(stock.aisles, result.promise.gain):
            yield from aisles_in_words(stock.aisles)
        yield from aisle_assumptions(stock.aisles)


def moves(result: Findings) -> Iterator[str]:
    """How to put the zones to work: from today's layout, with new SKUs and spare slots, and what depth costs."""
    scenario, slots = result.scenario, result.scenario.rack.slots
    if (changed := result.slots_changed) is not None:
        yield Message(
            f"{changed:,} of {slots:,} slots ({changed / slots:.1%}) change zone from today's layout.",
            ("Picked totes move for free, and few others need to", Mention(": rackzone reslot lists them"), "."),
        )
        if scenario.layout and scenario.layout.zones != result.layout.zones:
            yield "Zones count from the lift, so adding or dropping one renames those behind it."
    yield from forecast_wording.new_skus(result)
    yield from overrides_in_words(result.aisle, result.layout, result.lift_policy)
    if (stock := scenario.stock) is not None and stock < slots:
        spare = f"The stock is {stock:,} totes. "
        rows = scenario.demand.stock_list if isinstance(scenario.demand, Orders) else None
        if rows is not None and scenario.location_table is None and any(rows.locations):
            spare = f"The stock file lists {stock:,} totes. Any outside the rack count, as no location codes are set. "
        if packed_share(scenario) < 1 and result.layout.zones > 1:
            packed = f"Zones are packed {scenario.rack.max_fill:.0%} full from the lift outward ("
            yield Message((spare, packed, key("rack.max_fill"), "), and the far slots stay empty."))
        else:
            yield f"{spare}The {slots - stock:,} spare slots are spread evenly over the zones."
    yield from relocations(result.aisle)

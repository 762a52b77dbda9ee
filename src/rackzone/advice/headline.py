"""The first things that a planner reads: the recommendation, its gain and range, its risk, and what to do next."""

from collections.abc import Iterator

from rackzone.advice.aisle_wording import limit, more_than, percent_span, rate
from rackzone.advice.findings import Findings
from rackzone.advice.forecast_wording import condition
from rackzone.advice.stock.wording import aisles_first, evening_comes_first, first_period
from rackzone.advice.zone_extents import layout_in_words
from rackzone.messages import Mention, Message, counted
from rackzone.policies import POLICIES
from rackzone.values.layout import Layout

ASK_THE_SUPPLIER = Message(
    "Ask your controls supplier what happens to a tote whose tier has a full buffer, and how many totes one aisle "
    "may have open at once.",
    (
        "State both under ",
        Mention("[controller]", "controller"),
        ", and you get one layout, drawn for that controller.",
    ),
)


def headline(result: Findings) -> list[str]:
    """The whole answer, as a few short paragraphs."""
    return [*recommendation_in_words(result), *risk_in_words(result)]


def recommendation_in_words(result: Findings) -> list[str]:
    """The zones and their gain. With a located stock, also what goes before zones, and the first period's gain."""
    stock = result.from_stock
    before_zones = stock and aisles_first(stock.aisles, result.promise.gain)
    until_sorted = stock and result.layout.zones > 1 and first_period(stock)
    return [text for text in (before_zones, _recommendation(result), until_sorted) if text]


def answer(result: Findings) -> str:
    """The same as one paragraph."""
    first, *rest = headline(result)
    return Message((first, *((" ", paragraph) for paragraph in rest)))


def _recommendation(result: Findings) -> str:
    """In round figures. With orders, they are those expected on orders not yet seen."""
    scenario, zones, promise = result.scenario, result.layout.zones, result.promise
    text = f"{f'{zones} zones' if zones > 1 else 'No zoning'}: about {rate(scenario, f'{promise.throughput:,.0f}')}"
    if zones > 1:
        text += f", {more_than(promise.gain)} without zones ({result.unzoned_throughput:,.0f})"
    text += "."
    if zones > 1 and promise.low < promise.high:
        text += f" The gain is likely {percent_span(promise.low, promise.high, promise.gain)}"
        why = _why_the_range(result)
        text += why + (f",{' and' * bool(why)} {condition(scenario)}." if result.expected else ".")
    if today := result.today_throughput:
        text += f" The throughput is {more_than(promise.throughput / today - 1)} with today's zones ({today:,.0f})."
    if result.keeps_today:
        text += " Keep today's layout."
    if (aisles := scenario.rack.aisles) > 1:
        together, unzoned = (result.aisles_worth * each for each in (promise.throughput, result.unzoned_throughput))
        baseline = f", against {unzoned:,.0f} without zones" * (zones > 1)
        pace = "At the pace of the busiest, the" if result.aisles_worth < aisles else "The"
        text += f" {pace} {aisles:,} aisles together give {together:,.0f} totes/h{baseline}."
    return text


def _why_the_range(result: Findings) -> str:
    """What a measurement adds to the range of the gain, as a clause."""
    if (calibration := result.calibration) and len(calibration.outcomes) > 1:
        return ", depending on what explains the measurement"
    return ", depending on values that the measurement leaves open" * bool(
        calibration and calibration.leaves_values_open
    )


def risk_in_words(result: Findings) -> Iterator[str]:
    """The worst believable loss against today, and the layout that avoids every one."""
    if (risk := result.risk) is None:
        return
    scenario, (worst, *others) = result.scenario, risk.losses
    today = "no zoning" if scenario.layout is None else "today's layout"
    yield (
        f"But if {worst.case}, this layout is worse than {today}: {worst.throughput:,.0f} totes/h against "
        f"{worst.today_throughput:,.0f}." + f" It loses in {counted(len(others), 'other case')} too." * bool(others)
    )
    if risk.safe_layout == (scenario.layout or Layout()):
        yield f"Until you know, stay with {today}: every other layout that was tried loses in some believable case."
    else:
        safe = layout_in_words(scenario, risk.safe_layout)
        yield (
            f"Until you know, the layout that loses in no believable case has {safe}. "
            f"It gains {percent_span(risk.safe_low, risk.safe_high, risk.safe_high)} on {today}."
        )


def for_whom(result: Findings) -> str:
    """The controller that the figures hold for."""
    text = f"This is for {POLICIES[result.lift_policy].lift_that}{limit(result.aisle)}"
    if result.calibration and result.is_explained:
        cause = result.calibration.outcomes[0].explanation.in_words()
        return f"The figures and the lists are for the most believable explanation of the measurement: {cause}."
    return f"{text}." if result.scenario.controller else f"{text}, as the scenario states no controller."


def next_steps(result: Findings) -> Iterator[str]:
    """What to do, the most useful first."""
    scenario = result.scenario
    if result.from_stock and evening_comes_first(result.from_stock.aisles, result.promise.gain):
        yield "Even the aisles, by moving totes between them or by letting picked totes return to any aisle."
    if result.calibration and (step := result.calibration.next_sentence()):
        yield step
    if scenario.controller is None:
        yield ASK_THE_SUPPLIER
    if scenario.measured is None:
        yield Message(
            "Measure what one aisle delivers in a busy hour today.",
            (
                "Enter it under ",
                Mention("[measured]", "measured"),
                ", and the zones are drawn for the aisle as it runs.",
            ),
        )
    if result.layout.zones > 1 and not result.keeps_today:
        yield Message(
            (
                "Load the zones' lists into the WMS. Totes then move into their zones as they are picked",
                Mention(", and rackzone reslot lists the few moves that speed this up"),
                ".",
            )
        )

"""In plain sentences: what the expected gain rests on, what it assumes, and how often to refresh the SKU list."""

from collections.abc import Iterator

from rackzone.advice.aisle_wording import percent
from rackzone.advice.findings import Findings
from rackzone.forecast.forecast import Forecast, forecast
from rackzone.messages import Mention, Message, key
from rackzone.values.orders import Orders
from rackzone.values.scenario import Scenario
from rackzone.values.upkeep import USUAL_REVIEW_DAYS

_LITTLE = 0.01  # of gain


def _forecast(scenario: Scenario) -> Forecast | None:
    return forecast(scenario.demand, scenario.upkeep) if isinstance(scenario.demand, Orders) else None


def _days(count: float) -> str:
    return f"{count:,.0f} days" if round(count) != 1 else "day"


def condition(scenario: Scenario) -> str:
    """What the expected gain depends on, as a clause such as "if demand stays as it is"."""
    found = _forecast(scenario)
    if found and found.evidence == "periods":
        return f"if the SKU list is refreshed every {_days(found.review_days)}"
    return "if demand changes as it did before" if found and found.evidence == "split" else "if demand stays as it is"


def grounds(result: Findings) -> Iterator[str]:
    """How far the figure can be trusted, why there is no gain if there is none, and how to do better."""
    if (found := _forecast(result.scenario)) is None:
        return
    if not found.tells and found.upkeep and result.layout.zones == 1:
        yield (
            "The orders give no evidence that zones would gain: SKUs that were picked more often went on to be picked "
            "no more often than the others, beyond chance."
        )
    if found.evidence == "periods":
        checked = "period" if len(found.folds) == 1 else f"{len(found.folds)} periods"
        yield f"The gain is for orders not yet seen, judged by how the ranking fared in the history's last {checked}."
    elif found.evidence == "luck":
        cause = "The history is shorter than two review periods" if found.timeline else "The orders have no dates"
        yield f"{cause}, so drift is unknown. The gain is corrected for luck only, and changing demand will lower it."
    elif found.evidence == "none":
        yield "The demand is not in whole lines, so it is taken as given: both luck and drift are unknown."
    if not found.upkeep:
        words = f"Add review_days = {USUAL_REVIEW_DAYS} under [upkeep], or give --review-days {USUAL_REVIEW_DAYS}"
        step = Mention(words, "upkeep.review_days", str(USUAL_REVIEW_DAYS), is_step=True)
        yield Message("These zones fit the past orders.", (step, ", to draw them for the next period and do better."))


def doubts(result: Findings) -> Iterator[str]:
    """Warnings about a history that is too short, or a gain that is mostly chance."""
    if (found := _forecast(result.scenario)) is None:
        return
    if (timeline := found.timeline) and found.upkeep:
        yield from timeline.warnings
        if found.evidence != "periods":
            days = timeline.steps * timeline.step_days
            yield Message(
                f"The history covers {'one ' * (round(days) == 1)}{_days(days)}, too little to learn how demand "
                f"changes within {'a ' * (found.review_days == 1)}{_days(found.review_days)}. "
                "The forecast is corrected for luck only.",
                (f"Export {2 * found.review_days:,} days or more, or shorten ", key("upkeep.review_days"), "."),
            )
    if (expected := result.expected) and result.layout.zones > 1 and expected.gain < min(result.gain, _LITTLE) / 2:
        yield Message(
            f"On orders not yet seen, these zones are expected to gain next to nothing: the {percent(result.gain)} "
            "that they gain on the orders given is mostly chance.",
            ("Consider ", Mention("--zones 1", "zones", "1"), ", which is no zoning."),
        )


def method(scenario: Scenario) -> Iterator[str]:
    """How the SKUs were ranked, and what was assumed of those not yet seen."""
    if (found := _forecast(scenario)) is None:
        return
    if found.upkeep and found.half_life_days:
        learnt = " that was given" if found.upkeep.half_life_days else " that did best on the history"
        yield f"In the ranking, a line counts half after {found.half_life_days:.3g} days, a half-life{learnt}."
    elif found.upkeep and found.evidence == "periods":
        yield "SKUs are ranked by all their lines, as no half-life did better on the history."
    if (timeline := found.timeline) and found.evidence == "periods" and timeline.step_days > 1:
        step, steps = timeline.step_days, timeline.steps_in(found.review_days)
        yield f"The history comes in periods of about {step:.0f} days, and a review period is taken as {steps} of them."
    if found.today.new_space and found.orders.totes is None:
        yield (
            "A SKU is taken to need room only from its first line on, as the orders show no others. "
            "A stock file would show those that lie unpicked."
        )
    if found.evidence == "luck":
        yield "The correction for luck holds for order lines. For pieces it is too small."


def new_skus(result: Findings) -> Iterator[str]:
    """The zone that a SKU without a history goes to, and the room that is kept there."""
    if (found := _forecast(result.scenario)) and result.layout.zones > 1:
        count, what = found.today.new_space, "SKUs" if found.orders.totes is None else "totes"
        room = f", where room is kept for about {count:,} {what} with {percent(found.today.new_share)} of the lines"
        yield f"New SKUs go to zone {result.new_sku_zone}{room * (count > 1)}."


def refreshing(result: Findings) -> str | None:
    """How often to refresh the SKU list. None where the history does not show how zones age."""
    if not (rows := result.ageing):
        return None
    best, slowest = max(row.gain for row in rows), rows[-1]
    enough = [row for row in rows if row.gain >= best - max(_LITTLE, 0.05 * best)][-1]
    start = (
        f"Refresh the SKU list every {_days(enough.review_days)} at the latest, to keep about {percent(enough.gain)}"
    )
    if enough is slowest:
        return f"{start}; the history does not show what longer would cost."
    return f"{start}; every {_days(slowest.review_days)}, the gain would fall to {percent(slowest.gain)}."

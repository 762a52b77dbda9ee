"""The aisles' loads and the first review period in plain sentences, for `optimize` and `reslot` alike."""

from collections.abc import Iterator

from rackzone.advice.aisle_wording import more_than, percent
from rackzone.advice.stock.aisles import AisleLoads
from rackzone.advice.stock.outlook import StockOutlook
from rackzone.messages import Mention, Message, Phrase, give, key

BETWEEN_AISLES = give("between_aisles")
_RESLOT: Phrase = ("To list the moves that even them", Mention(", run rackzone reslot and"), " ", BETWEEN_AISLES, ".")


def next_days(days: int, which: str = "next") -> str:
    """Such as "the next 28 days" or "the next day"."""
    return f"the {which} day" if days == 1 else f"the {which} {days:,} days"


def first_period(outlook: StockOutlook) -> str:
    """The gain until the first review, to stand beside the gain of a rack with every tote in its zone."""
    return (
        f"That is with every tote in its zone. From today's stock and without moves, expect about "
        f"{outlook.throughput:,.0f} totes/h over {next_days(outlook.review_days, 'first')}, "
        f"{more_than(outlook.gain)} without zones."
    )


def evening_comes_first(aisles: AisleLoads, zone_gain: float) -> bool:
    """Whether evening the aisles is a job to do, and gains more than zones do."""
    return aisles.uneven and not aisles.evened_by_picks and aisles.evening_gain > zone_gain


def aisles_first(aisles: AisleLoads, zone_gain: float, remedy: Phrase = _RESLOT) -> str | None:
    """The advice that goes before all other, where evening the aisles gains more than zones do."""
    if not evening_comes_first(aisles, zone_gain):
        return None
    zones = f"zones add {percent(zone_gain)}" if zone_gain >= 0.0005 else "zones add nothing"
    gains = f"Evening them would add about {percent(aisles.evening_gain)}, where {zones}."
    return Message(f"Even the aisles first. {busiest_aisle(aisles)} {gains}", remedy)


def busiest_aisle(aisles: AisleLoads) -> str:
    """Which aisle limits the system today, and to what."""
    busiest = aisles.busiest
    return (
        f"Today aisle {aisles.names[busiest.aisle - 1]} gets {busiest.line_share:.0%} of the lines, which holds the "
        f"{len(aisles.rows):,} aisles to about {aisles.system_throughput:,.0f} totes/h together."
    )


def aisles_in_words(aisles: AisleLoads, remedy: Phrase = _RESLOT) -> Iterator[str]:
    """One sentence or two on the aisles, for use where `aisles_first` gave none. Nothing for a single aisle."""
    if len(aisles.rows) == 1:
        return
    if not aisles.uneven:
        yield (
            f"The {len(aisles.rows):,} aisles are loaded about evenly. Today, before more totes reach their zones, "
            f"they give about {aisles.system_throughput:,.0f} totes/h together, at the pace of the busiest."
        )
    elif aisles.evened_by_picks:
        yield f"{busiest_aisle(aisles)} Picks will even that out, as picked totes return to the least loaded aisle."
    else:
        yield Message(f"{busiest_aisle(aisles)} Evening them would add about {percent(aisles.evening_gain)}.", remedy)


def aisle_assumptions(aisles: AisleLoads) -> Iterator[str]:
    """What the aisles' shares rest on. Nothing for a single aisle."""
    if len(aisles.rows) == 1:
        return
    yield (
        "An aisle's share of the lines takes a SKU's totes to be picked equally often. A WMS that picks from the "
        "least busy aisle does better, where a SKU is stored in several."
    )
    if aisles.evened_by_picks:
        yield "A picked tote returns to the least loaded aisle, which is taken to have room for it."
    else:
        setting = key("controller.returns_to")
        yield Message("A picked tote returns to its own aisle.", ("If it may go to another, set ", setting, "."))

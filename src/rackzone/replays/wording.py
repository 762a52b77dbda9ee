"""A replayed day in plain sentences. The first is for the manager."""

from collections.abc import Iterator

from rackzone.advice.aisle_wording import more_than
from rackzone.advice.stock.outlook import aisle_names
from rackzone.messages import Mention, Message, counted
from rackzone.policies import POLICIES
from rackzone.replays.figures import DayFigures, Waits
from rackzone.replays.growth import LEAST_GROWTH, MOST_GROWTH
from rackzone.values.history import DAY

NAMES = {"unzoned": "No zoning", "today": "Today's zones", "zoned": "These zones"}
_UNLIKELY_GROWTH = 5  # from this factor on, per cent were more likely meant
_BUSIER = 1.25  # times an even share of a day's lines; an aisle with less is not worth naming
_MONTHS = "January February March April May June July August September October November December"  # in any locale


def duration(seconds: float) -> str:
    """Such as "45 seconds", "1.5 minutes", "44 minutes" or "12.4 hours"."""
    if seconds < 89.5:
        return _counted(f"{seconds:.0f}", "second")
    if seconds < 599.5 * 60:
        return _counted(f"{seconds / 60:.{int(seconds < 597)}f}", "minute")
    return _counted(f"{seconds / 3600:,.1f}", "hour")


def clock(seconds: float) -> str:
    """A time from the day's midnight, such as "18:42" or "01:10 the next day"."""
    days, minutes = divmod(round(seconds / 60), DAY // 60)
    later = f", {days:,} days later" if days > 1 else " the next day" * days
    return f"{minutes // 60:02}:{minutes % 60:02}{later}"


def day_name(found: DayFigures) -> str:
    """Such as "29 November"."""
    return f"{found.day.day} {_MONTHS.split()[found.day.month - 1]}"


def answer(found: DayFigures) -> str:
    """When the day's work would be done. If that is not for the scenario's own controller, it says so first."""
    if (stated := found._stated) is None:
        return _last_tote(found)
    assert found.scenario.controller is not None
    text = f"This replay is not for your controller, {POLICIES[stated.lift_policy].lift_that}."
    if stated.gain is not None:
        text += f" Under yours, these zones give {more_than(stated.gain)} no zoning in steady running."
    replayed = f"{POLICIES[found.scenario.controller.lift_policy].lift_that}{_limit(found)}"
    return f"{text} What follows is for {replayed}. {_last_tote(found)}"


def _last_tote(found: DayFigures) -> str:
    change = f"{abs(found.growth - 1) * 100:.4g}% {'more' if found.growth > 1 else 'fewer'}"
    start = f"On {day_name(found)}{f', with {change} lines,' * (found.growth != 1)} the last tote would come out"
    end = clock(found.last_line + found.overtime)
    if found.layout.zones == 1:
        return f"{start} at {end} with no zoning, {duration(found.overtime)} after the last line."
    if abs(found.overtime - found.unzoned.overtime) < 60:
        return f"{start} at {end}, about as with no zoning."
    unzoned = clock(found.last_line + found.unzoned.overtime)
    return f"{start} {_earlier(found, found.unzoned)} than with no zoning: at {end} instead of {unzoned}."


def detail(found: DayFigures) -> Iterator[str]:
    """Today's layout, the waits, the headroom, the busiest aisle, and the measurements that were heeded."""
    zoned = found.layout.zones > 1
    if found.today and abs(found.overtime - found.today.overtime) >= 60:
        yield f"That is {_earlier(found, found.today)} than with today's zones."
    waits = f"Of the {found.lines:,} lines, 19 in 20 would wait {duration(found.p95_wait)} or less"
    if found.lines < 20:
        waits = f"Nearly every line would wait {duration(found.p95_wait)} or less"
    yield waits + f", against {duration(found.unzoned.p95_wait)} with no zoning" * zoned + "."
    if zoned:
        yield _headroom(found)
    elif found.today is None:
        step = "give a scenario with a [layout] (rackzone optimize --out DIR writes one to DIR/scenario.toml)"
        yield Message(("To see what zones would change, ", Mention(step, "layout", is_step=True), "."))
    if found._located and max(found.line_shares) * len(found.line_shares) > _BUSIER:
        busiest = aisle_names(found.scenario)[found.line_shares.index(max(found.line_shares))]
        yield f"Aisle {busiest} gets {max(found.line_shares):.0%} of the day's lines, because it holds their SKUs."
    if found._measured:
        yield found._measured


def assumptions(found: DayFigures) -> Iterator[str]:
    """What the figures rest on."""
    scenario, aisles = found.scenario, found.scenario.rack.aisles
    yield (
        "The file's times are taken as the times at which lines are released to the aisle. Invoice or order times "
        "bunch more than releases do, and give longer waits."
    )
    if found._located:
        returns = "the least loaded" if scenario.controller and scenario.controller.evens_aisles else "the same"
        yield (
            "Each line goes to an aisle that holds its SKU in the stock file, and a SKU's totes take turns. A picked "
            f"tote returns to {returns} aisle."
        )
    elif aisles > 1:
        yield f"The {aisles:,} aisles share the lines evenly. A stock file with locations would show if they do not."
    each = "Each aisle" if aisles > 1 else "The aisle"
    yield f"{each} starts the day idle, with every tote in its zone, and runs{_limit(found)}."
    if scenario.stock is not None:
        yield "A line waits while all totes of its SKU are out."
    if len(found.compared) > 1 and scenario.upkeep:
        new = f" {found._unknown_share:.1%} of the lines are for SKUs that were new." * (found._unknown_share > 0)
        days = _counted(f"{found._days_before:,}", "day")
        yield f"SKUs are ranked on the {days} before, and not on the day itself.{new}"
    elif len(found.compared) > 1:
        problem = "SKUs are ranked on all the orders, this day's too, which flatters the zones."
        yield Message(problem, ("With ", Mention("[upkeep]", "upkeep"), ", they are ranked on the days before."))


def warnings(found: DayFigures) -> Iterator[str]:
    """Signs that the day is not what the planner thinks."""
    if found.growth >= _UNLIKELY_GROWTH:
        meant = f"For {found.growth:g}% more, give {1 + found.growth / 100:g}."
        yield Message(f"The day has {found.growth:g} times its lines.", Mention(meant))
    if found._at_once:
        yield f"All lines of {day_name(found)} have one time, {clock(found.last_line)}, so they are released at once."
    elif found.overtime > DAY / 2:
        problem = f"The backlog lasts {duration(found.overtime)} beyond the last line."
        aisles = Mention("rack.aisles", "rack.aisles")
        yield Message(problem, ("If more aisles share these lines, set ", aisles, "."))


def _limit(found: DayFigures) -> str:
    return f" with {counted(found._open_totes or 0, 'open tote')}"


def _counted(number: str, unit: str) -> str:
    return f"{number} {unit}{'s' * (number != '1')}"


def _earlier(found: DayFigures, other: Waits) -> str:
    """In the whole minutes that the two clock times differ by."""
    own, theirs = (round((found.last_line + waits.overtime) / 60) for waits in (found, other))
    hours, minutes = divmod(abs(theirs - own), 60)
    span = _counted(str(abs(theirs - own)), "minute")
    if hours > 1:
        span = f"{hours:,} hours" + f" {_counted(str(minutes), 'minute')}" * (minutes > 0)
    return f"{span} {'earlier' if own < theirs else 'later'}"


def _headroom(found: DayFigures) -> str:
    unzoned = "with no zoning" + " and no growth" * (found.growth != 1)
    if found.headroom is None:
        span = f"from {LEAST_GROWTH:g} to {MOST_GROWTH:g} times the day"
        return f"The headroom is not known: at no growth {span} does that wait equal the one {unzoned}."
    if abs(found.headroom - 1) < 0.005:
        return "The zones leave no more room for growth than no zoning does."
    if found.headroom < 1:
        return f"The zones cost room: they need {1 - found.headroom:.0%} fewer lines for the same wait as {unzoned}."
    return f"With these zones, the day could grow by {found.headroom - 1:.0%} before lines wait as long as {unzoned}."

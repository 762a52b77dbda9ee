"""An aisle and one layout on it in plain sentences, shared by the terminal and the report."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

from rackzone.advice.zone_extents import layout_in_words
from rackzone.messages import Mention, Message, listed
from rackzone.values.orders import Orders
from rackzone.values.scenario import Scenario

if TYPE_CHECKING:
    from rackzone.model.evaluation import Evaluation
    from rackzone.simulation.outcome import Simulation

AS_MUCH = 0.0005  # a smaller gain would be written as 0.0%, and counts as none


def limit(scenario: Scenario) -> str:
    """Such as " with 50 open totes", or nothing."""
    count = scenario.open_totes
    return f" with {count:,} open tote{'s' * (count > 1)}" if count else ""


def rate(scenario: Scenario, figure: str) -> str:
    """A throughput with its unit."""
    return f"{figure} totes/h" + " an aisle" * (scenario.rack.aisles > 1)


def searched_on(scenario: Scenario) -> str:
    """Which orders a figure is for, to append; nothing for classes and curves."""
    if not isinstance(scenario.demand, Orders):
        return ""
    return ", on the forecast" if scenario.upkeep else ", on the past orders themselves"


def percent(share: float, beside: float | None = None) -> str:
    """Whole per cent, unless it, or the figure that it stands beside, is small."""
    return f"{share:z.{0 if abs(share if beside is None else beside) >= 0.03 else 1}%}"


def percent_span(low: float, high: float, beside: float) -> str:
    """Such as "28% to 33%". Ends that would read alike get a decimal."""
    beside = 0.0 if percent(low, beside) == percent(high, beside) else beside
    return f"{percent(low, beside)} to {percent(high, beside)}"


def more_than(gain: float) -> str:
    """Such as "31% more than"."""
    return "as much as" if abs(gain) < AS_MUCH else f"{percent(abs(gain))} {'more' if gain > 0 else 'less'} than"


def all_aisles(scenario: Scenario, throughput: float) -> str:
    """A sentence to append, or nothing for one aisle."""
    aisles = scenario.rack.aisles
    return f" The {aisles:,} aisles together give {aisles * throughput:,.0f} totes/h." if aisles > 1 else ""


def relocations(scenario: Scenario) -> Iterator[str]:
    """What a deep rack costs."""
    if (depth := scenario.rack.depth) > 1:
        from rackzone.model.depth import handling

        extra = handling(scenario)
        yield (
            f"In lanes {depth} deep and {scenario.fill:.0%} full, a retrieval needs {extra.relocations:.2f} "
            f"relocations on average, which take {extra.relocation_time:.1f} s. That is the hopeful case, in which "
            "they go to the nearest lane with room: ask your controls supplier whether yours do."
        )


def evaluated(found: "Evaluation") -> str:
    """The formula's figure."""
    gain = f", {more_than(found.gain)} without zones ({found.unzoned_throughput:,.1f})" * (found.layout.zones > 1)
    figure = rate(found.scenario, f"{found.throughput:,.1f}" if found.exact else f"About {found.throughput:,.0f}")
    text = f"{figure} with {layout_in_words(found.scenario, found.layout)}{gain}{searched_on(found.scenario)}."
    return text + all_aisles(found.scenario, found.throughput)


def bottleneck(found: "Evaluation") -> str:
    """What limits the aisle, by the formula."""
    lifts = "The lift takes {} s a tote, so its" if found.exact else "A lift takes about {} s a tote, so the lifts'"
    return (
        f"Bottleneck: the {found.bottleneck}. {lifts.format(f'{found.lift_cycle_time:,.2f}')} ceiling is "
        f"{found.lift_ceiling:,.1f} totes/h; the shuttles' is {found.shuttle_ceiling:,.1f}."
    )


def formula_only(scenario: Scenario) -> str:
    """Whom the formula's figure is for. For a controller that is stated and differs, a warning says the rest."""
    start = "This is by the formula, for a lift that turns totes away."
    if scenario.controller is not None:
        return start
    remedy = ("For another controller, state it under ", Mention("[controller]", "controller"))
    return Message(start, (*remedy, Mention(" and run rackzone simulate"), "."))


def lifts_at_work(found: "Evaluation | Simulation") -> str:
    """The share of the time that each lift works, and that it stands blocked at a full buffer."""
    parts = []
    for lift in found.lifts:
        blocked = getattr(lift, "blocked", 0)  # the formula's lifts never wait
        parts.append(
            f"the {lift.name} works {lift.utilisation:.1%}" + f" (and stands blocked {blocked:.1%})" * bool(blocked)
        )
    return f"Of the time, {listed(parts)}."


def simulated(found: "Simulation") -> str:
    """A simulation's figure."""
    figure = rate(found.scenario, f"{found.throughput:,.1f} ± {found.half_width:.1f}")
    return (
        f"{figure} (95% interval) with {layout_in_words(found.scenario, found.layout)}, lift policy {found.lift_policy}"
        f"{limit(found.scenario)}, over {found.cycles:,} cycles.{all_aisles(found.scenario, found.throughput)}"
    )


def machines(found: "Simulation") -> Iterator[str]:
    """How the lifts and shuttles spent their time in a simulation."""
    if found.lead_time is not None:
        yield f"A line is delivered {found.lead_time:,.0f} s after its release, on average."
    yield f"{lifts_at_work(found)} The shuttles work {found.shuttle_utilisation:.1%} on average."

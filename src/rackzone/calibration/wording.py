"""The sentences and the table of a calibration."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from operator import attrgetter

from rackzone.calibration.conditions import figures_of
from rackzone.calibration.explanations import Dropped
from rackzone.calibration.findings import Findings
from rackzone.calibration.fitting import ERROR
from rackzone.calibration.next_measurement import CONTROLLER, CYCLES, NextMeasurement
from rackzone.calibration.suspects import (
    LIFT_POLICY,
    MOST_BETTER,
    MOST_WORSE,
    OPEN_TOTES,
    amount,
    change_in_words,
    drive_suspect,
)
from rackzone.messages import counted, listed
from rackzone.policies import POLICIES
from rackzone.values.measured import FIGURES, TIMED_MACHINES

TableParts = tuple[str, list[str], list[list[str]]]  # a title, the headings and the rows

NAMES = {
    "throughput": "the throughput",
    "lift_utilisation": "the lift's utilisation",
    "shuttle_utilisation": "the shuttles' utilisation",
    "lead_time": "the lead time",
    "lift.transfer_time": "the lift's transfer time",
    "lift.speed": "the lift's speed",
    "lift.acceleration": "the lift's acceleration",
    "shuttle.transfer_time": "the shuttle's transfer time",
    "shuttle.speed": "the shuttles' speed",
    "shuttle.acceleration": "the shuttles' acceleration",
    OPEN_TOTES: "the open totes",
}
_HEADINGS = dict(zip(FIGURES, ("Totes/h", "Lift works", "Shuttles work", "Lead time"), strict=True))
_NEAR = 2 * ERROR  # a throughput this near to the data sheet's is not called higher or lower
_WORTH_LITTLE = 0.005  # of the throughput
_MOST_NAMED = 4  # odd times


def sentence(text: str) -> str:
    """With a capital and a full stop."""
    return f"{text[0].upper()}{text[1:]}."


def _figure(name: str, value: float) -> str:
    if name.endswith("utilisation"):
        return f"{value:.0%}"
    return f"{value:,.0f} s" if name == "lead_time" else f"{value:,.0f}"


def _figures_in_words(figures: Mapping[str, float]) -> list[str]:
    phrases = ("{} totes/h", "a lift utilisation of {}", "a shuttle utilisation of {}", "a lead time of {}")
    forms = dict(zip(FIGURES, phrases, strict=True))
    return [forms[name].format(_figure(name, value)) for name, value in figures.items()]


def what_was_measured(found: Findings) -> str:
    """Such as "409 totes/h and 12 stopwatch times". Empty if nothing was."""
    times = [counted(len(found.measured.timed), "stopwatch time")] if found.measured.timed else []
    return listed(_figures_in_words(found.measured.figures) + times)


def comparison(found: Findings) -> str:
    """The measurement beside the data sheet."""
    figures, layout = found.measured.figures, found._conditions.layout
    where = "without zones" if layout.zones == 1 else f"with its {layout.zones} zones"
    unstated = "" if found.scenario.controller else f" for {POLICIES[found.lift_policy].lift_that}"
    if "throughput" in figures:
        return (
            f"The aisle was measured at {figures['throughput']:,.0f} totes/h {where}, "
            f"where its data sheet gives {found.predicted:,.0f}{unstated}."
        )
    predicted = f"By its data sheet, the aisle does {found.predicted:,.0f} totes/h {where}{unstated and ','}{unstated}"
    if found.verdict == "explained" and not figures:
        return f"{predicted}. With the machines as timed, it does {found.explanations[0].simulated['throughput']:,.0f}."
    return f"{predicted}." + (f" You measured {what_was_measured(found)}." if found.verdict != "unmeasured" else "")


def verdict(found: Findings) -> str:
    """What follows from the comparison."""
    if found.verdict == "unmeasured":
        return "There is no measurement to compare that with."
    if found.verdict == "agrees":
        return "That agrees within the error of a measurement, so it needs no explanation and changes no advice."
    if found.verdict == "unexplained":
        kept = "the timed cycles alone" if found.explanations else "the data sheet"
        return f"Nothing believable explains the measured figures, so the advice rests on {kept}."
    first = found.explanations[0].in_words()
    if len(found.explanations) == 1:
        return f"One explanation is believable: {first}." if found.measured.figures else ""
    return f"{len(found.explanations)} explanations are believable, and most of all that {first}."


def basis(found: Findings) -> str | None:
    """The sentence for an answer that uses the most believable explanation alone."""
    if found.verdict == "unmeasured":
        return None
    if found.verdict == "agrees":
        return "These figures use the data sheet's values, with which the measurement agrees."
    if not found.explanations:
        return "These figures use the data sheet's values, as nothing believable explains the measurement."
    which = "the most believable" if len(found.explanations) > 1 else "the one believable"
    if found.verdict == "unexplained" or not found.measured.figures:
        return "These figures use the drives and transfer times that the timed cycles show, not the data sheet's."
    return f"These figures use {which} explanation of the measurement: {found.explanations[0].in_words()}."


def remarks(found: Findings) -> Iterator[str]:
    """What a planner should know beside the explanations."""
    if found._timing.values:
        changes = [
            change_in_words(key, new, attrgetter(key)(found.scenario)) for key, new in found._timing.values.items()
        ]
        yield f"By the timed cycles, {'; '.join(changes)}."
    elif found.measured.timed and found.verdict != "agrees":
        yield "The timed cycles agree with the data sheet."
    for group in found._timing.inseparable:
        names = [NAMES[key] for key in group]
        if len(group) == 1:
            yield f"The timed cycles do not show {names[0]}, so it was changed as little as they allow."
        else:
            yield (
                f"The timed cycles could not separate {listed(names)}, so the least change from the data sheet was "
                "taken. It takes short, middle and long rides to tell them apart, and repeats help."
            )
    if found.verdict == "explained" and _is_only_a_low_throughput(found) and not _has_few_open_totes(found):
        yield "This holds only if the aisle never waited for orders or for pickers. Else you measured the demand."
    elif _has_few_open_totes(found):
        yield (
            "An aisle that waited for orders or for pickers shows the same figures as one with few open totes. "
            "If it did, you measured the demand and not the aisle: measure again in hours with a backlog."
        )


def _is_only_a_low_throughput(found: Findings) -> bool:
    figures = found.measured.figures
    return figures.keys() == {"throughput"} and figures["throughput"] < found.predicted and bool(found._inquiry.fits)


def _has_few_open_totes(found: Findings) -> bool:
    stated = found.scenario.open_totes
    slower = found.measured.figures.get("throughput", 0.0) < found.predicted
    limits = (each.values[OPEN_TOTES] for each in found.explanations if OPEN_TOTES in each.values)
    return slower and any(stated is None or limit < stated for limit in limits)


def warnings(found: Findings) -> Iterator[str]:
    """What may be wrong with the measurement."""
    yield from _slips(found)
    figures = found.measured.figures
    if found.scenario.controller and "lead_time" in figures.keys() - figures_of(POLICIES[found.lift_policy]):
        yield (
            f"The measured lead time is not used. The model of {POLICIES[found.lift_policy].lift_that} "
            "does not follow order lines, so it has no lead time."
        )
    for odd in found._timing.odd_times[:_MOST_NAMED]:
        machine, target, seconds = odd.cycle
        yield (
            f"The {machine}'s cycle to {TIMED_MACHINES[machine]} {target} was timed at {seconds:g} s, far off the "
            f"{odd.expected:.1f} s that the other times give. It was left out; time it again."
        )
    if (more := len(found._timing.odd_times) - _MOST_NAMED) > 0:
        yield f"{counted(more, 'more time')} far off the others {'was' if more == 1 else 'were'} left out."
    for machine in found._timing.scattered:
        yield (
            f"No speed, acceleration and transfer time give all of the {machine}'s times, so its fitted values are "
            "doubtful. Check the targets, the rack's pitches and the values marked as known, and time them again."
        )
    for key, value in found._timing.values.items():
        if not (suspect := drive_suspect(found.scenario, key)).lowest <= value <= suspect.highest:
            yield (
                f"The timed cycles give {amount(key, value)} for {NAMES[key]}, far from the data sheet's "
                f"{attrgetter(key)(found.scenario):g}. Check that each time is in seconds and covers loading, the "
                "ride out, unloading and the ride back."
            )


def _slips(found: Findings) -> Iterator[str]:
    """A throughput above the data sheet's is doubted even where faster machines would explain it."""
    measured, aisles = found.measured.figures.get("throughput"), found.scenario.rack.aisles
    higher = measured is not None and measured > found.predicted * (1 + _NEAR) and found.verdict != "agrees"
    half = f" (half of it is {measured / 2:,.0f})" if measured and higher else ""
    each = f" (that is {measured / aisles:,.0f} for each of {aisles})" if measured and higher and aisles > 1 else ""
    counting = [f"it counts totes in plus out, where a pair is one{half}", f"it is for all aisles together{each}"]
    waiting = "it is from hours without enough orders"
    if found.verdict == "unexplained":
        raising = f"{counting[0]}, or that {counting[1]}"
        if higher:
            slips = f"The likely slips are that {raising}. If {waiting}, that would lower it, so it is not the cause."
        elif measured is not None and measured < found.predicted * (1 - _NEAR):
            slips = (
                f"The likely slip is that {waiting}. Two other common slips would raise it, so they are not the "
                f"cause: that {raising}."
            )
        else:
            slips = f"The likely slips are that {waiting}; that {counting[0]}; or that {counting[1]}."
        yield (
            f"No believable values explain the measurement of {what_was_measured(found)}. {slips} "
            "Also check the rack's size and today's layout."
        )
    elif higher:
        yield (
            f"The measured {measured:,.0f} totes/h is above the data sheet's {found.predicted:,.0f}. Usually "
            f"{counting[0]}, or {counting[1]}. Rule those out before you rely on the explanations."
        )


def next_step(found: Findings, choice: NextMeasurement | None) -> str:
    """The one sentence on what to measure next. Empty if there is nothing to add."""
    if found.verdict == "unmeasured":
        return "Measure the throughput in hours with a backlog of orders, or time test cycles with a stopwatch."
    if found._unchecked:
        return (
            f"To be sure, measure {NAMES[found._unchecked]} too: a slow machine can go unnoticed until zones load it."
        )
    if choice is None:
        return ""
    step = {
        CYCLES: "Time the test cycles with a stopwatch",
        CONTROLLER: "Ask the supplier what the lift does at a full buffer, and how many totes may be open",
    }.get(choice.name) or f"Measure {NAMES[choice.name]}"
    if choice.worth < max(_WORTH_LITTLE * found.explanations[0].simulated["throughput"], 0.5):
        return f"{step} if you want a narrower range of the gain, but better zones would add almost nothing."
    worth = f"is worth about {choice.worth:,.0f} totes/h in better zones"
    return f"{step}, as that tells the explanations apart best and {worth}."


def how_to_time(found: Findings) -> Iterator[str]:
    """What the sheet's targets mean, which machine to time, and where each cycle starts."""
    stations = found.scenario.stations
    yield "To time a cycle, let the machine load one tote, ride to the target, unload it and ride back."
    yield "The lift's target is a tier, counted from 1 at the bottom, and it starts at the I/O point."
    if stations.lift_count > 1:
        yield f"All lifts are taken to be alike, so time just one, such as the {stations.lifts[0].name}."
    columns = defaultdict(list)
    for cycle in found.cycles:
        if TIMED_MACHINES[cycle.machine] == "column":
            columns[stations.station_in_words(int(stations.station[cycle.target - 1]))].append(str(cycle.target))
    starts = [
        f"the buffer {where}" + f" for column{'s' * (len(targets) > 1)} {listed(targets)}" * (len(columns) > 1)
        for where, targets in columns.items()
    ]
    yield f"A shuttle's target is a column, counted from 1 at the front, and it starts at {'; and at '.join(starts)}."


def details(found: Findings) -> Iterator[str]:
    """What was dropped, and on which limits."""
    several = len({each.lift_policy for each in found.dropped}) > 1 or found.scenario.controller is None
    for each in found.dropped:
        under = f"for {POLICIES[each.lift_policy].lift_that}, " if several and each.key != LIFT_POLICY else ""
        yield sentence(under + _why_dropped(each))
    if found.measured.known:
        yield f"Taken as certain: {listed([NAMES.get(key, key) for key in found.measured.known])}."
    if found._inquiry.fits:
        yield (
            f"A drive value or a transfer time is believed up to {MOST_WORSE:g} times worse than its data sheet, and "
            f"{MOST_BETTER:g} times better. Two wrong values share that allowance. A measured figure is taken to be "
            f"good to about {ERROR:.0%}."
        )


def _why_dropped(dropped: Dropped) -> str:
    key, needed = dropped.key, dropped.needed
    if key == LIFT_POLICY:
        fits = "is far less believable" if dropped.reason == "unlikely" else "does not give the measured figures"
        return f"{POLICIES[dropped.lift_policy].lift_that} {fits} with the data sheet's values"
    if dropped.reason == "unreachable":
        return f"no value of {NAMES[key]} alone gives the measured throughput"
    if needed is None:
        return f"{NAMES[key]} alone cannot be the cause, given all the figures"
    would = f"{NAMES[key]} would have to be about {amount(key, float(f'{needed:.2g}'))}"
    if dropped.reason == "unbelievable" and dropped.limits:
        return f"{would}, outside the believable {amount(key, dropped.limits[0])} to {amount(key, dropped.limits[1])}"
    if dropped.reason == "contradicted":
        return f"{would}, and the other figures speak against that"
    return f"{would}, which is less believable than the explanations listed"


def table(found: Findings, measure_next: str | None) -> TableParts:
    """The measurement, the data sheet and each explanation, with the figures that a simulation gives for them."""
    rows = [("Measured", found.measured.figures), ("The data sheet", found.predicted_figures)]
    rows += [(each.label(), each.simulated) for each in found.explanations]
    rows = [(label, figures) for label, figures in rows if figures and found.verdict != "unmeasured"]
    names = [name for name in FIGURES if any(name in figures for _, figures in rows)]
    names = [name for name in names if name != "lead_time" or name in (*found.measured.figures, measure_next)]
    cells = [[label, *(_figure(n, figures[n]) if n in figures else "" for n in names)] for label, figures in rows]
    title = "Explanations, the most believable first" if found.explanations else "The measurement and the data sheet"
    title += ", each under its lift policy" * any(LIFT_POLICY in each.values for each in found.explanations)
    return title, ["", *(_HEADINGS[name] for name in names)], cells

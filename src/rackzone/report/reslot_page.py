"""The report of a review."""

from rackzone.messages import Wording, in_terminal
from rackzone.report import reslot_plots as plots
from rackzone.report import reslot_tables as tables
from rackzone.report.inputs import hardware_assumptions, input_table
from rackzone.report.rendering import picture, render
from rackzone.report.tables import zone_table
from rackzone.upkeep import wording
from rackzone.upkeep.reslotting import Reslotting


def render_review(found: Reslotting, words: Wording = in_terminal) -> str:
    """One file that needs no network, with every text escaped."""
    scenario = found.scenario
    return render(
        "reslot",
        words,
        scenario,
        found=found,
        wording=wording,
        tables=tables,
        zones=zone_table(scenario.rack, found.layout, found.zones),
        warnings=[warning for warning in found.warnings if warning not in scenario.warnings],
        by_moves=picture(plots.plot_moves, found),
        by_week=picture(plots.plot_weeks, found),
        before=picture(plots.plot_stock_before, found),
        after=picture(plots.plot_stock_after, found),
        inputs=input_table(scenario),
        assumptions=[*scenario.notes, *hardware_assumptions(scenario), *wording.assumptions()],
    )

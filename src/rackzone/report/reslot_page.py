"""The report of a review."""

from rackzone.messages import Wording, in_usual_words
from rackzone.report import reslot_plots as plots
from rackzone.report import reslot_tables as tables
from rackzone.report.byline import Byline
from rackzone.report.inputs import hardware_assumptions, input_table
from rackzone.report.rendering import picture, render
from rackzone.report.stock_aisles import plot_aisles
from rackzone.report.tables import zone_table
from rackzone.upkeep import wording
from rackzone.upkeep.reslotting import Reslotting
from rackzone.values.lift_ends import reversed_codes


def render_review(found: Reslotting, words: Wording = in_usual_words, byline: Byline | None = None) -> str:
    """The whole report as one HTML file, which needs no network and has every text escaped."""
    scenario, aisles = found.scenario, found._workings.aisles
    return render(
        "reslot",
        words,
        scenario,
        byline,
        found=found,
        wording=wording,
        tables=tables,
        zones=zone_table(scenario, found.layout, found.zones),
        warnings=[warning for warning in found.warnings if warning not in scenario.warnings],
        lift_ends=picture(plots.plot_lift_ends, found),
        reversed_codes=reversed_codes(scenario.rack.naming),
        aisles=picture(plot_aisles, aisles, tables.shares_after(found)) if len(aisles.rows) > 1 else None,
        by_moves=picture(plots.plot_moves, found),
        by_week=picture(plots.plot_weeks, found),
        before=picture(plots.plot_stock, found, False, listed=plots.LEGEND_ROWS),
        after=picture(plots.plot_stock, found, True, listed=plots.LEGEND_ROWS),
        inputs=input_table(scenario),
        assumptions=[*scenario.notes, *hardware_assumptions(scenario), *wording.assumptions(found)],
    )

"""The moves from today's stock into the zones on screen, as the page asks for them and draws them."""

from dataclasses import replace
from pathlib import Path

import rackzone as rz
from rackzone.report.reslot_tables import change_table, move_table
from rackzone.upkeep import wording
from rackzone.upkeep.reslotting import Reslotting
from rackzone.upkeep.side_view import side_view
from rackzone.values.scenario import Scenario
from rackzone.web.figures import Reply
from rackzone.web.form import Work
from rackzone.web.typed import as_value, layout_table
from rackzone.web.wording import sentence, sentences

_MOST_DRAWN = 400  # rows, and columns, of the rack's picture


def plan_moves(scenario: Scenario, work: Work, previous: Path | None) -> Reslotting:
    """What `rackzone reslot` gives for the saved work."""
    most = as_value(text, int, None) if (text := work.setting("moves")) else None
    return rz.reslot(replace(scenario, proposal=work.shown), moves=most, previous=previous)


def moves_reply(found: Reslotting) -> Reply:
    """`stock` has the rack before and after: rows from the bottom, of each tote's own zone or -1."""
    tables = {"moves": move_table(found), "changes": change_table(found)}
    views = [side_view(found, after) for after in (False, True)]
    rows, columns = (-(-size // _MOST_DRAWN) for size in views[0].shape)
    return {
        "answer": sentence(wording.answer(found)),
        "details": sentences([*wording.time_taken(found), *wording.since_last(found), *wording.zones(found)]),
        "state": sentences(wording.state(found)),
        "assumptions": sentences(wording.assumptions()),
        "warnings": sentences(text for text in found.warnings if text not in found.scenario.warnings),
        "listed": (len(found.moves), found.gain),
        "settled": found.settled_throughput / found.unzoned_throughput - 1,
        "by_moves": [(row.moves, row.gain) for row in found.by_moves],
        "weeks": [(week.week, week.with_moves, week.without_moves) for week in found.weeks],
        "tables": {name: table and table._asdict() for name, table in tables.items()},
        "compared": found.changes is not None,
        "layout": layout_table(found.layout),
        "zones": [zone.name for zone in found.zones],
        "stock": [view[::rows, ::columns].tolist() for view in views],
    }

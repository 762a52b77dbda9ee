"""The moves from today's stock into the zones on screen, as the page asks for them and draws them."""

from dataclasses import replace
from pathlib import Path
from typing import Any

import rackzone as rz
from rackzone.errors import whole_number
from rackzone.report.reslot_tables import aisles_table, change_table, move_table, shares_after
from rackzone.upkeep import wording
from rackzone.upkeep.reslotting import Reslotting
from rackzone.upkeep.side_view import side_view
from rackzone.values.scenario import Scenario
from rackzone.web.figures import Reply
from rackzone.web.form import Work
from rackzone.web.typed import as_count, layout_table
from rackzone.web.wording import sentence, sentences

_MOST_DRAWN = 400  # rows, and columns, of the rack's picture


def plan_moves(scenario: Scenario, work: Work, previous: Path | None) -> Reslotting:
    """What `rackzone reslot` gives for the saved work."""
    most: Any = as_count(text) if (text := work.setting("moves")) else None
    between_aisles = work.setting("between_aisles") == "true" and scenario.rack.aisles > 1
    proposed = replace(scenario, proposal=work.shown)
    return rz.reslot(proposed, moves=most, previous=previous, between_aisles=between_aisles)


def moves_reply(found: Reslotting, aisle: int) -> Reply:
    """The review's sentences, tables and curves, and a picture of the one `aisle`, which counts from 1.

    `stock` has that aisle before and after the moves, as `side_view` gives it.
    """
    tables = {"aisles": aisles_table(found), "moves": move_table(found), "changes": change_table(found)}
    aisle = whole_number("aisle", aisle, 1, len(found.aisles))
    views = [side_view(found, after, aisle - 1) for after in (False, True)]
    rows, columns = (-(-size // _MOST_DRAWN) for size in views[0].shape)
    return {
        "answer": sentence(wording.answer(found)),
        "details": sentences(wording.essentials(found)),
        "background": sentences(wording.background(found)),
        "assumptions": sentences(wording.assumptions(found)),
        "warnings": sentences(text for text in found.warnings if text not in found.scenario.warnings),
        "listed": (len(found.moves), found.gain),
        "settled": found.settled_throughput / found.unzoned_throughput - 1,
        "by_moves": [(row.moves, row.gain) for row in found.by_moves],
        "weeks": [(week.week, week.with_moves, week.without_moves) for week in found.weeks],
        "tables": {name: table and table._asdict() for name, table in tables.items()},
        "aisles": [
            {"name": name, "share": row.line_share}
            for name, row in zip(found._workings.aisles.names, found.aisles, strict=True)
        ],
        "shares_after": shares_after(found),
        "aisle": aisle,
        "compared": found.changes is not None,
        "layout": layout_table(found.layout),
        "zones": [zone.name for zone in found.zones],
        "stock": [view[::rows, ::columns].tolist() for view in views],
    }

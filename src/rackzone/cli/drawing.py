"""Draw tables and the rack in the terminal."""

from collections.abc import Sequence
from itertools import groupby

import numpy as np
import rich.box
import rich.table
from rich.text import Text

from rackzone.cli.terminal import console, write
from rackzone.report.palette import text_colours, zone_colours
from rackzone.report.tables import Table
from rackzone.values.layout import Layout
from rackzone.values.scenario import Scenario

_WIDTH, _HEIGHT = 60, 10  # characters
_LIFT = -1  # in place of a zone


def draw_table(table: Table | None) -> None:
    if table is None:
        return
    write(f"\n{table.title}", "bold")
    grid = rich.table.Table(box=rich.box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
    for number, heading in enumerate(table.headings):
        justify: rich.console.JustifyMethod = "left" if number < table.labels else "right"
        grid.add_column(heading, justify=justify, overflow="fold", header_style="none")
    for row in table.rows:
        grid.add_row(*map(Text, row))
    console().print(grid)


def draw_rack(scenario: Scenario, layout: Layout, names: Sequence[str]) -> None:
    """The rack from the side, with a bar for each lift station. Each zone has a letter, so it reads without colour."""
    rack, stations = scenario.rack, scenario.stations
    ends = rack.zone_ends(layout)
    colours, inks = zone_colours(layout.zones), text_colours(layout.zones)
    letters = [name[0] for name in names]
    if len(set(letters)) < len(names) or not all(c.isascii() and c.isalnum() for c in letters):
        letters = list("123456789XYZ")
    width = max(min(_WIDTH, console().width - 14 - stations.count, 6 * rack.columns), 2)
    columns = ((np.arange(width) + 0.5) * rack.columns // width).astype(int)  # the one that each character shows
    columns[0], columns[-1] = 0, rack.columns - 1
    bars = np.searchsorted(columns, stations.after)
    write()
    for row, tier in enumerate(np.linspace(rack.tiers, 1, min(_HEIGHT, rack.tiers)).round().astype(int)):
        line = Text(f"{'' if row else 'tier':4} {tier:4} ")
        zones = np.searchsorted(ends[tier - 1], stations.rank[columns], side="right")
        for zone, run in groupby(np.insert(zones, bars, _LIFT).tolist()):
            if zone == _LIFT:
                line.append("|" * len(list(run)))
            else:
                line.append(letters[zone] * len(list(run)), f"{inks[zone]} on {colours[zone]}")
        console().print(line, no_wrap=True)
    write(f"   column 1 {f'{rack.columns:,}':>{max(width + stations.count - 2, 0)}}")
    write(f"{'':10}| marks {stations.in_words()}")
    if any(letter != name for letter, name in zip(letters, names, strict=False)):
        write(" " * 10 + ", ".join(f"{letter}: {name}" for letter, name in zip(letters, names, strict=False)))

"""The hottest SKUs and the lines over time, as a table, as a plot and as bars of text."""

from collections.abc import Iterator
from itertools import groupby
from typing import TYPE_CHECKING

from rackzone.advice.evidence import Evidence
from rackzone.report.tables import Table

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_LETTERS, _BAR, _TICKS = 48, 40, 4


def hottest_table(evidence: Evidence) -> Table:
    """With descriptions if the file has any."""
    labels = 1 + any(each.description for each in evidence.hottest)
    rows = [
        [*map(_plain, (each.sku, each.description)[:labels]), f"{each.lines:,.0f}", f"{each.order_share:.1%}"]
        for each in evidence.hottest
    ]
    return Table("The hottest SKUs", [*("SKU", "Description")[:labels], "Lines", "Of orders"], rows, labels)


def _plain(text: str) -> str:
    text = "".join(letter if letter.isprintable() else " " for letter in text[: _LETTERS + 1])
    return text if len(text) <= _LETTERS else f"{text[: _LETTERS - 1]}…"


def bars(evidence: Evidence) -> Iterator[str]:
    """A line for each period, but one for a run of empty ones."""
    most = max(period.lines for period in evidence.periods)
    for is_empty, group in groupby(evidence.periods, lambda period: not period.lines):
        run = list(group)
        for period in run[:1] if is_empty else run:
            bar = f"none for {len(run):,} {evidence.unit}s" if is_empty and run[1:] else ""
            bar = bar or "#" * round(_BAR * period.lines / most)
            yield f"{period.start:>10} {period.lines:>{len(f'{most:,.0f}')},.0f} {bar}".rstrip()


def plot_lines(evidence: Evidence, ax: "Axes | None" = None) -> "Axes":
    """Lines per week, or per period of the table."""
    from rackzone.report.axes import prepare

    periods = evidence.periods
    ax = prepare(ax, "Week from" if evidence.unit == "week" else "Period", f"Lines per {evidence.unit}")
    ax.stairs([period.lines for period in periods], [n - 0.5 for n in range(len(periods) + 1)], fill=True, color="0.45")
    ticks = range(0, len(periods), -(-len(periods) // _TICKS))
    ax.set_xticks(ticks, [periods[n].start for n in ticks])
    ax.yaxis.set_major_formatter("{x:,.10g}")
    return ax

"""What all plots share."""

from typing import TYPE_CHECKING

from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

if TYPE_CHECKING:
    from matplotlib.axis import Axis


def figure_size(listed: int = 0) -> tuple[float, float]:
    """In inches, with room for a list of zones. At this width the text is still legible on a phone."""
    return 4.8, 3.5 + 0.19 * listed


def prepare(ax: Axes | None, xlabel: str, ylabel: str, listed: int = 0) -> Axes:
    """The given axes, or those of a new pyplot figure."""
    if ax is None:
        import matplotlib.pyplot as plt

        ax = plt.subplots(figsize=figure_size(listed), layout="constrained")[1]
    ax.set(xlabel=xlabel, ylabel=ylabel)
    ax.spines[["top", "right"]].set_visible(False)
    return ax


def whole_ticks(*axes: "Axis") -> None:
    """Tiers, columns and zones are counted."""
    for axis in axes:
        axis.set_major_locator(MaxNLocator("auto", integer=True, min_n_ticks=1, steps=[1, 2, 5, 10]))


def whole_percents(axis: "Axis") -> None:
    """Gains have a decimal only where their ticks need one."""
    axis.set_major_formatter(lambda share, _: f"{round(100 * share, 6):zg}%")


def legend_above(ax: Axes, columns: int) -> None:
    """Outside the axes, where it hides no data."""
    ax.legend(loc="lower left", bbox_to_anchor=(0, 1), ncols=columns, frameon=False, fontsize=9, borderpad=0)


def short(name: str, most: int = 16) -> str:
    """A zone's name, cut to fit a plot."""
    return name if len(name) <= most else f"{name[: most - 1]}…"

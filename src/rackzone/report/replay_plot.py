"""The backlog through a replayed day."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator, MultipleLocator

from rackzone.errors import expect
from rackzone.replays.outcome import Replay
from rackzone.replays.wording import NAMES, day_name
from rackzone.report.axes import legend_above, prepare
from rackzone.report.palette import GREY, INK, LIGHT

_STEPS = (1, 2, 5, 10, 15, 30, 60, 120, 180, 360, 720)  # minutes between two ticks


def plot_backlog(replay: Replay, *, ax: Axes | None = None) -> Axes:
    """Draw the lines that wait for their tote through the day, for each layout that was replayed.

    Args:
        replay: What `replay` returned.
        ax: The matplotlib axes to draw on. By default, those of a new figure.

    Returns:
        The axes. Along x run the minutes from the day's midnight.

    Raises:
        InputError: If `replay` is not a `Replay`.

    Example:
        >>> day = rz.replay(rz.load_scenario("aisle.toml", "synthetic_orders.csv"), open_totes=50)
        >>> rz.plot_backlog(day).get_ylabel()
        'Lines waiting'
    """
    expect("replay", replay, Replay)
    minutes = np.array(replay.times) / 60
    step = next((step for step in _STEPS if np.ptp(minutes) / step <= 6.5), None)
    ax = prepare(ax, f"{'Time on' if step else 'Days from'} {day_name(replay)}", "Lines waiting")
    for name, waits in replay.compared.items():
        if name == "unzoned":
            ax.fill_between(minutes, waits.backlog, color=LIGHT, lw=0, label=NAMES[name])
        else:
            ax.plot(minutes, waits.backlog, "-" if name == "zoned" else "--", color=INK, lw=1.3, label=NAMES[name])
    ax.axvline(replay.last_line / 60, color=GREY, lw=0.8, linestyle=":", label="Last line")
    ax.xaxis.set_major_locator(MultipleLocator(step or 1440 * np.ceil(np.ptp(minutes) / 1440 / 6)))
    ax.xaxis.set_major_formatter(lambda x, _: f"{x // 60 % 24:02.0f}:{x % 60:02.0f}" if step else f"{x / 1440:,.0f}")
    ax.yaxis.set_major_locator(MaxNLocator(5, integer=True))
    ax.yaxis.set_major_formatter("{x:,.0f}")
    ax.set(xlim=(minutes[0], minutes[-1]), ylim=(0, None))
    legend_above(ax, 2 if replay.today else 3)
    return ax
